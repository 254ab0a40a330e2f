// Quadrature on a bilinear cell. A triangle is a cell whose last two corners coincide, which makes its shapes linear.
import { gaussLegendre } from "@rbf/numerics";

/** The corners of the reference square, anticlockwise. */
export const referenceCorners = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
] as const;

/** Points of the reference square, as ξ, η and weight. */
export type ReferenceRule = Float64Array;

export function tensorRule(order: number): ReferenceRule {
  const { points, weights } = gaussLegendre(order);
  return Float64Array.from(
    [...points].flatMap((xi, i) => [...points].flatMap((eta, j) => [xi, eta, weights[i] * weights[j]])),
  );
}

/** Duffy's rule: a fan of triangles from a source in the square, whose Jacobians cancel a singularity 1/r there. */
export function duffyRule(order: number, [xi, eta]: readonly number[]): ReferenceRule {
  const square = tensorRule(order);
  const rule = referenceCorners.flatMap((corner, k) => {
    const [a, b] = [corner, referenceCorners[(k + 1) % 4]].map(([p, q]) => [p - xi, q - eta]);
    const area = a[0] * b[1] - a[1] * b[0];
    return Array.from({ length: area > 0 ? order * order : 0 }, (_, i) => {
      const [s, t, weight] = square.subarray(3 * i, 3 * i + 3);
      return [xi + s * (a[0] + t * (b[0] - a[0])), eta + s * (a[1] + t * (b[1] - a[1])), weight * s * area];
    });
  });
  return Float64Array.from(rule.flat());
}

/** A rule on one cell. Each point has four shape functions, and for each of them a gradient. */
interface CellRule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
  readonly shapes: Float64Array;
  readonly gradients: Float64Array;
}

/** `corners` holds x and y of the four corners. */
export function ruleOnCell(corners: ArrayLike<number>, reference: ReferenceRule): CellRule {
  const count = reference.length / 3;
  const all = new Float64Array(15 * count);
  const [points, weights] = [all.subarray(0, 2 * count), all.subarray(2 * count, 3 * count)];
  const [shapes, gradients] = [all.subarray(3 * count, 7 * count), all.subarray(7 * count)];
  const [byXi, byEta] = [
    [0, 0, 0, 0],
    [0, 0, 0, 0],
  ];
  for (let i = 0; i < count; i++) {
    const xi = reference[3 * i];
    const eta = reference[3 * i + 1];
    let xXi = 0;
    let yXi = 0;
    let xEta = 0;
    let yEta = 0;
    for (let k = 0; k < 4; k++) {
      const isRight = k === 1 || k === 2;
      const first = isRight ? xi : 1 - xi;
      const second = k > 1 ? eta : 1 - eta;
      shapes[4 * i + k] = first * second;
      byXi[k] = isRight ? second : -second;
      byEta[k] = k > 1 ? first : -first;
      points[2 * i] += first * second * corners[2 * k];
      points[2 * i + 1] += first * second * corners[2 * k + 1];
      xXi += byXi[k] * corners[2 * k];
      yXi += byXi[k] * corners[2 * k + 1];
      xEta += byEta[k] * corners[2 * k];
      yEta += byEta[k] * corners[2 * k + 1];
    }
    const jacobian = xXi * yEta - yXi * xEta;
    weights[i] = reference[3 * i + 2] * jacobian;
    for (let k = 0; k < 4; k++) {
      gradients[8 * i + 2 * k] = (byXi[k] * yEta - byEta[k] * yXi) / jacobian;
      gradients[8 * i + 2 * k + 1] = (byEta[k] * xXi - byXi[k] * xEta) / jacobian;
    }
  }
  return { points, weights, shapes, gradients };
}

export function cornersOf(points: Float64Array, corners: Int32Array, cell: number): Float64Array {
  return new Float64Array(8).map((_, at) => points[2 * corners[4 * cell + (at >> 1)] + (at & 1)]);
}

/** The centre of a cell, the radius of the circle about it that holds the cell, and its slenderness: 1 for a square. */
export function outlineOf(c: ArrayLike<number>): { x: number; y: number; radius: number; slenderness: number } {
  const count = c[4] === c[6] && c[5] === c[7] ? 3 : 4;
  const own = [0, 2, 4, 6].slice(0, count);
  const [x, y] = [0, 1].map((axis) => own.reduce((sum, at) => sum + c[at + axis], 0) / count);
  const radius = Math.max(...own.map((at) => Math.hypot(c[at] - x, c[at + 1] - y)));
  const area = ((c[4] - c[0]) * (c[7] - c[3]) - (c[5] - c[1]) * (c[6] - c[2])) / 2;
  return { x, y, radius, slenderness: (2 * radius ** 2) / area };
}

/** The gradient of the bilinear interpolant of nodal values at the centre of each cell. */
export function cellGradients(
  { nodes, corners }: { nodes: { points: Float64Array }; corners: Int32Array },
  values: ArrayLike<number>,
): { centres: Float64Array; gradients: Float64Array } {
  const [centres, gradients] = [0, 1].map(() => new Float64Array(corners.length / 2));
  for (let cell = 0; cell < corners.length / 4; cell++) {
    const rule = ruleOnCell(cornersOf(nodes.points, corners, cell), Float64Array.of(0.5, 0.5, 1));
    centres.set(rule.points, 2 * cell);
    rule.gradients.forEach(
      (slope, at) => (gradients[2 * cell + (at & 1)] += slope * values[corners[4 * cell + (at >> 1)]]),
    );
  }
  return { centres, gradients };
}
