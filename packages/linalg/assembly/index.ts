// AssemblyScript. Every array is an offset into the memory, counted in doubles.
export { multiply } from "./multiply";
export { radial } from "./radial";
export { solveSmall } from "./small-solve";
export { axpy, dot } from "./vector";
