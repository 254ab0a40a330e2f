// The results of a run so far, on the disk, so that an interrupted run can go on.
import { appendFileSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { tell } from "../terminal.js";
import { decode, encode } from "./wire.js";

export interface Journal<Result> {
  /** By the index of the job. */
  readonly earlier: ReadonlyMap<number, Result>;
  add(index: number, result: Result): void;
  discard(): void;
}

function entriesAt<Result>(path: string): [number, Result][] {
  let lines: string[];
  try {
    lines = readFileSync(path, "utf8").split("\n");
  } catch {
    return [];
  }
  return lines.flatMap((line) => {
    try {
      return [decode(line) as [number, Result]];
    } catch {
      // The run was killed in the middle of this line.
      return [];
    }
  });
}

export function openJournal<Result>(identity: string, fresh = false): Journal<Result> {
  const path = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "rbf", `${identity}.jsonl`);
  let isWritable = true;
  const attempt = (work: () => void): void => {
    try {
      if (isWritable) work();
    } catch (error) {
      isWritable = false;
      tell("warning", `This run cannot be resumed if it is interrupted: ${(error as Error).message}.`);
    }
  };
  const discard = (): void => attempt(() => rmSync(path, { force: true }));
  attempt(() => mkdirSync(dirname(path), { recursive: true, mode: 0o700 }));
  if (fresh) discard();
  return {
    earlier: new Map(entriesAt<Result>(path)),
    add: (index, result) => attempt(() => appendFileSync(path, `\n${encode([index, result])}`)),
    discard,
  };
}
