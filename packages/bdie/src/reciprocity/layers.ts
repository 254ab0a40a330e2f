// Linear boundary elements: C u + ∮ u q* − ∮ q u* = 0, for Laplace's operator or for Δ − k·∇ with a constant k.
import { cylinderK } from "@rbf/kernels";
import { denseMatrix, type DenseMatrix } from "@rbf/linalg";
import { gaussLegendre } from "@rbf/numerics";
import { edgeBetween, edgeGradients, edgeMoments, footingOn, type Edge } from "../integrals/edges.js";

/** ∫ w q* ds and then ∫ w u* ds, for the two linear shapes w of an edge. */
export type Layer = (edge: Edge, x: number, y: number) => readonly number[];

const overTurn = -1 / (2 * Math.PI);

/** u* = −ln(r / unit) / 2π. */
export const laplaceLayer =
  (unit: number): Layer =>
  (edge, x, y) => {
    const { double, single } = edgeMoments(footingOn(edge, x, y));
    const [half, factor] = [Math.log(edge.length / unit) / 2, overTurn * edge.length];
    return [
      overTurn * (double[0] - double[1]),
      overTurn * double[1],
      factor * (single[0] - single[1] + half),
      factor * (single[1] + half),
    ];
  };

/** The derivative of Laplace's layers by one coordinate of the source. */
export const gradientLayer =
  (axis: number): Layer =>
  (edge, x, y) => {
    const { double, single } = edgeGradients(edge, footingOn(edge, x, y));
    return [
      overTurn * double[0][axis],
      overTurn * double[1][axis],
      overTurn * single[0][axis],
      overTurn * single[1][axis],
    ];
  };

/** K₀ and K₁ times eˣ. */
function scaledK(x: number, out: Float64Array): void {
  if (x < 600) {
    cylinderK(x, out);
    out[0] *= Math.exp(x);
    out[1] *= Math.exp(x);
    return;
  }
  const [leading, z] = [Math.sqrt(Math.PI / 2 / x), 1 / (8 * x)];
  out[0] = leading * (1 - z + 4.5 * z * z);
  out[1] = leading * (1 + 3 * z - 7.5 * z * z);
}

/** u* = K₀(|k| r / 2) exp(−k·r / 2) / 2π. The two exponents are merged, so that neither overflows. */
export function convectiveLayer([kx, ky]: readonly number[]): Layer {
  const mu = Math.hypot(kx, ky) / 2;
  const bessel = new Float64Array(2);
  return (edge, x, y) => {
    const { dx, dy, length } = edge;
    const { along, depth } = footingOn(edge, x, y);
    const isNear = Math.hypot(along - 0.5, depth) < 3 || mu * length > 1;
    const { points, weights } = gaussLegendre(isNear ? 24 : 4);
    const across = (kx * dy - ky * dx) / length / 2;
    const sums = [0, 0, 0, 0];
    points.forEach((s, k) => {
      // This map crowds the points at both ends, where the source may lie.
      const t = isNear ? s ** 3 * (10 - 15 * s + 6 * s * s) : s;
      const [rx, ry] = [edge.x - x + t * dx, edge.y - y + t * dy];
      const r = Math.hypot(rx, ry);
      scaledK(mu * r, bessel);
      const weight =
        -overTurn *
        length *
        weights[k] *
        (isNear ? 30 * (s * (1 - s)) ** 2 : 1) *
        Math.exp(-(kx * rx + ky * ry) / 2 - mu * r);
      const double = weight * (across * bessel[0] - (mu * bessel[1] * depth * length) / r);
      sums[0] += (1 - t) * double;
      sums[1] += t * double;
      sums[2] += (1 - t) * weight * bessel[0];
      sums[3] += t * weight * bessel[0];
    });
    return sums;
  };
}

/** A vertex of the boundary, with the edges that arrive at it and leave it. */
export interface Vertex {
  readonly before: number;
  readonly after: number;
  readonly edges: readonly [Edge, Edge];
  /** The sine and cosine of the angle that the boundary turns through. */
  readonly sine: number;
  readonly cosine: number;
  /** The slopes along the two edges at the vertex, as nodes and their weights. */
  readonly slopes: readonly (readonly (readonly [node: number, weight: number])[])[];
}

export function verticesOf(points: Float64Array, next: Int32Array): Vertex[] {
  const previous = next.slice();
  next.forEach((j, i) => (previous[j] = i));
  const away = (steps: Int32Array, i: number, sign: number): [number, number][] => {
    const [j, k] = [steps[i], steps[steps[i]]];
    const [first, second] = [edgeBetween(points, i, j), edgeBetween(points, j, k)];
    const [a, b] = [first.length, second.length];
    const isStraight = Math.abs(first.dx * second.dy - first.dy * second.dx) < 1e-6 * a * b;
    const [near, far] = isStraight ? [(a + b) / (a * b), -a / (b * (a + b))] : [1 / a, 0];
    return [
      [i, -sign * (near + far)],
      [j, sign * near],
      [k, sign * far],
    ];
  };
  return Array.from(next, (after, i) => {
    const [a, b] = [edgeBetween(points, previous[i], i), edgeBetween(points, i, after)];
    const [sine, cosine] = [a.dx * b.dy - a.dy * b.dx, a.dx * b.dx + a.dy * b.dy].map((v) => v / a.length / b.length);
    return {
      before: previous[i],
      after,
      edges: [a, b],
      sine,
      cosine,
      slopes: [away(previous, i, -1), away(next, i, 1)],
    };
  });
}

/**
 * H and G without the free term, with a row for each source. A vertex has two fluxes. G acts on their mean, and their
 * difference, which the slopes along its edges fix, is part of H.
 */
export function layerMatrices(
  vertices: readonly Vertex[],
  sources: Float64Array,
  layer: Layer,
): [DenseMatrix, DenseMatrix] {
  const rows = sources.length / 2;
  const [h, g] = [0, 1].map(() => denseMatrix(rows, vertices.length));
  const lopsided = new Float64Array(g.data.length);
  vertices.forEach(({ after, edges }, from) => {
    for (let i = 0; i < rows; i++) {
      const entries = layer(edges[1], sources[2 * i], sources[2 * i + 1]);
      h.data[i + from * rows] += entries[0];
      h.data[i + after * rows] += entries[1];
      g.data[i + from * rows] += entries[2];
      g.data[i + after * rows] += entries[3];
      lopsided[i + from * rows] -= entries[2];
      lopsided[i + after * rows] += entries[3];
    }
  });
  vertices.forEach(({ sine, cosine, slopes }, j) => {
    for (const [node, weight] of Math.abs(sine) > 1e-9 ? slopes.flat() : []) {
      const share = (-weight * sine) / (2 * (1 + cosine));
      for (let i = 0; i < rows; i++) h.data[i + node * rows] -= share * lopsided[i + j * rows];
    }
  });
  return [h, g];
}
