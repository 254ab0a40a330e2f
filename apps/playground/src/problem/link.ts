// A link that carries a whole problem. It is a stored format: every later release must open each version of it.
//
// Version 1 is #v1= and then the base64url of the zlib stream of this JSON:
//   { "problem": TEXT, "files": [{ "name": NAME, "base64": CONTENT }], "tol": 1e-4, "nodes": 500, "samples": 200 }
import { checkSchema, isRbfError, type Schema } from "@rbf/core";
import { limits } from "../limits.js";
import type { Parcel } from "../protocol.js";
import { settingSchemas } from "./settings.js";

const version = 1;

interface Stored {
  readonly problem: string;
  readonly files: readonly { readonly name: string; readonly base64: string }[];
  readonly tol: number;
  readonly nodes?: number;
  readonly samples?: number;
}

const text: Schema = { type: "text" };
const file: Schema = { type: "record", keys: { name: text, base64: text }, required: ["name", "base64"] };
const storedSchema: Schema = {
  type: "record",
  keys: { problem: text, files: { type: "list", of: file }, ...settingSchemas },
  required: ["problem", "files", "tol"],
};
const mostFiles = 50;

const toBase64 = (bytes: Uint8Array): string => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
const fromBase64 = (letters: string): Uint8Array<ArrayBuffer> =>
  Uint8Array.from(atob(letters), (letter) => letter.charCodeAt(0));

class TooLarge extends Error {
  constructor() {
    super(
      `The problem is too large for a link, which holds ${limits.linkBytes / 1e6} MB in all, ${mostFiles} files and ${limits.characters} characters of text.`,
    );
  }
}

function checkSize({ problem, files }: Stored, bytes: number): void {
  if (bytes > limits.linkBytes || problem.length > limits.characters || files.length > mostFiles) throw new TooLarge();
}

/** A kilobyte unpacks to a megabyte at most, so feeding that much at a time stops a flood at its start. */
async function unpacked(bytes: Uint8Array<ArrayBuffer>): Promise<Blob> {
  let fed = 0;
  const source = new ReadableStream<BufferSource>({
    pull: (feed) => (fed < bytes.length ? feed.enqueue(bytes.subarray(fed, (fed += 1024))) : feed.close()),
  });
  const reader = source.pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for (let size = 0; size <= limits.linkBytes; ) {
    const { done, value } = await reader.read();
    if (done) return new Blob(chunks);
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  throw new TooLarge();
}

/** The fragment of a link, from its #. A browser never sends that part to a server. */
export async function fragmentOf({ text: problem, files, settings }: Parcel): Promise<string> {
  if (files.reduce((sum, { content }) => sum + content.length, 0) > limits.linkBytes) throw new TooLarge();
  const stored = {
    problem,
    files: files.map(({ name, content }) => ({ name, base64: toBase64(content) })),
    ...settings,
  };
  const json = new Blob([JSON.stringify(stored)]);
  checkSize(stored, json.size);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const letters = toBase64(new Uint8Array(packed)).replaceAll("+", "-").replaceAll("/", "_").replace(/=+$/, "");
  // Chromium opens no address of 2 MB.
  if (letters.length > limits.linkBytes) throw new TooLarge();
  return `#v${version}=${letters}`;
}

export const isLink = (fragment: string): boolean => /^#v\d+=/.test(fragment);

/** It rejects with a message for the user. */
export async function parcelIn(fragment: string): Promise<Parcel> {
  const own = parseInt(fragment.slice("#v".length));
  if (own > version)
    throw new Error(
      `This link is of version ${own}, and this page reads up to ${version}. Open it in a newer release.`,
    );
  try {
    const letters = fragment
      .slice(fragment.indexOf("=") + 1)
      .replaceAll("-", "+")
      .replaceAll("_", "/");
    const json = await unpacked(fromBase64(letters));
    const stored: Stored = JSON.parse(await json.text());
    checkSchema(storedSchema, stored);
    checkSize(stored, json.size);
    const { problem, files, ...settings } = stored;
    return { text: problem, files: files.map(({ name, base64 }) => ({ name, content: fromBase64(base64) })), settings };
  } catch (cause) {
    if (cause instanceof TooLarge) throw cause;
    const reason = isRbfError(cause) ? cause.message : "It may have been cut short on its way.";
    throw new Error(`This link is damaged. ${reason}`, { cause });
  }
}
