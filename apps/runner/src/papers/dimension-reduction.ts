import { problem, solve, type ProblemDescription, type Solution } from "@rbf/core";
import { box, outline, rectangle } from "@rbf/geometry";
import { dim, type DimDetails } from "@rbf/tensor";
import table from "../../../../test-fixtures/published/dimension-reduction.json";
import { shared, type Paper } from "../reproduce/paper.js";

const square = (): ReturnType<typeof rectangle> => rectangle({ from: [0, 0], to: [1, 1] });
const mean = (values: ArrayLike<number>): number => Array.from(values).reduce((sum, v) => sum + v, 0) / values.length;
const evenly = (count: number): number[] => Array.from({ length: count }, (_, i) => i / (count - 1));
const innerLines = (count: number): number[] =>
  evenly(count + 2)
    .slice(1, -1)
    .map((s) => (1 - Math.cos(Math.PI * s)) / 2);

/** Laplace's equation in closed form along x. The count along that axis plays no part. */
const inClosedForm = (boundary: ProblemDescription["boundary"], lines: readonly number[]): Solution<DimDetails> =>
  solve(
    problem({
      domain: lines.length === 1 ? square() : box({ from: [0, 0, 0], to: [1, 1, 1] }),
      equation: "lap(u) = 0",
      boundary,
    }),
    dim({ route: "analytical", grid: [3, ...lines] }),
  );

const wave = "exp(pi * x) * sin(pi * y)";
const first = shared((N: number) => inClosedForm({ "left, right": `u = ${wave}`, rest: "u = 0" }, [N + 1]));
const onMiddle = (count: number): number[][] => evenly(count).map((x) => [x, 0.5]);

function hotLid({ N }: { N: number }): number {
  const found = inClosedForm({ top: "u = 500", rest: "u = 100" }, [N + 1]).evaluate("u", onMiddle(21));
  const odd = Array.from({ length: 40 }, (_, k) => 2 * k + 1);
  // On y = 1/2, sinh(nπy)/sinh(nπ) is 1/(2 cosh(nπ/2)).
  const exact = (x: number): number =>
    odd.reduce((sum, n) => sum + (800 * Math.sin(n * Math.PI * x)) / (Math.PI * n * Math.cosh((n * Math.PI) / 2)), 100);
  return mean(evenly(21).map((x, i) => Math.abs(found[i] / exact(x) - 1)));
}

const solidWave = "exp(sqrt(2) * pi * x) * sin(pi * y) * sin(pi * z)";
const third = shared((N: number, L: number) =>
  inClosedForm({ "left, right": `u = ${solidWave}`, rest: "u = 0" }, [N + 2, L + 2]),
);

function nozzle({ method, N, M }: { method: string; N: number; M: number }): number {
  const solution = solve(
    problem({
      domain: outline([
        { x: "s", y: 0 },
        { x: 1, y: "s" },
        { x: "1 - s", y: "(1 + (1 - s)^2) / 2" },
        { x: 0, y: "(1 - s) / 2", name: "inlet" },
      ]),
      define: { p: "y * (y - (1 + x^2) / 2)" },
      equation: "lap(u) = (2 - y - pi^2 * p) * sin(pi * x) - 2 * pi * x * y * cos(pi * x)",
      boundary: { inlet: "dn(u) = -pi * y * (y - 1 / 2)", rest: "u = 0" },
    }),
    dim({ route: method === "fdm" ? "differences" : "integration", grid: [M + 1, N + 1] }),
  );
  const misses = solution.evaluate("abs(u - p * sin(pi * x))", solution.field.nodes as Float64Array);
  return mean(misses.filter((_, i) => i % (M + 1) > 0 && i % (M + 1) < M && i > M && i < N * (M + 1)));
}

const membrane = ({ N, M, alpha, K, T, omega }: Record<"N" | "M" | "alpha" | "K" | "T" | "omega", number>): number =>
  solve(
    problem({
      domain: square(),
      time: [0, 10],
      define: { alpha },
      equation: "lap(u) = dtt(u) + alpha * dt(u)",
      boundary: { all: "u = 0" },
      initial: ["u = 16 * x * (1 - x) * y * (1 - y)", "dt(u) = 0"],
    }),
    dim({ route: "integration", grid: [M + 1, N + 1], inversion: "plain", terms: K, period: T, damping: omega }),
  ).at([0.5, 0.5, 0]);

export const dimensionReduction: Paper = {
  name: "dimension-reduction",
  table,
  cases: {
    "ex1-eigenvalues": ({ N, k }: { N: number; k: number }) => first(N).details.spectrum?.[k - 1] ?? NaN,
    "ex1-error": ({ N }: { N: number }) => mean(first(N).evaluate(`abs(u - ${wave}) / exp(pi)`, onMiddle(21))),
    "ex1-relative": ({ N }: { N: number }) => mean(first(N).evaluate(`abs(u / (${wave}) - 1)`, onMiddle(101))),
    ex2: hotLid,
    "ex3-eigenvalues": ({ N, L, k }: { N: number; L: number; k: number }) =>
      third(N, L).details.spectrum?.[k - 1] ?? NaN,
    "ex3-error"({ N, L }: { N: number; L: number }) {
      const points = evenly(11).flatMap((x) => innerLines(N).flatMap((y) => innerLines(L).map((z) => [x, y, z])));
      return mean(third(N, L).evaluate(`abs(u - ${solidWave})`, points));
    },
    "ex4-nozzle": nozzle,
    "membrane-jump": membrane,
  },
};
