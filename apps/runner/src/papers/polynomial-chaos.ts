import { stepModes } from "@rbf/stochastic/internal";
import table from "../../../../test-fixtures/published/polynomial-chaos.json";
import type { Paper } from "../reproduce/paper.js";

/** The paper's modes are those of Legendre's polynomials as they are, and ours are orthonormal. */
const mode = (l: number, x: number): number => stepModes("uniform", l, x)[l] * Math.sqrt(2 * l + 1);

const statistics: Readonly<Record<string, (x: number) => number>> = {
  mean: (x) => mode(0, x),
  "variance, 1000 modes": (x) =>
    stepModes("uniform", 1000, x).reduce((sum, value, l) => sum + (l > 0 ? value * value : 0), 0),
  "variance as -u1/3": (x) => -mode(1, x) / 3,
  "third central moment as u2/5": (x) => mode(2, x) / 5,
};

/** The slope of the largest value of a mode against its degree, both in logarithms, from degree 100 to 1000. */
function decay(): number {
  const places = Array.from({ length: 4000 }, (_, i) => Math.cos((Math.PI * i) / 8000));
  const [low, high] = [100, 1000].map((l) => Math.max(...places.map((x) => Math.abs(mode(l, x)))));
  return Math.log10(high / low);
}

export const polynomialChaos: Paper = {
  name: "polynomial-chaos",
  table,
  cases: {
    moments: ({ stat, x }: { stat: string; x: number }) => statistics[stat](x),
    "mode-decay": decay,
  },
};
