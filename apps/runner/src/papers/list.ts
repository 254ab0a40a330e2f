import type { Paper } from "../reproduce/paper.js";
import { delayCollocation } from "./delay-collocation.js";
import { fractionalIntegro } from "./fractional-integro.js";
import { rbfRungeKutta } from "./rbf-runge-kutta.js";
import { modifiedGaussianBurgers } from "./modified-gaussian-burgers.js";
import { spaceTimePaper } from "./space-time.js";

/** Every paper, one to a line. Each has a file here and a table in test-fixtures/published. */
// prettier-ignore
export const papers: readonly Paper[] = [
  rbfRungeKutta,
  delayCollocation,
  fractionalIntegro,
  spaceTimePaper,
  modifiedGaussianBurgers,
];
