import { problem, solve, type Domain } from "@rbf/core";
import { outline } from "@rbf/geometry";
import { stableGaussian } from "@rbf/tensor";
import table from "../../../../test-fixtures/published/stable-gaussian-plates.json";
import { shared, type Paper } from "../reproduce/paper.js";

/** The paper's maps, as formulas of its two coordinates. The last factor of the second is corrected. */
const maps = {
  ellipse: (xi: string, eta: string) => ({
    x: `(0.6255 * ${eta} + 2.6255) * cos(pi * (${xi} + 1) / 4)`,
    y: `(0.8755 * ${eta} + 1.8755) * sin(pi * (${xi} + 1) / 4)`,
  }),
  triangle: (xi: string, eta: string) => ({
    x: `0.25 * (1 - ${xi}) * cos(pi * (${eta} + 1) / 8) + 0.75 * (${xi} + 1)`,
    y: `0.25 * (1 - ${xi}) * sin(pi * (${eta} + 1) / 8) + 0.375 * (${xi} + 1) * (${eta} + 1)`,
  }),
};
type Shape = keyof typeof maps;

function domainOf(shape: Shape): Domain {
  // The ring's map turns clockwise, so it is mirrored to keep ξ along the first side.
  const [rise, fall] = ["(2 * s - 1)", "(1 - 2 * s)"];
  const at = (xi: string, eta: string): { x: string; y: string } =>
    maps[shape](shape === "ellipse" ? `(-${xi})` : xi, eta);
  return outline([at(rise, "(-1)"), at("1", rise), at(fall, "1"), at("(-1)", fall)]);
}

/** Differential quadrature is the first strategy with no Gaussian factor. */
const variants = {
  strategy1: { strategy: "replace", epsilon: 0.01 },
  strategy2: { strategy: "extend", epsilon: 0.01 },
  quadrature: { strategy: "replace", epsilon: 0 },
} as const;
type Run = [shape: Shape, edge: string, variant: keyof typeof variants, n: number];

const solved = ([shape, edge, variant, n]: Run, vibrates: boolean): ReturnType<typeof solve> =>
  solve(
    problem({
      domain: domainOf(shape),
      physics: { plate: { D: 1, nu: 0.3, load: 1, mass: 1 } },
      boundary: { all: edge },
      ...(vibrates && { eigen: { count: 5 } }),
    }),
    stableGaussian({ ...variants[variant], grid: [n, n] }),
  );

/** At the nodes, with zero on the rim. */
const deflections = shared((...run: Run) => {
  const solution = solved(run, false);
  const n = run[3];
  const isInner = (i: number): boolean => i % n > 0 && i % n < n - 1 && i > n && i < n * (n - 1);
  return [...solution.evaluate("w", solution.field.nodes as Float64Array)].map((w, i) => (isInner(i) ? w : 0));
});
const frequencies = shared((...run: Run) => Array.from(solved(run, true).eigenvalues ?? [], Math.sqrt));

const valueOf = (quantity: string, ...run: Run): number =>
  quantity === "umax" ? Math.max(...deflections(...run)) : frequencies(...run)[Number(quantity.at(-1)) - 1];

function differenceOf(quantity: string, ...[shape, edge, variant, n]: Run): number {
  const of = quantity === "deflection" ? deflections : frequencies;
  const [own, other] = [of(shape, edge, variant, n), of(shape, edge, "quadrature", n)];
  return own.reduce((sum, value, i) => sum + (other[i] === 0 ? 0 : Math.abs(value / other[i] - 1)), 0) / own.length;
}

interface Row {
  readonly n: number;
  readonly quantity: string;
}

export const stableGaussianPlates: Paper = {
  name: "stable-gaussian-plates",
  table,
  cases: Object.fromEntries([
    ...(["ellipse", "triangle"] as const).flatMap((shape) =>
      ["clamped", "supported"].flatMap((edge) =>
        (["strategy1", "strategy2"] as const).flatMap((variant) => [
          [`${shape}-${edge}-${variant}`, ({ n, quantity }: Row) => valueOf(quantity, shape, edge, variant, n)],
          [
            `${shape}-${edge}-${variant}-mre`,
            ({ n, quantity }: Row) => differenceOf(quantity, shape, edge, variant, n),
          ],
        ]),
      ),
    ),
    [
      "dq-reference",
      ({ domain, bc, n, quantity }: Row & { domain: Shape; bc: string }) =>
        valueOf(quantity, domain, bc === "C" ? "clamped" : "supported", "quadrature", n),
    ],
  ]),
};
