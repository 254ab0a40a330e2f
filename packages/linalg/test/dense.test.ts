import { withPlainEngine } from "@rbf/linalg/internal";
import {
  cholesky,
  denseMatrix,
  engineName,
  fromMlMatrix,
  leastSquares,
  lu,
  multiply,
  multiplyVector,
  solveSmallSystems,
  toMlMatrix,
  transpose,
} from "@rbf/linalg";
import { inverse, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { randomMatrix, randomVector, relativeDistance } from "./matrices.js";

test("Node runs the WebAssembly kernels", () => expect(engineName()).toMatch(/^wasm(, fused)?$/));

describe.each([
  ["wasm", (work: () => void) => work()],
  ["plain", withPlainEngine],
])("on the %s engine", (_, on) => {
  test.each([
    [1, 1, 1],
    [7, 3, 5],
    [8, 2, 300],
    [97, 33, 258],
    [5, 1030, 3],
  ])("a %i by %i product of depth %i agrees with ml-matrix", (m, n, k) =>
    on(() => {
      const [a, b] = [randomMatrix(m, k), randomMatrix(k, n, 5)];
      const expected = fromMlMatrix(toMlMatrix(a).mmul(toMlMatrix(b))).data;
      expect(relativeDistance(multiply(a, b).data, expected)).toBeLessThan(1e-14);
      expect(relativeDistance(multiply(transpose(a), transpose(b), { a: true, b: true }).data, expected)).toBeLessThan(
        1e-14,
      );
    }),
  );

  test.each([1, 2, 9, 17, 150])("LU and Cholesky of size %i agree with ml-matrix", (n) =>
    on(() => {
      const general = randomMatrix(n, n);
      const definite = fromMlMatrix(toMlMatrix(multiply(general, general, { a: true })).add(Matrix.eye(n)));
      const b = randomMatrix(n, 3, 7);
      for (const [a, factors] of [
        [general, lu(general)],
        [definite, cholesky(definite)],
      ] as const) {
        const expected = fromMlMatrix(solve(toMlMatrix(a), toMlMatrix(b))).data;
        expect(relativeDistance(factors.solveMany(b).data, expected)).toBeLessThan(1e-11);
        expect(relativeDistance(factors.solve(b.data.slice(0, n)), expected.slice(0, n))).toBeLessThan(1e-11);
        const oneNorm = (m: Matrix): number => Math.max(...Matrix.abs(m).sum("column"));
        const ratio = factors.condition() / (oneNorm(toMlMatrix(a)) * oneNorm(inverse(toMlMatrix(a))));
        expect(ratio).toBeGreaterThan(0.3);
        expect(ratio).toBeLessThan(1.0001);
      }
    }),
  );

  test.each([{}, { damping: 1e-14 }])("least squares with %o agree with ml-matrix", (options) =>
    on(() => {
      const [a, b] = [randomMatrix(170, 110), randomVector(170)];
      const expected = Float64Array.from(solve(toMlMatrix(a), Matrix.columnVector([...b])).to1DArray());
      expect(relativeDistance(leastSquares(a, options).solve(b), expected)).toBeLessThan(1e-12);
    }),
  );

  test.each([
    [60, 40],
    [20, 40],
  ])("pivoting finds the rank of a %i by %i matrix, and still fits", (rows, columns) =>
    on(() => {
      const a = multiply(randomMatrix(rows, 12), randomMatrix(12, columns, 3));
      const b = multiplyVector(a, randomVector(columns));
      const factors = leastSquares(a);
      expect(factors.rank).toBe(12);
      expect(relativeDistance(multiplyVector(a, factors.solve(b)), b)).toBeLessThan(1e-12);
    }),
  );

  test.each([1, 2, 3, 4, 5, 30, 47])("small systems of size %i agree with LU", (size) =>
    on(() => {
      expect.assertions(3);
      solveSmallSystems({
        count: 1,
        size,
        sides: 3,
        fill: (_, data, stride) =>
          randomMatrix(size, size + 3).data.forEach((v, k) => (data[(k % size) * stride + Math.floor(k / size)] = v)),
        read(_, data, stride, solved) {
          const x = denseMatrix(size, 3, (i, j) => data[i * stride + size + j]);
          expect(solved).toBe(true);
          expect(x.data.every(Number.isFinite)).toBe(true);
          const b = randomMatrix(size, size + 3).data.slice(size * size);
          expect(relativeDistance(multiply(randomMatrix(size, size), x).data, b)).toBeLessThan(1e-11);
        },
      });
    }),
  );

  test("singular and indefinite matrices are refused", () =>
    on(() => {
      expect(() => lu(denseMatrix(3, 3, () => 1))).toThrow(/singular/);
      expect(() => lu(denseMatrix(2, 2, () => NaN))).toThrow(/not finite/);
      expect(() => cholesky(denseMatrix(2, 2, (i, j) => (i === j ? 1 : 2)))).toThrow(/positive definite/);
    }));
});

test("factors outlive a growth of the WebAssembly memory", () => {
  const a = randomMatrix(20, 20);
  const factors = lu(a);
  multiply(randomMatrix(2000, 1), randomMatrix(1, 2000));
  expect(relativeDistance(multiplyVector(a, factors.solve(randomVector(20))), randomVector(20))).toBeLessThan(1e-12);
});

test("a matrix that cannot fit is refused before it is allocated", () => {
  expect(() => denseMatrix(40_000, 40_000)).toThrow(/does not fit/);
});

test("the diagonal of a Cholesky inverse agrees with solving for unit vectors", () => {
  const n = 150;
  const factors = cholesky(denseMatrix(n, n, (i, j) => Math.exp(-Math.abs(i - j) / 3) + (i === j ? i / n : 0)));
  const inverse = factors.solveMany(denseMatrix(n, n, (i, j) => Number(i === j)));
  factors.inverseDiagonal().forEach((entry, i) => expect(entry).toBeCloseTo(inverse.data[i * (n + 1)], 12));
});
