// A saved model is JSON. Its arrays of numbers are little-endian bytes in base 64, so every bit comes back.
import { invalid, isRecord, RbfError } from "@rbf/core";
import { namedKernel, type Kernel } from "@rbf/kernels";

const format = "rbf-interpolant";
const version = 1;

const isKernel = (value: unknown): value is Kernel => isRecord(value) && typeof value.radial === "function";

function encode({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192)
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + 8192));
  return btoa(text);
}

function decode(text: string): ArrayBuffer {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes.buffer;
}

/** The FNV-1a hash, which finds damage that would otherwise give wrong values. */
function checksum(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

function once<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => made.get(key) ?? (made.set(key, make(key)).get(key) as Value);
}

function kernelNamed(name: string): Kernel {
  const kernel = namedKernel(name);
  if (kernel) return kernel;
  throw new RbfError("not-applicable", `A saved interpolant holds only the named kernels, not "${name}".`);
}

export function writeModel(model: unknown): string {
  const nameOf = once(({ name }: Kernel) => kernelNamed(name).name);
  const body = JSON.stringify(model, (_, value: unknown) => {
    if (isKernel(value)) return { $kernel: nameOf(value) };
    if (!ArrayBuffer.isView(value)) return value;
    return (value as Float64Array).BYTES_PER_ELEMENT === 8 ? { $float64: encode(value) } : { $int32: encode(value) };
  });
  return `{"format":"${format}","version":${version},"checksum":${checksum(body)},"model":${body}}\n`;
}

/** Whether some text, or the start of it, is a saved model. */
export const isSavedInterpolant = (text: string): boolean =>
  /^\s*\{/.test(text) && text.slice(0, 200).includes(`"${format}"`);

export function readModel(text: string): unknown {
  if (!isSavedInterpolant(text)) throw invalid("This is not a saved interpolant.");
  const damaged = invalid("The saved interpolant is damaged, or was edited.", { remedy: "Fit it again." });
  let file: Record<string, unknown>, body: string;
  try {
    // Either fails on damage: the second where the nesting is too deep.
    file = JSON.parse(text.trim());
    body = JSON.stringify(file.model ?? null);
  } catch {
    throw damaged;
  }
  if (typeof file.version !== "number") throw damaged;
  if (file.version !== version) {
    throw invalid(`The saved interpolant has format version ${file.version}, not ${version}.`, {
      remedy: "Update, or fit it again.",
    });
  }
  if (checksum(body) !== file.checksum) throw damaged;
  const kernelOf = once(kernelNamed);
  return JSON.parse(body, (_, value: unknown) => {
    if (!isRecord(value)) return value;
    if (typeof value.$kernel === "string") return kernelOf(value.$kernel);
    if (typeof value.$float64 === "string") return new Float64Array(decode(value.$float64));
    return typeof value.$int32 === "string" ? new Int32Array(decode(value.$int32)) : value;
  });
}
