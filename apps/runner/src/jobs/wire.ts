// Jobs and results as text. It is JSON, with tags for bytes, for columns of doubles and for numbers that are not finite.
import { invalid, isRecord } from "@rbf/core";
import { createHash } from "node:crypto";

export const digestOf = (content: string | Uint8Array): string => createHash("sha256").update(content).digest("hex");

/** Files by their digests. Many jobs name the same file, which so travels once. */
export type Store = Map<string, Uint8Array>;

const digests = new WeakMap<Uint8Array, string>();

export function encode(value: unknown, store: Store = new Map()): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, key, plain: unknown) {
    // `plain` has been through a Buffer's toJSON.
    const given = this[key];
    if (typeof given === "number" && !Number.isFinite(given)) return { $rbf: "number", text: String(given) };
    if (!ArrayBuffer.isView(given)) return plain;
    const bytes = Buffer.from(given.buffer, given.byteOffset, given.byteLength);
    if ((given as Uint8Array).BYTES_PER_ELEMENT === 8) return { $rbf: "doubles", text: bytes.toString("base64") };
    const digest = digests.get(given as Uint8Array) ?? digestOf(bytes);
    digests.set(given as Uint8Array, digest);
    store.set(digest, bytes);
    return { $rbf: "file", text: digest };
  });
}

export const filesIn = (text: string): string[] =>
  Array.from(text.matchAll(/"\$rbf":"file","text":"([0-9a-f]{64})"/g), (match) => match[1]);

export function decode(text: string, store: Store = new Map()): unknown {
  return JSON.parse(text, (_, value: unknown) => {
    if (!isRecord(value) || typeof value.$rbf !== "string" || typeof value.text !== "string") return value;
    if (value.$rbf === "number") return Number(value.text);
    if (value.$rbf === "doubles") return new Float64Array(Uint8Array.from(Buffer.from(value.text, "base64")).buffer);
    const file = store.get(value.text);
    if (file) return file;
    throw invalid("A file of the job is missing.");
  });
}

/** The same work has the same identity on every run. Another build of rbf may give other results, and so has others. */
export function identityOf(duty: string, job: string): string {
  return digestOf(`${RBF_LAUNCH.build} ${duty} ${job}`);
}
