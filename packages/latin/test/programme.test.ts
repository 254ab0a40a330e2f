import { sparseMatrix } from "@rbf/linalg";
import { seededRandom } from "@rbf/numerics";
import { expect, test } from "vitest";
import { solveQuadraticProgram, type QuadraticProgram } from "../src/index.js";

const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  Array.from(a).reduce((sum, value, i) => sum + value * b[i], 0);

test.each(["coupled", "dual", "primal"] as const)(
  "by the %s route, random programmes meet the KKT conditions",
  (route) => {
    for (let seed = 0; seed < 150; seed++) {
      const random = seededRandom(seed);
      const n = 1 + (seed % 9);
      const rows = (count: number): number[][] =>
        Array.from({ length: count }, () => Array.from({ length: n }, random.normal));
      const [root, [inside, load], a, c] = [rows(n), rows(2), rows(Math.min(n - 1, seed % 3)), rows(seed % 17)];
      // Repeated rows, and many constraints through one point, make it degenerate.
      if (seed % 5 === 0) [a, c].forEach((matrix) => matrix.push(...matrix.slice(0, 1)));
      const slack = (): number => (seed % 4 === 0 ? 0 : random.uniform());
      const hessian = root.map((row, i) => root.map((other, j) => dot(row, other) + (i === j ? 0.05 : 0)));
      const [f, d] = [a.map((row) => dot(row, inside)), c.map((row) => dot(row, inside) + slack())];
      const [lower, upper] = [inside.map((x) => x - slack()), inside.map((x) => x + 1)];
      const program = {
        hessian,
        load: load.map((b) => 5 * b),
        equalities: { matrix: a, values: f },
        inequalities: { matrix: c, values: d },
        lower,
        upper,
      };
      const {
        x,
        multipliers: m,
        gap,
      } = solveQuadraticProgram(program, { route, start: seed % 2 ? { lower: [0], inequalities: [1, 2] } : undefined });

      const pulled = (matrix: number[][], by: Float64Array, i: number): number =>
        dot(
          matrix.map((row) => row[i]),
          by,
        );
      x.forEach((_, i) =>
        expect(
          dot(hessian[i], x) -
            program.load[i] +
            pulled(a, m.equalities, i) +
            pulled(c, m.inequalities, i) -
            m.lower[i] +
            m.upper[i],
        ).toBeCloseTo(0, 7),
      );
      a.forEach((row, k) => expect(dot(row, x)).toBeCloseTo(f[k], 8));
      const rooms = [
        ...c.map((row, k) => d[k] - dot(row, x)),
        ...x.map((value, i) => value - lower[i]),
        ...x.map((value, i) => upper[i] - value),
      ];
      [...m.inequalities, ...m.lower, ...m.upper].forEach((multiplier, k) => {
        expect(Math.min(multiplier, rooms[k] + 1e-9)).toBeGreaterThanOrEqual(0);
        expect(multiplier * rooms[k]).toBeCloseTo(0, 7);
      });
      expect(gap).toBeCloseTo(0, 6);
    }
  },
);

function obstacle(cells: number): QuadraticProgram {
  const n = cells - 1;
  const hessian = sparseMatrix(n, n, (i, add) =>
    [i - 1, i, i + 1].forEach((j) => j >= 0 && j < n && add(j, j === i ? 2 * cells : -cells)),
  );
  return {
    hessian,
    load: Array.from({ length: n }, (_, i) => -8 / cells + (i % (n - 1) === 0 ? cells / 4 : 0)),
    lower: 0,
  };
}

test("a string on a table converges at second order, and a warm start needs one solve", () => {
  const errors = [50, 150, 450].map((cells) => {
    const { x, active } = solveQuadraticProgram(obstacle(cells));
    expect(solveQuadraticProgram(obstacle(cells), { start: active }).iterations).toBe(1);
    return Math.max(...x.map((u, i) => Math.abs(u - 4 * Math.max(0, Math.abs((i + 1) / cells - 0.5) - 0.25) ** 2)));
  });
  expect(errors[1]).toBeLessThan(errors[0] / 8);
  expect(errors[2]).toBeLessThan(Math.min(errors[1] / 8, 6e-6));
});

test("an indefinite matrix is fine where the equalities remove its bad direction", () => {
  const saddle = {
    hessian: [
      [1, 0],
      [0, -1],
    ],
    load: [2, 0],
  };
  expect(() => solveQuadraticProgram(saddle)).toThrow(/not convex/);
  const held = { ...saddle, equalities: { matrix: [[0, 1]], values: [3] } };
  expect([...solveQuadraticProgram(held).x]).toEqual([2, 3]);
  expect(() => solveQuadraticProgram(held, { route: "dual" })).toThrow(/positive definite/);
});

test("bad programmes get their cause", () => {
  const plain = {
    hessian: [
      [1, 0],
      [0, 1],
    ],
    load: [0, 0],
  };
  expect(() => solveQuadraticProgram({ ...plain, lower: 1, inequalities: { matrix: [[1, 1]], values: [1] } })).toThrow(
    /infeasible.*inequalities\[0\]/,
  );
  expect(() => solveQuadraticProgram({ ...plain, lower: 1, upper: [2, 0] })).toThrow(/infeasible.*upper\[1\]/);
  expect(() =>
    solveQuadraticProgram({
      ...plain,
      equalities: {
        matrix: [
          [1, 1],
          [2, 2],
        ],
        values: [1, 3],
      },
    }),
  ).toThrow(/infeasible: equalities\[1\]/);
  expect(() =>
    solveQuadraticProgram({
      ...plain,
      hessian: [
        [1, 1],
        [1, 1],
      ],
    }),
  ).toThrow(/not strictly convex/);
  expect(() =>
    solveQuadraticProgram({
      ...plain,
      hessian: [
        [1, 1],
        [0, 1],
      ],
    }),
  ).toThrow(/not symmetric/);
  expect(() => solveQuadraticProgram({ ...plain, load: [0, 0, 0] })).toThrow(/3 rows of 3/);
});
