import { RbfError } from "@rbf/core";

const mostBytes = 3 * 2 ** 30;

/** Throws, before any work is done, where so many dense matrices of this order would not fit. */
export function checkMemory(order: number, matrices: number): void {
  const bytes = 8 * matrices * order ** 2;
  if (bytes <= mostBytes) return;
  const most = 100 * Math.floor(Math.sqrt(mostBytes / 8 / matrices) / 100);
  throw new RbfError(
    "too-large",
    `The dense matrices for ${order} nodes would take ${(bytes / 2 ** 30).toFixed(1)} GiB of memory.`,
    {
      remedy: `Use at most ${most} nodes, or a sparse method such as local-integral or rbf-fd.`,
    },
  );
}
