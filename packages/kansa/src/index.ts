export { delay, type DelayDetails, type DelayOptions } from "./delay/method.js";
export { fractional, fractionalField } from "./fractional/method.js";
export type { FractionalOptions } from "./fractional/refinement.js";
export { kansa, type KansaOptions } from "./global/method.js";
export { rbfFd, type CollocationDetails } from "./rbf-fd/method.js";
export type { RbfFdOptions } from "./rbf-fd/settings.js";
