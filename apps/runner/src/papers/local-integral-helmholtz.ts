import { localInterpolant } from "@rbf/bdie";
import { discOf, discRule, lowerTerms } from "@rbf/bdie/internal";
import { PointTree } from "@rbf/geometry";
import {
  dot,
  lu,
  multiplyVector,
  norm,
  scaled,
  sparseLu,
  sparseMatrix,
  transpose,
  type DenseMatrix,
} from "@rbf/linalg";
import table from "../../../../test-fixtures/published/local-integral-helmholtz.json";
import { shared, type Paper } from "../reproduce/paper.js";

const halton = (index: number, base: number): number =>
  index === 0 ? 0 : ((index % base) + halton(Math.floor(index / base), base)) / base;

/** In the unit square: N Halton points spread out by repulsion, and then even points on the boundary. */
function nodesOf(N: number): Float64Array {
  const k = Math.round(Math.sqrt(N)) + 1;
  const h = 1 / k;
  const inner = Array.from({ length: 2 * N }, (_, at) => h / 2 + (1 - h) * halton(1 + (at >> 1), 2 + (at & 1)));
  const rim = Array.from({ length: k }, (_, i) => [i * h, 0, 1, i * h, 1 - i * h, 1, 0, 1 - i * h]).flat();
  const points = Float64Array.from([...inner, ...rim]);
  const [near, squared] = [new Int32Array(9), new Float64Array(9)];
  for (let step = 0; step < 40; step++) {
    const [old, tree] = [points.slice(), new PointTree(points.slice(), 2)];
    for (let i = 0; i < N; i++) {
      tree.nearest(old, near, squared, 2 * i);
      const push = [0, 1].map((axis) =>
        near.reduce((sum, j, m) => (m > 0 ? sum + (old[2 * i + axis] - old[2 * j + axis]) / squared[m] ** 2 : 0), 0),
      );
      const stride = (0.2 * h) / (1 + step / 5) / Math.hypot(...push);
      push.forEach(
        (part, axis) =>
          (points[2 * i + axis] = Math.min(1 - h / 2, Math.max(h / 2, old[2 * i + axis] + stride * part))),
      );
    }
  }
  return points;
}

const problems = {
  case1: {
    from: -1,
    lambda: -81,
    exact: (x: number, y: number) => Math.sin(x * x + y),
    source: (x: number, y: number) => 2 * Math.cos(x * x + y) - (4 * x * x + 82) * Math.sin(x * x + y),
  },
  case2: {
    from: 0,
    lambda: 2,
    exact: (x: number, y: number) => Math.sin(Math.sqrt(3) * x) * Math.sinh(y) + Math.cos(Math.SQRT2 * y) + x - 2 * y,
    source: (x: number, y: number) => 2 * x - 4 * y,
  },
};

/** In the 2-norm, by power iteration. */
function conditionOf(matrix: DenseMatrix): number {
  const turned = transpose(matrix);
  const [factors, turnedFactors] = [lu(matrix), lu(turned)];
  const largest = (apply: (x: Float64Array) => Float64Array): number => {
    let x: Float64Array = new Float64Array(matrix.rows).map((_, i) => Math.sin(1 + i * i));
    for (let round = 0; round < 20; round++) x = apply(scaled(x, 1 / norm(x)));
    return Math.sqrt(norm(x));
  };
  return (
    largest((x) => multiplyVector(turned, multiplyVector(matrix, x))) *
    largest((x) => factors.solve(turnedFactors.solve(x)))
  );
}

interface Row {
  readonly N: number;
  readonly n: number;
  readonly eps: number;
  /** The discs' radius as a share of the usual. */
  readonly frac?: number;
}

const setUp = shared((name: keyof typeof problems, N: number, n: number) => {
  const { from } = problems[name];
  const points = nodesOf(N).map((value) => from + (1 - from) * value);
  const [tree, members] = [new PointTree(points, 2), new Int32Array(N * n)];
  for (let i = 0; i < N; i++) tree.nearest(points, members.subarray(i * n, (i + 1) * n), undefined, 2 * i);
  return { points, size: n, members };
});

function errorsOf(
  name: keyof typeof problems,
  { N, n, eps, frac = 1 }: Row,
): { errors: Float64Array; truth: Float64Array } {
  const { from, lambda, exact, source } = problems[name];
  const [stencils, rule] = [setUp(name, N, n), discRule(n)];
  const { points, members } = stencils;
  const truth = new Float64Array(points.length / 2).map((_, i) => exact(points[2 * i], points[2 * i + 1]));
  const right = new Float64Array(N);
  const matrix = sparseMatrix(N, N, (i, add) => {
    const [x, y, nearest] = [points[2 * i], points[2 * i + 1], 2 * members[i * n + 1]];
    const radius = Math.min(Math.hypot(points[nearest] - x, points[nearest + 1] - y), x - from, y - from, 1 - x, 1 - y);
    const { offsets, weights, laplacian } = discOf(rule, frac * radius);
    const terms = [...laplacian, ...lowerTerms(offsets, weights, { reaction: weights.map(() => lambda) })];
    right[i] = dot(
      weights,
      weights.map((_, q) => source(x + offsets[2 * q], y + offsets[2 * q + 1])),
    );
    localInterpolant(stencils, i, { kernel: "stable-gaussian", epsilon: eps, degree: -1 })
      .weights(terms)
      .forEach((weight, k) => {
        const j = members[i * n + k];
        if (j < N) add(j, weight);
        else right[i] -= weight * truth[j];
      });
  });
  return {
    errors: sparseLu(matrix)
      .solve(right)
      .map((value, i) => value - truth[i]),
    truth: truth.subarray(0, N),
  };
}

export const localIntegralHelmholtz: Paper = {
  name: "local-integral-helmholtz",
  table,
  cases: {
    case2: (row: Row) => norm(errorsOf("case2", row).errors) / Math.sqrt(row.N),
    case1: (row: Row) => {
      const { errors, truth } = errorsOf("case1", row);
      return norm(errors) / norm(truth);
    },
    "case1-condition": ({ N, n, eps }: Row) =>
      Math.max(
        ...Array.from({ length: N }, (_, i) =>
          conditionOf(
            localInterpolant(setUp("case1", N, n), i, { kernel: "stable-gaussian", epsilon: eps, degree: -1 }).matrix,
          ),
        ),
      ),
  },
};
