import { denseMatrix, identityMatrix, lu } from "@rbf/linalg";
import { nearbyWeights } from "@rbf/numerics";
import { lineMatrix, nodal, type Line, type NodalLine } from "./line.js";

/** The extrema of a Chebyshev polynomial. The sine keeps them symmetric to the last bit. */
export const lobattoNodes = (count: number): Float64Array =>
  Float64Array.from({ length: count }, (_, k) => Math.sin((Math.PI * (2 * k - count + 1)) / (2 * (count - 1))));

export const uniformNodes = (count: number): Float64Array =>
  Float64Array.from({ length: count }, (_, k) => (2 * k - count + 1) / (count - 1));

/** Polynomials with p₀ = 1 and pₖ = rise(k)·s·pₖ₋₁ − fall(k)·pₖ₋₂. */
export function recurrenceLine(size: number, rise: (k: number) => number, fall: (k: number) => number): Line {
  const [rises, falls] = [rise, fall].map((of) => Float64Array.from({ length: size }, (_, k) => of(k)));
  return {
    size,
    at(s, order) {
      const rows: Float64Array[] = [];
      for (let m = 0; m <= order; m++) {
        const row = new Float64Array(size);
        if (m === 0) row[0] = 1;
        for (let k = 1; k < size; k++) {
          const lower = m > 0 ? m * rows[m - 1][k - 1] : 0;
          row[k] = rises[k] * (s * row[k - 1] + lower) - (k > 1 ? falls[k] * row[k - 2] : 0);
        }
        rows.push(row);
      }
      return { first: 0, rows };
    },
  };
}

export const chebyshevLine = (size: number): Line =>
  recurrenceLine(
    size,
    (k) => Math.min(k, 2),
    () => 1,
  );

/** The polynomial through values at the nodes. */
export function lagrangeLine(nodes: Float64Array): NodalLine & Required<Line> {
  const { length } = nodes;
  const basis = chebyshevLine(length);
  const coefficients = lu(lineMatrix(basis, nodes, 0)).solveMany(identityMatrix(length));
  return { ...nodal({ ...basis, coefficients }, nodes), coefficients };
}

/** Central differences on three of `count` even nodes. At the ends and between the nodes it takes six. */
export function differenceLine(count: number): NodalLine {
  const nodes = uniformNodes(count);
  const local = (width: number): Line => ({
    size: count,
    at(s, order) {
      const found = Array.from({ length: order + 1 }, (_, derivative) =>
        nearbyWeights(nodes, s, { count: width, derivative }),
      );
      return { first: found[0].first, rows: found.map(({ weights }) => weights) };
    },
  });
  const wide = nodal(local(6), nodes);
  const step = 2 / (count - 1);
  const stencils = [[0, 1, 0], [-0.5 / step, 0, 0.5 / step], [1, -2, 1].map((weight) => weight / step ** 2)];
  const matrices = stencils.map((stencil, order) =>
    denseMatrix(count, count, (i, j) =>
      i === 0 || i === count - 1 ? wide.derivative(order).data[i + j * count] : (stencil[j - i + 1] ?? 0),
    ),
  );
  return { ...wide, derivative: (order) => matrices[order] };
}
