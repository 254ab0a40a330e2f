// The command's access to the disk.
import { invalid, suggestName } from "@rbf/core";
import { extensionOf, loadProblem, type LoadOptions, type ProblemFile } from "@rbf/suite";
import { accessSync, constants, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";

/** What this run has read, by device and inode, so that no link or other spelling lets an output replace it. */
const inputs = new Set<string>();

function identityOf(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev}:${stats.ino}`;
}

function causeOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  const causes: Record<string, string> = {
    ENOENT: "there is no such file or folder",
    ENOTDIR: "there is no such folder",
    EISDIR: "it is a folder",
    EACCES: "permission is denied",
    EROFS: "the disk is read-only",
    ENOSPC: "the disk is full",
  };
  return causes[code] ?? message;
}

function nearFile(path: string): string | undefined {
  try {
    const suggestion = suggestName(basename(path), readdirSync(dirname(path)));
    return suggestion.startsWith("Did you mean") ? suggestion : undefined;
  } catch {
    return undefined;
  }
}

export function readInput(path: string): Uint8Array {
  try {
    const content = readFileSync(path);
    inputs.add(identityOf(path) ?? "");
    return content;
  } catch (error) {
    const remedy = (error as NodeJS.ErrnoException).code === "ENOENT" ? nearFile(path) : undefined;
    throw invalid(`Cannot read ${path}: ${causeOf(error)}.`, { remedy });
  }
}

/** Reads the files that a problem file names, relative to it. */
export const readerBeside =
  (file: string) =>
  (path: string): Uint8Array =>
    readInput(isAbsolute(path) ? path : join(dirname(file), path.replaceAll("\\", "/")));

export function openProblem(path: string, set?: LoadOptions["set"]): ProblemFile {
  return loadProblem(readInput(path), { source: path, readFile: readerBeside(path), set });
}

/** Throws unless each path can be written in one of the formats. Call it after the inputs are read, before the work. */
export function checkOutputs(paths: readonly string[], formats?: readonly string[]): void {
  for (const path of paths) {
    const refuse = (cause: string, remedy?: string): Error => invalid(`Cannot write ${path}: ${cause}.`, { remedy });
    if (formats && !formats.includes(extensionOf(path))) {
      throw refuse("its extension names no format", `Choose from: ${formats.join(" ")}`);
    }
    try {
      // The closing dot fails where the folder is really a file.
      accessSync(`${resolve(dirname(path))}/.`, constants.W_OK);
      if (identityOf(path)) accessSync(path, constants.W_OK);
    } catch (error) {
      throw refuse(causeOf(error));
    }
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw refuse("it is a folder");
    if (inputs.has(identityOf(path) ?? "none")) throw refuse("it is an input of this run", "Choose another name.");
  }
}

/** Writes a file whole or not at all: to a draft beside it, which then takes its name. */
export function writeOutput(path: string, content: string | Uint8Array): void {
  checkOutputs([path]);
  const draft = join(dirname(path), `.rbf-${process.pid}.part`);
  try {
    writeFileSync(draft, content);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw invalid(`Cannot write ${path}: ${causeOf(error)}.`);
  }
}
