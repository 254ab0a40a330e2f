// Serves the files of the playground, and nothing else on the disk.
import { invalid } from "@rbf/core";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { extname, join } from "node:path";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";

const types: Readonly<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".txt": "text/plain",
};

/** The better first. Brotli's highest quality would hold up the first request for seconds. */
const packers: Readonly<Record<string, (plain: Buffer) => Buffer>> = {
  br: (plain) => brotliCompressSync(plain, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }),
  gzip: (plain) => gzipSync(plain),
};

function encodingFor(accepted: string): string | undefined {
  const names = accepted
    .split(",")
    .filter((entry) => !/q=0(\.0*)?\s*$/.test(entry))
    .map((entry) => entry.split(";")[0].trim());
  return Object.keys(packers).find((name) => names.includes(name));
}

interface Served {
  readonly type: string;
  readonly tag: string;
  readonly plain: Buffer;
  readonly packed: Record<string, Buffer>;
}

/** All are read at the start, so that a request never names a path, and a rebuild cannot mix two pages. */
function filesIn(folder: string): Map<string, Served> {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => extname(name) in types) : [];
  return new Map(
    names.map((name) => {
      const plain = readFileSync(join(folder, name));
      const tag = `W/"${createHash("sha256").update(plain).digest("base64url")}"`;
      return [`/${name}`, { type: types[extname(name)], tag, plain, packed: {} }];
    }),
  );
}

/** A server that is not yet listening. */
export function playgroundServer(folder: string): Server {
  const files = filesIn(folder);
  // The page states its own policy, for other servers. A worker takes its policy from a header alone.
  const policy = /"Content-Security-Policy"\s+content="([^"]+)"/.exec(String(files.get("/index.html")?.plain))?.[1];
  if (!policy) throw invalid(`The playground is not in ${folder}.`, { remedy: "Install rbf again." });
  const headers = {
    "Content-Security-Policy": `${policy}; frame-ancestors 'none'`,
    // Isolation lets the page share memory with a worker, and so stop a solve without ending the worker.
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Embedder-Policy": "require-corp",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
    Vary: "Accept-Encoding",
  };
  return createServer((request, response) => {
    const path = (request.url ?? "").split("?")[0];
    const file = files.get(path === "/" ? "/index.html" : path);
    if (request.method !== "GET" && request.method !== "HEAD")
      return void response.writeHead(405, { ...headers, Allow: "GET, HEAD" }).end();
    if (!file) return void response.writeHead(404, { ...headers, "Content-Type": "text/plain" }).end("Not found.\n");
    if (request.headers["if-none-match"] === file.tag) return void response.writeHead(304, headers).end();
    const encoding = encodingFor(String(request.headers["accept-encoding"]));
    const body = encoding ? (file.packed[encoding] ??= packers[encoding](file.plain)) : file.plain;
    response.writeHead(200, {
      ...headers,
      "Content-Type": `${file.type}; charset=utf-8`,
      "Content-Length": body.length,
      ETag: file.tag,
      ...(encoding && { "Content-Encoding": encoding }),
    });
    response.end(body);
  });
}
