export { kernelDerivatives, type KernelDerivatives, type MultiIndex } from "./derivatives.js";
export {
  gaussian,
  inverseMultiquadric,
  inverseQuadratic,
  matern,
  multiquadric,
  polyharmonic,
  wendland,
} from "./families.js";
export { formulaKernel, kernelFrom } from "./formula.js";
export { defineKernel, type Kernel, type Radial } from "./kernel.js";
export { kernelNames, namedKernel } from "./names.js";
export { differentiateSum, monomialCount, PolynomialBasis } from "./polynomials.js";
export { StencilInterpolation } from "./stencil.js";
export type { StencilBasis, Stencils } from "./stencil-basis.js";
export { kernelTerms } from "./sums.js";
export { seriesTerms, stableGaussians, type GaussianSeries, type StableGaussians } from "./stable-gaussians.js";
export { cylinderK, eulerGamma, type CylinderPair } from "./cylinder-functions.js";
export { fundamentalSolution, regularSolution } from "./fundamental.js";
export { particularSolution, seriesLimit, wendlandPotential, type PowerSource } from "./particular.js";
export { flatStencil, type LocalBasis } from "./flat-stencil.js";
