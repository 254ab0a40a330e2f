// A problem with the files that it names, so that a worker needs no disk.
import { invalid, type Schema } from "@rbf/core";
import { loadProblem, type LoadOptions, type ProblemFile } from "@rbf/suite";
import { readerBeside } from "../files.js";

export interface Parcel {
  /** The file's name, for messages only. */
  readonly source: string;
  readonly content: Uint8Array;
  readonly files: readonly { readonly path: string; readonly content: Uint8Array }[];
}

export const parcelSchema: Schema = {
  type: "record",
  keys: {
    source: { type: "text" },
    content: { type: "anything" },
    files: {
      type: "list",
      least: 0,
      of: {
        type: "record",
        keys: { path: { type: "text" }, content: { type: "anything" } },
        required: ["path", "content"],
      },
    },
  },
  required: ["source", "content", "files"],
};

/** Reads a problem, and packs whatever that reads from the disk. */
export function pack(
  source: string,
  content: Uint8Array,
  set?: LoadOptions["set"],
): { file: ProblemFile; parcel: Parcel } {
  const files = new Map<string, Uint8Array>();
  const readFile = (path: string): Uint8Array => {
    files.set(path, readerBeside(source)(path));
    return files.get(path) as Uint8Array;
  };
  const file = loadProblem(content, { source, readFile, set });
  return { file, parcel: { source, content, files: Array.from(files, ([path, bytes]) => ({ path, content: bytes })) } };
}

export function carried(content: unknown, name: string): Uint8Array {
  if (ArrayBuffer.isView(content)) return content as Uint8Array;
  throw invalid(`The job does not carry ${name}.`);
}

/** The paths in a parcel are only names for what it carries. */
export function unpack({ source, content, files }: Parcel, set?: LoadOptions["set"]): ProblemFile {
  const readFile = (path: string): Uint8Array => carried(files.find((file) => file.path === path)?.content, path);
  return loadProblem(carried(content, source), { source, readFile, set });
}
