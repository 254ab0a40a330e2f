// AssemblyScript. Every array is an offset into the memory, counted in doubles. A kernel that threads can share starts
// with (task, tasks, thread): it does that share of the work, and no result depends on how the work was shared.
export { isArithmeticSound } from "./arithmetic";
export { addUpdate, factorLeaf, swapRows } from "./elimination";
export { multiply } from "./multiply";
export { radial } from "./radial";
export { solveSmall } from "./small-solve";
export { solveSplines } from "./splines";
export { solveTriangular } from "./triangular";
export { axpy, dot } from "./vector";

// Exported only to stay out of line. V8 optimises a function between its calls, never during one.
export { multiplyBlock } from "./multiply";
export { radialAt } from "./radial";
export { subtractProducts } from "./row-products";
export { solveSpline } from "./splines";
