import { cholesky, engineName, leastSquares, lu, multiply, radialMatrix, radialSums, sparseLu } from "@rbf/linalg";
import { startThreads } from "@rbf/linalg/threads";
import { expect, test } from "vitest";
import { gridMatrix, randomMatrix, randomVector } from "./matrices.js";

const terms = {
  dimension: 2,
  centres: randomVector(2 * 701),
  form: { factor: "log", power: 1, shift: 0 },
  values: () => {},
} as const;

function results(): Float64Array[] {
  const [a, b] = [randomMatrix(403, 403), randomMatrix(403, 77, 3)];
  const { matrix, points } = gridMatrix(150, 0.3);
  return [
    multiply(a, b).data,
    multiply(b, a, { a: true }).data,
    // The memory grows while the threads are there.
    multiply(randomMatrix(1500, 9), randomMatrix(9, 1500)).data.subarray(-2000),
    lu(a).solveMany(b).data,
    cholesky(multiply(a, a, { a: true })).solveMany(b).data,
    leastSquares(a, { damping: 1e-10 }).solve(randomVector(403)),
    radialSums(terms, randomVector(701), randomVector(2 * 3001, 5)),
    radialMatrix(terms, randomVector(2 * 301, 5)).data,
    sparseLu(matrix, { places: { points, dimension: 2 } }).solve(randomVector(matrix.rows)),
  ];
}

const differing = (a: Float64Array, b: Float64Array): number => a.filter((value, i) => !Object.is(value, b[i])).length;

test.each([{ count: 2 }, { count: 3 }, { count: 2, onDemand: true }])(
  "%o gives the bits of one thread",
  async (options) => {
    const alone = results();
    const threads = await startThreads(options);
    try {
      expect(engineName()).toContain(`${options.count} threads`);
      expect(results().map((own, k) => differing(own, alone[k]))).toEqual(alone.map(() => 0));
    } finally {
      await threads.stop();
    }
    expect(engineName()).not.toContain("threads");
  },
);

test("a count that is no count is refused", () => expect(startThreads({ count: 0 })).rejects.toThrow(/from 1 to 64/));
