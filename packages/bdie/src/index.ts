// Methods.
export { bdie, type BdieDetails } from "./boundary-domain/method.js";
export type { BdieOptions, Formulation, Scheme, SolverName } from "./boundary-domain/options.js";
export { localIntegral, type LocalIntegralDetails, type LocalIntegralOptions } from "./local/method.js";
export { laplaceBoundary, type LaplaceProblem, type LaplaceSolution } from "./laplace/equations.js";
export { mbem, type MbemOptions } from "./reciprocity/method.js";

// Their parts, for plain functions and arrays.
export { assembleBoundaryDomain, type BoundaryDomainSystem } from "./boundary-domain/assemble.js";
export type { Coefficients, DiffusionProblem } from "./boundary-domain/equations.js";
export {
  iterationMatrix,
  seriesTerms,
  spectrumOf,
  type SeriesSystem,
  type Spectrum,
} from "./boundary-domain/solvers.js";
export { edgeMoments, type Edge, type EdgeMoments, type Footing } from "./integrals/edges.js";
export { logGauss } from "./integrals/log-gauss.js";
export { localInterpolant, type LocalInterpolant, type LocalScheme, type StencilTerm } from "./local/weights.js";
export { flowSystem, readFlow, type FlowOptions, type FlowProblem, type FlowSystem } from "./reciprocity/flow.js";
export {
  reciprocity,
  type Reciprocity,
  type ReciprocityOptions,
  type Representation,
} from "./reciprocity/operators.js";
export type { Vertex } from "./reciprocity/layers.js";
export type { Transport } from "./reciprocity/transport.js";
export type { Condition } from "./problems/scalar.js";
