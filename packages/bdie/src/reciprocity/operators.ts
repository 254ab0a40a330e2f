// Dual reciprocity: the source b is interpolated by functions f with known particular solutions û, and the boundary
// elements take what is left. Whatever is linear in u then follows from u on the boundary and b at the nodes.
import type { Domain } from "@rbf/core";
import type { PolygonNodes } from "@rbf/geometry";
import {
  addScaled,
  denseMatrix,
  indexRange,
  lu,
  multiply,
  multiplyVector,
  transpose,
  type DenseMatrix,
} from "@rbf/linalg";
import { spaceOn } from "../problems/field.js";
import {
  convectiveLayer,
  gradientLayer,
  laplaceLayer,
  layerMatrices,
  verticesOf,
  type Layer,
  type Vertex,
} from "./layers.js";

export interface ReciprocityOptions {
  /** The functions that interpolate the source: 1 + r, or the multiquadric. */
  readonly kernel?: "linear" | "multiquadric";
  /** Of the multiquadric. By default 1 over the spacing. */
  readonly epsilon?: number;
  /** Where the slopes in the convection come from: local splines, or the basis above. */
  readonly gradient?: "local" | "global";
}

/** f, f′/r, û and û′/r, with Δû = f. */
type Radial = Record<"value" | "slope" | "particular" | "particularSlope", (r: number) => number>;

const linear = (length: number): Radial => ({
  value: (r) => 1 + r / length,
  slope: (r) => (r > 0 ? 1 / (r * length) : 0),
  particular: (r) => r * r * (1 / 4 + r / (9 * length)),
  particularSlope: (r) => 1 / 2 + r / (3 * length),
});

function multiquadric(c: number): Radial {
  const root = (r: number): number => Math.sqrt(r * r + c * c);
  return {
    value: root,
    slope: (r) => 1 / root(r),
    particular: (r) => ((4 * c * c + r * r) * root(r)) / 9 - (c ** 3 / 3) * Math.log(1 + root(r) / c),
    particularSlope: (r) => (root(r) ** 2 + root(r) * c + c * c) / (3 * (root(r) + c)),
  };
}

/** Some quantities as `onBoundary`·u + `onSource`·b. */
export interface Representation {
  readonly onBoundary: DenseMatrix;
  readonly onSource: DenseMatrix;
}

export interface Reciprocity {
  readonly nodes: PolygonNodes;
  readonly vertices: readonly Vertex[];
  /** u at the inner nodes. */
  readonly inner: Representation;
  /** At each vertex, the mean of the slopes along its two normals. */
  flux(): Representation;
  /** u at inner points, or for Laplace's operator its derivative along an axis. */
  at(points: Float64Array, axis?: number): Representation;
  /** The derivatives by x and y at all nodes, from the values there. */
  gradients(): DenseMatrix[];
}

/** With a `velocity` k, the operator is Δ − k·∇ in place of Δ. */
export function reciprocity(
  domain: Domain,
  nodes: PolygonNodes,
  { kernel: name, epsilon, gradient, velocity }: ReciprocityOptions & { readonly velocity?: readonly number[] },
  tick: () => void,
): Reciprocity {
  const { count, next } = nodes;
  const centred = (given: Float64Array): Float64Array => given.map((value, at) => value - nodes.points[at & 1]);
  const points = centred(nodes.points);
  const rim = points.subarray(0, 2 * next.length);
  const vertices = verticesOf(points, next);
  const length = Math.sqrt(domain.measure);
  const radial =
    name === "multiquadric" ? multiquadric(epsilon ? 1 / epsilon : length / Math.sqrt(count)) : linear(length);
  const layer = velocity ? convectiveLayer(velocity) : laplaceLayer(2 * domain.size);
  /** A row for each node's function, and a column for each site. */
  const table = (
    sites: Float64Array,
    entry: (r: number, dx: number, dy: number, site: number) => number,
  ): DenseMatrix => {
    tick();
    return denseMatrix(count, sites.length / 2, (k, i) => {
      const dx = sites[2 * i] - points[2 * k];
      const dy = sites[2 * i + 1] - points[2 * k + 1];
      return entry(Math.sqrt(dx * dx + dy * dy), dx, dy, i);
    });
  };
  const [kx, ky] = velocity ?? [0, 0];
  const fit = lu(table(points, (r, dx, dy) => radial.value(r) - (kx * dx + ky * dy) * radial.particularSlope(r)));
  const particularOnRim = table(rim, radial.particular);
  const represent = (onBoundary: DenseMatrix, particular: DenseMatrix): Representation => {
    addScaled(particular.data, -1, multiply(particularOnRim, onBoundary, { b: true }).data);
    return { onBoundary, onSource: transpose(fit.solveMany(particular)) };
  };

  const [h, g] = layerMatrices(vertices, rim, layer);
  // A constant has no flux, which gives the free terms.
  multiplyVector(h, new Float64Array(h.rows).fill(1)).forEach((sum, i) => (h.data[i + i * h.rows] -= sum));
  const toFlux = lu(g).solveMany(h);
  const extension = (sites: Float64Array, own: Layer): DenseMatrix => {
    const [double, single] = layerMatrices(vertices, sites, own);
    const extended = multiply(single, toFlux);
    addScaled(extended.data, -1, double.data);
    return extended;
  };
  const at: Reciprocity["at"] = (given, axis) => {
    const sites = centred(given);
    if (axis === undefined) return represent(extension(sites, layer), table(sites, radial.particular));
    return represent(
      extension(sites, gradientLayer(axis)),
      table(sites, (r, dx, dy) => (axis ? dy : dx) * radial.particularSlope(r)),
    );
  };
  const normals = vertices.map(({ edges: [a, b] }) => [
    (a.dy / a.length + b.dy / b.length) / 2,
    -(a.dx / a.length + b.dx / b.length) / 2,
  ]);

  const globalGradients = (): DenseMatrix[] => {
    const plain = velocity ? lu(table(points, radial.value)) : fit;
    return [0, 1].map((axis) =>
      transpose(plain.solveMany(table(points, (r, dx, dy) => (axis ? dy : dx) * radial.slope(r)))),
    );
  };
  const localGradients = (): DenseMatrix[] =>
    spaceOn(domain, nodes)
      .operators({ points: nodes.points, nodes: indexRange(count) }, [
        [1, 0, 0, 0],
        [0, 1, 0, 0],
      ])
      .map(({ width, columns = [], weights }) => {
        const matrix = denseMatrix(count, count);
        weights.forEach((weight, k) => (matrix.data[Math.floor(k / width) + columns[k] * count] = weight));
        return matrix;
      });
  return {
    nodes,
    vertices,
    at,
    inner: at(nodes.points.subarray(rim.length)),
    flux: () =>
      represent(
        toFlux,
        table(rim, (r, dx, dy, i) => (dx * normals[i][0] + dy * normals[i][1]) * radial.particularSlope(r)),
      ),
    gradients: gradient === "global" ? globalGradients : localGradients,
  };
}

/** Both ends of every edge, in the order of the vertices: first as the arriving edge sees it, then as the leaving one. */
export function vertexSites({ nodes, vertices }: Reciprocity): {
  points: Float64Array;
  normals: Float64Array;
  pieces: number[];
} {
  const { points, boundary } = nodes;
  return {
    points: Float64Array.from(vertices.flatMap((_, i) => [0, 1, 0, 1].map((axis) => points[2 * i + axis]))),
    normals: Float64Array.from(
      vertices.flatMap(({ edges }) => edges.flatMap(({ dx, dy, length }) => [dy / length, -dx / length])),
    ),
    pieces: vertices.flatMap(({ before }, i) => [boundary.pieces[before], boundary.pieces[i]]),
  };
}
