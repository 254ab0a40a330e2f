import { RbfError } from "@rbf/core";

const mostBytes = 3 * 2 ** 30;

/** How far a dense method goes. */
export interface DenseLimit {
  /** How many square matrices it holds at once, 1 by default. */
  readonly matrices?: number;
  /** Where time ends it sooner than memory. */
  readonly mostNodes?: number;
  /** What to use for more nodes, such as "rbf-fd". */
  readonly instead: string;
}

/** Throws `too-large`, before any work is done, where a dense method is asked for more nodes than it can hold. */
export function checkDenseSize(nodes: number, { matrices = 1, mostNodes = Infinity, instead }: DenseLimit): void {
  const bytes = 8 * matrices * nodes ** 2;
  if (bytes <= mostBytes && nodes <= mostNodes) return;
  const most = Math.min(Math.floor(mostNodes), 100 * Math.floor(Math.sqrt(mostBytes / 8 / matrices) / 100));
  const cost = bytes > mostBytes ? `${(bytes / 2 ** 30).toFixed(1)} GiB of memory` : "too long to factor";
  throw new RbfError("too-large", `The dense matrices for ${nodes} nodes would take ${cost}.`, {
    remedy: `Use at most ${most} nodes, or ${instead}.`,
  });
}
