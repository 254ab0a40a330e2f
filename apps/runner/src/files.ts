// The command's access to the disk.
import { checkLimit, invalid, isRbfError, suggestName } from "@rbf/core";
import { loadProblem, type LoadOptions, type ProblemFile, type ResultFile } from "@rbf/suite";
import { extensionOf } from "@rbf/suite/internal";
import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { constants as osConstants } from "node:os";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";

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

/** A pipe or a device tells no size, so the limit is also checked as the bytes come. */
function readWithinLimit(path: string): Uint8Array {
  const descriptor = openSync(path, "r");
  try {
    const { size } = fstatSync(descriptor);
    const chunks: Uint8Array[] = [];
    for (let total = 0; ; ) {
      checkLimit("fileSize", Math.max(size, total), `${path}: The file`);
      const chunk = Buffer.allocUnsafe(Math.max(size - total, 1 << 16));
      const count = readSync(descriptor, chunk);
      if (count === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      chunks.push(count === chunk.length ? chunk : Buffer.from(chunk.subarray(0, count)));
      total += count;
    }
  } finally {
    closeSync(descriptor);
  }
}

export function readInput(path: string): Uint8Array {
  try {
    const content = readWithinLimit(path);
    inputs.add(identityOf(path) ?? "");
    return content;
  } catch (error) {
    if (isRbfError(error)) throw error;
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
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) throw refuse("it is a folder or a device");
    if (inputs.has(identityOf(path) ?? "none")) throw refuse("it is an input of this run", "Choose another name.");
  }
}

/** Files written beside their targets under passing names, until they take the real ones or are dropped. */
function drafts(): { add(file: ResultFile): void; publish(): void; drop(): void } {
  const targets = new Map<string, string>();
  const attempt = (path: string, work: () => void): void => {
    try {
      work();
    } catch (error) {
      throw invalid(`Cannot write ${path}: ${causeOf(error)}.`);
    }
  };
  return {
    add({ path, content }) {
      checkOutputs([path]);
      const target = identityOf(path) ? realpathSync(path) : path;
      const draft = join(dirname(target), `.rbf-${process.pid}-${targets.size}.part`);
      targets.set(draft, target);
      attempt(path, () => writeFileSync(draft, content));
    },
    publish: () => targets.forEach((target, draft) => attempt(target, () => renameSync(draft, target))),
    drop: () => targets.forEach((_, draft) => rmSync(draft, { force: true })),
  };
}

/** Writes a file whole or not at all. */
export function writeOutput(path: string, content: ResultFile["content"]): void {
  const pending = drafts();
  try {
    pending.add({ path, content });
    pending.publish();
  } finally {
    pending.drop();
  }
}

/** Writes all the files of a series or none of them, even when it is interrupted. */
export async function writeOutputs(files: Iterable<ResultFile>): Promise<void> {
  const pending = drafts();
  const signals = ["SIGINT", "SIGTERM"] as const;
  const interrupt = (signal: NodeJS.Signals): void => {
    pending.drop();
    process.exit(128 + osConstants.signals[signal]);
  };
  try {
    for (const file of files) {
      for (const signal of signals) if (!process.listeners(signal).includes(interrupt)) process.on(signal, interrupt);
      pending.add(file);
      // A signal is heard only when the event loop turns.
      await setImmediate();
    }
    pending.publish();
  } finally {
    pending.drop();
    for (const signal of signals) process.off(signal, interrupt);
  }
}
