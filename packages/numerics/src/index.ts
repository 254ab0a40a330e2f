export { gaussIntegral, gaussLegendre, type Rule } from "./gauss.js";
export {
  newton,
  newtonWithContinuation,
  type NewtonOptions,
  type NewtonResult,
  type NonlinearSystem,
} from "./newton.js";
export { seededRandom, type Random } from "./random.js";
export { findMinimum, findRoot, findSwitch } from "./roots.js";
export { bdfSteps, type BdfOptions, type TimeStep } from "./time/bdf.js";
export type { Evolution } from "./time/corrector.js";
export {
  abruptTimesOf,
  breakpointsOf,
  crossingsOf,
  distinctWithin,
  pulseEdgesOf,
  pulsesOf,
  type Span,
} from "./breakpoints.js";
export { gaussJacobi } from "./gauss-jacobi.js";
export { particleSwarm, type SwarmOptions, type SwarmResult } from "./swarm.js";
export { taylorArithmetic, type TaylorInput } from "./taylor.js";
export { CaputoHistory, gradedTimes, type CaputoOptions, type SplitDerivative } from "./time/caputo.js";
export { nearbyWeights, polynomialWeights, spanOf } from "./knots.js";
export { halton } from "./halton.js";
export { boundedFit, type BoundedFit, type BoundedFitOptions } from "./bounded-fit.js";
export { missesData } from "./missed-data.js";
