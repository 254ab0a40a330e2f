import { cholesky, denseMatrix, engineName, leastSquares, lu, multiply } from "@rbf/linalg";
import { startNative } from "@rbf/linalg/native";
import { expect, test } from "vitest";
import { randomMatrix, randomVector, relativeDistance } from "./matrices.js";

function results(): Float64Array[] {
  const [a, b] = [randomMatrix(800, 800), randomMatrix(800, 31, 3)];
  const definite = denseMatrix(90, 90, (i, j) => Math.exp(-Math.abs(i - j)));
  return [
    multiply(a, b).data,
    multiply(b, a, { a: true, b: true }).data,
    lu(a).solveMany(b).data,
    cholesky(definite).solve(randomVector(90)),
    leastSquares(randomMatrix(300, 120)).solve(randomVector(300)),
  ];
}

test("OpenBLAS gives the answers and the refusals of our own kernels", async ({ skip }) => {
  const ours = results();
  const native = await startNative().catch((error: Error) => {
    if (process.env.CI) throw error;
    console.warn(`SKIPPED: the native back end is not tested. ${error.message}`);
    return skip();
  });
  try {
    expect(engineName()).toContain("OpenBLAS");
    results().forEach((own, k) => expect(relativeDistance(own, ours[k])).toBeLessThan(1e-9));
    expect(() => lu(denseMatrix(3, 3, () => 1))).toThrow(/singular at column 2/);
    expect(() => lu(denseMatrix(2, 2, () => NaN))).toThrow(/not finite/);
    expect(() => cholesky(denseMatrix(2, 2, (i, j) => (i === j ? 1 : 2)))).toThrow(/positive definite/);
  } finally {
    native.stop();
  }
  expect(engineName()).not.toContain("OpenBLAS");
});

test("a missing library is named", () =>
  expect(startNative({ path: "no-such-library.so" })).rejects.toThrow(
    /OpenBLAS could not be loaded from no-such-library/,
  ));
