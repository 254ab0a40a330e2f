import { once } from "node:events";
import { get, type IncomingMessage } from "node:http";
import { buffer } from "node:stream/consumers";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { folderWith, rbf } from "./rbf.js";
import { startRbf } from "./redis.js";

test("the page is served on loopback, compressed and under a strict policy, and nothing else is", async () => {
  const folder = folderWith({ "private.txt": "not for the page" });
  const server = startRbf(folder, "playground", "--port", "0");
  await server.says(/\d\/\n/);
  const { hostname, port } = new URL(server.output.stdout.trim());
  expect(hostname).toBe("127.0.0.1");
  const ask = async (path: string, headers = {}): Promise<IncomingMessage & { body: Buffer }> => {
    const [response] = await once(get({ hostname, port, path, headers, agent: false }), "response");
    return Object.assign(response, { body: await buffer(response) });
  };

  const [plain, packed] = [await ask("/"), await ask("/?x", { "accept-encoding": "br;q=0, gzip" })];
  expect(String(plain.body)).toContain('<main id="main" data-state="solving">');
  expect(gunzipSync(packed.body)).toEqual(plain.body);
  expect(brotliDecompressSync((await ask("/", { "accept-encoding": "gzip, br" })).body)).toEqual(plain.body);
  expect(plain.headers["content-security-policy"]).toMatch(
    /^default-src 'none'; script-src 'self' 'wasm-unsafe-eval';/,
  );
  expect(plain.headers["content-security-policy"]).not.toMatch(/'unsafe-|http/);
  expect((await ask("/", { "if-none-match": plain.headers.etag })).statusCode).toBe(304);
  expect(String((await ask("/licences.txt")).body)).toMatch(/DejaVu Sans\n=[^]*@codemirror\/view\n=[^]*\nyaml\n=/);
  for (const path of ["/../rbf.js", "/%2e%2e/rbf.js", "/private.txt", "/%"])
    expect((await ask(path)).statusCode).toBe(404);

  const second = rbf(folder, "playground", "--port", port);
  expect([second.status, second.stderr]).toEqual([2, expect.stringContaining(`port ${port}: it is in use`)]);
});
