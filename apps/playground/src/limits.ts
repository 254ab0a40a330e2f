// What a tab can bear. A worker that runs out of memory takes its page with it, so these stop well short of that.

export const limits = {
  /** Of a problem's text. */
  characters: 200_000,
  /** Of all the files beside a problem, or of a table. */
  fileBytes: 30e6,
  /** Of what a link holds, unpacked. */
  linkBytes: 2e6,
  /** Nodes in space, times the number of unknowns. */
  nodeValues: 100_000,
  /** Samples, steps in time, and whatever else an option of a method counts. */
  count: 100_000,
  /** What an interpolant may plan for. */
  gigabytes: 1,
  /** Definitions that double at each turn fill the memory in some tens of seconds. Files earn more time. */
  reading: { seconds: 4, secondsPerMegabyte: 2 },
  /** A solve then ends with its best result. */
  solvingSeconds: 120,
} as const;

export const useTheCommand = "The rbf command has no such limit.";
