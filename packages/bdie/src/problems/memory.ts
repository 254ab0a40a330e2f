import { checkDenseSize } from "@rbf/linalg";

/** Throws where so many dense matrices on these nodes would not fit. */
export const checkMemory = (nodes: number, matrices: number): void =>
  checkDenseSize(nodes, { matrices, instead: "a sparse method such as local-integral or rbf-fd" });
