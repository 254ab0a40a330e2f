import type { Paper } from "../reproduce/paper.js";
import { delayCollocation } from "./delay-collocation.js";
import { fractionalIntegro } from "./fractional-integro.js";
import { rbfRungeKutta } from "./rbf-runge-kutta.js";
import { modifiedGaussianBurgers } from "./modified-gaussian-burgers.js";
import { dimensionReduction } from "./dimension-reduction.js";
import { rkhsCollocation } from "./rkhs-collocation.js";
import { stableGaussianPlates } from "./stable-gaussian-plates.js";
import { polynomialChaos } from "./polynomial-chaos.js";
import { stochasticLod } from "./stochastic-lod.js";
import { spaceTimePaper } from "./space-time.js";
import { latinThesis } from "./latin.js";
import { lmfsInverseCauchy } from "./lmfs-inverse-cauchy.js";
import { mafsNonlinearPoisson } from "./mafs-nonlinear-poisson.js";
import { mfsElasticity } from "./mfs-elasticity.js";
import { sbmFractionalDiffusion } from "./sbm-fractional-diffusion.js";
import { sbmPseudoParabolic } from "./sbm-pseudo-parabolic.js";
import { bdiePaper } from "./bdie.js";
import { localIntegralHelmholtz } from "./local-integral-helmholtz.js";
import { modifiedBem } from "./modified-bem.js";

/** Every paper, one to a line. Each has a file here and a table in test-fixtures/published. */
// prettier-ignore
export const papers: readonly Paper[] = [
  rbfRungeKutta,
  delayCollocation,
  fractionalIntegro,
  spaceTimePaper,
  modifiedGaussianBurgers,
  rkhsCollocation,
  stableGaussianPlates,
  dimensionReduction,
  latinThesis,
  sbmPseudoParabolic,
  sbmFractionalDiffusion,
  mfsElasticity,
  mafsNonlinearPoisson,
  lmfsInverseCauchy,
  bdiePaper,
  localIntegralHelmholtz,
  modifiedBem,
  polynomialChaos,
  stochasticLod,
];
