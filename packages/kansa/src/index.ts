export { delay, type DelayDetails, type DelayOptions } from "./delay/method.js";
export { fractional, fractionalField } from "./fractional/method.js";
export type { FractionalOptions } from "./fractional/refinement.js";
export { kansa, type KansaOptions } from "./global/method.js";
export { rbfFd } from "./rbf-fd/method.js";
export type { CollocationDetails } from "./rbf-fd/outcomes.js";
export type { RbfFdOptions } from "./rbf-fd/settings.js";
export {
  modifiedGaussian,
  type ModifiedGaussianDetails,
  type ModifiedGaussianOptions,
} from "./modified-gaussian/method.js";
export { chebyshevProducts, radialSeries, type RadialSeriesOptions, type SpaceTimeBasis } from "./space-time/bases.js";
export { spaceTime, type SpaceTimeDetails } from "./space-time/method.js";
export type { SpaceTimeOptions } from "./space-time/plan.js";
export { collocateSpaceTime, type SpaceTimeSites } from "./space-time/slab.js";
export { differentiationMatrices, type StencilOptions } from "./rbf-fd/matrices.js";
