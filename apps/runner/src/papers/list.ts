import type { Paper } from "../reproduce/paper.js";

/** Every paper, one to a line. Each has a file here and a table in test-fixtures/published. */
// prettier-ignore
export const papers: readonly Paper[] = [
];
