export { dim, type DimDetails, type DimOptions } from "./dim/method.js";
export { rkhs, type RkhsDetails, type RkhsOptions } from "./rkhs/method.js";
export type { ExplicitScheme } from "./grids/evolution.js";
export { reproducingKernel, type KernelDescription, type ReproducingKernel } from "./rkhs/reproducing-kernel.js";
export { stableGaussian, type StableGaussianOptions } from "./stable-gaussian/method.js";
export type { CollocationStrategy } from "./stable-gaussian/collocation.js";
export { lodScheme, type LodScheme, type LodSchemeOptions } from "./lod/march.js";
export { lod, type LodDetails, type LodOptions } from "./lod/method.js";
export type { LodKernel } from "./lod/line-operators.js";
