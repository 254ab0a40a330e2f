// The method for problem files.
export { latin, type LatinDetails, type LatinOptions } from "./method/latin.js";

// The nonlinear iteration, its laws and its spaces.
export { solveLatin, type IterationOptions, type LatinProblem, type LatinResult } from "./nonlinear/solve.js";
export { conductivity, enthalpy, linearStorage, monotoneFlux, monotoneStorage, powerLaw } from "./nonlinear/laws.js";
export type { EnthalpyOptions, FluxLaw, FluxSite, Site, StorageLaw } from "./nonlinear/laws.js";
export { lineElements, triangleElements, type LineOptions } from "./spaces/elements.js";
export { rbfFdSpace, type StencilOptions } from "./spaces/rbf-fd.js";
export type { Condition, DiffusionSpace, Operators, PlacedWall, Wall } from "./spaces/space.js";

// The linear solver and its bounds.
export { solveLinear, type LinearOptions, type LinearResult, type Strategy } from "./linear/solve.js";
export type { LinearProblem } from "./linear/system.js";
export { dualityGap, errorBound, fluxSmoothingIndicator, type History } from "./linear/bounds.js";

// Quadratic programmes.
export { solveQuadraticProgram, type ActiveSet, type ProgramOptions, type ProgramSolution } from "./programme/solve.js";
export type { ConstraintKind, MatrixInput, QuadraticProgram } from "./programme/statement.js";
export type { Route } from "./programme/routes.js";

// Fronts.
export { trackFront, type FrontProblem, type FrontState } from "./fronts/planar.js";
export { growBubble, metastableRadius, type BubbleProblem } from "./fronts/bubble.js";
export { mikicSolution, scrivenSolution, stefanSolution, suckingSolution } from "./fronts/similarity.js";
export type { Growth, SimilarFront } from "./fronts/similarity.js";
export type { Fluid, Phase, Saturated } from "./fronts/fluid.js";
export type { FrontStencils } from "./fronts/stencils.js";
