import { problem, rootMeanSquare, solve, type Domain, type Problem } from "@rbf/core";
import { curve, ellipse } from "@rbf/geometry";
import { mafs, type MafsOptions } from "@rbf/mfs-sbm";
import table from "../../../../test-fixtures/published/mafs-nonlinear-poisson.json";
import type { Outcome, Paper } from "../reproduce/paper.js";

interface Setting {
  readonly method: "mafs" | "mfs";
  readonly beta: number;
  readonly dt: number;
}

const circle = (count: number, radius: number): number[][] =>
  Array.from({ length: count }, (_, k) => [Math.cos, Math.sin].map((part) => radius * part((2 * Math.PI * k) / count)));

/** The paper's recursion, from u = 1 for 500 steps. `side` is the length that its step takes as 1. */
function errorOf(
  stated: Problem,
  { method, beta, dt }: Setting,
  options: MafsOptions,
  nodes: number,
  side = 1,
): Outcome {
  const domain = stated.domain as Domain;
  const width = Math.max(...domain.bounds.to.map((high, axis) => high - domain.bounds.from[axis]));
  const step = dt * (side / width) ** 2;
  const solution = solve(
    stated,
    mafs({ form: method, beta, fictitiousStep: step, fictitiousScheme: "printed", mostIterations: 500, ...options }),
    {
      nodes,
      tol: 1e-14,
    },
  );
  if (solution.failure) return { notRun: solution.failure };
  const { points, weights } = domain.interiorQuadrature(() => domain.size / 30, 2);
  return rootMeanSquare(solution.evaluate("u - wanted", points), weights);
}

function amoeba(setting: Setting): Outcome {
  const stated = problem({
    domain: curve({ r: "exp(sin(theta)) * sin(2 * theta)^2 + exp(cos(theta)) * cos(2 * theta)^2" }),
    define: { wanted: "x^3 + 2 * x * y" },
    equation: "lap(u) = u^2 + 6 * x - x^6 - 4 * x^4 * y - 4 * x^2 * y^2",
    boundary: { all: "u = wanted" },
  });
  const sources = circle(100, 3.8).map(([x, y]) => [x + 0.5, y + 0.4]);
  return errorOf(stated, setting, { sources }, 100, 5);
}

const wanted = "1 / (4 + x + y)";

export const mafsNonlinearPoisson: Paper = {
  name: "mafs-nonlinear-poisson",
  table,
  cases: {
    "amoeba-mafs": (setting: Setting) => amoeba({ ...setting, method: "mafs" }),
    "amoeba-mfs": (setting: Setting) => amoeba({ ...setting, method: "mfs" }),
    ellipse(setting: Setting) {
      const stated = problem({
        domain: ellipse({ center: [0, 0], radii: [0.5, 0.25] }),
        define: { wanted },
        equation: "-lap(u) = -4 * u^3 + dx(u)^2 + dy(u)^2 - 2 * wanted^4",
        boundary: { all: "u = wanted" },
      });
      const options =
        setting.method === "mafs" ? { sources: circle(25, 0.9), terms: 50, abel: 0.005 } : { sources: circle(25, 1) };
      return errorOf(stated, setting, options, 50);
    },
    "star-mixed"(setting: Setting) {
      const stated = problem({
        domain: curve({ r: "0.25 * (1 + cos(4 * theta)^2)" }),
        define: { wanted },
        equation: "lap(u) = 4 * u^3",
        boundary: { "where y < 0": "dn(u) = -(nx + ny) * wanted^2", rest: "u = wanted" },
      });
      const options =
        setting.method === "mafs"
          ? { sources: circle(100, 0.95), terms: 100, abel: 0.0012 }
          : { sources: circle(100, 3) };
      return errorOf(stated, setting, options, 200);
    },
  },
};
