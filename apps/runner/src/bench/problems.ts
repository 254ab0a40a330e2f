import { invalid, type Problem } from "@rbf/core";
import { extensionOf } from "@rbf/suite/internal";
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { readInput } from "../files.js";
import { pack, type Parcel } from "../jobs/parcel.js";

export interface Entrant {
  readonly name: string;
  readonly problem: Problem;
  readonly parcel: Parcel;
}

const stem = (path: string): string => basename(path, extname(path));

function entrant(source: string, content: Uint8Array | string): Entrant {
  const { file, parcel } = pack(source, typeof content === "string" ? new TextEncoder().encode(content) : content);
  return { name: stem(source), problem: file.problem, parcel };
}

/** JSON in a folder is as often data or a result as a problem. */
function isProblemFile(path: string): boolean {
  if (extensionOf(path) !== ".json") return [".yaml", ".yml"].includes(extensionOf(path));
  return /"(equation|physics)"\s*:/.test(new TextDecoder().decode(readInput(path)));
}

function filesAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const files = readdirSync(path)
    .sort()
    .map((name) => join(path, name))
    .filter(isProblemFile);
  if (files.length === 0) throw invalid(`The folder ${path} holds no problem file (.yaml, .yml or .json).`);
  return files;
}

/** The problems in some files and folders, or built-in ones by name. With no paths, all that are built in. */
export function entrantsOf(paths: readonly string[]): Entrant[] {
  const builtIn = new Map(
    Object.entries(RBF_PROBLEMS).map(([source, text]) => [stem(source), () => entrant(source, text)]),
  );
  if (paths.length === 0) return [...builtIn.values()].map((read) => read());
  const entrants = [...new Set(paths)].flatMap(
    (path) =>
      (!existsSync(path) && builtIn.get(path)?.()) || filesAt(path).map((file) => entrant(file, readInput(file))),
  );
  const isShared = (name: string): boolean => entrants.filter((other) => other.name === name).length > 1;
  return entrants.map((entry) => (isShared(entry.name) ? { ...entry, name: entry.parcel.source } : entry));
}
