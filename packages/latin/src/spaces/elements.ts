// Mixed finite elements: u is linear in each cell, the flux is constant there, and the mass is lumped at the nodes.
import { invalid, type Domain, type Spacing } from "@rbf/core";
import { PointTree, triangulate, type NodeOptions } from "@rbf/geometry";
import { sparseMatrix } from "@rbf/linalg";
import { nearbyWeights } from "@rbf/numerics";
import { addRow, type DiffusionSpace, type Operators } from "./space.js";

/** `slopes` holds, for each cell and each axis, the derivative of each corner's hat function. */
function assemble(
  dimension: number,
  nodes: Float64Array,
  support: Int32Array,
  weights: Float64Array,
  slopes: Float64Array,
): Omit<Operators, "walls" | "interpolation"> {
  const [width, count] = [dimension + 1, nodes.length / dimension];
  const [mass, fluxPoints] = [new Float64Array(count), new Float64Array(weights.length * dimension)];
  const cornersAt = Array.from(mass, (): number[] => []);
  support.forEach((node, corner) => {
    const cell = Math.floor(corner / width);
    mass[node] += weights[cell] / width;
    cornersAt[node].push(corner);
    for (let axis = 0; axis < dimension; axis++)
      fluxPoints[cell * dimension + axis] += nodes[node * dimension + axis] / width;
  });
  const gradient = sparseMatrix(fluxPoints.length, count, (row, add) => {
    for (let k = 0; k < width; k++) add(support[Math.floor(row / dimension) * width + k], slopes[row * width + k]);
  });
  const balance = sparseMatrix(count, fluxPoints.length, (node, add) => {
    for (const corner of cornersAt[node]) {
      const cell = Math.floor(corner / width);
      for (let row = cell * dimension; row < (cell + 1) * dimension; row++)
        add(row, weights[cell] * slopes[row * width + (corner % width)]);
    }
  });
  return { dimension, nodes, mass, fluxPoints, weights, support, gradient, balance };
}

export interface LineOptions {
  /** Nodes at which the slope may jump. */
  readonly joints?: readonly number[];
  /** The names of the two ends. */
  readonly names?: readonly (readonly string[])[];
}

/** Elements between ascending nodes. The ends are called left and right. */
export function lineElements(
  given: ArrayLike<number>,
  { joints, names = [["left"], ["right"]] }: LineOptions = {},
): DiffusionSpace {
  const nodes = Float64Array.from(given);
  const lengths = nodes.slice(1).map((x, i) => x - nodes[i]);
  if (nodes.length < 2 || !lengths.every((length) => length > 0))
    throw invalid("A line needs two or more ascending nodes.");
  const support = new Int32Array(2 * lengths.length).map((_, at) => (at + 1) >> 1);
  const slopes = Float64Array.from(support, (_, at) => (at % 2 ? 1 : -1) / lengths[at >> 1]);
  const breaks = new Set(joints);
  const operators: Operators = {
    ...assemble(1, nodes, support, lengths, slopes),
    walls: [0, lengths.length].map((node, end) => ({
      node,
      row: node,
      weight: 1,
      point: nodes.slice(node, node + 1),
      normal: Float64Array.of(2 * end - 1),
      names: names[end],
    })),
    interpolation: (points, [derivative] = [0]) =>
      sparseMatrix(points.length, nodes.length, (i, add) => {
        // Slopes come from a cubic through the nodes, which keeps them of second order up to the ends.
        const { first, weights } = nearbyWeights(nodes, points[i], { count: derivative ? 4 : 2, derivative, breaks });
        weights.forEach((weight, k) => add(first + k, weight));
      }),
  };
  return { operators: () => operators };
}

/** Elements on the Delaunay triangles of scattered nodes. They conserve e exactly, which fronts need. */
export function triangleElements(domain: Domain, spacing: number | Spacing, options?: NodeOptions): DiffusionSpace {
  const cells = triangulate(domain, typeof spacing === "number" ? () => spacing : spacing, options);
  const { points, next, boundary } = cells.nodes;
  const support = cells.corners.filter((_, at) => at % 4 < 3);
  const [areas, slopes] = [new Float64Array(support.length / 3), new Float64Array(2 * support.length)];
  for (let cell = 0; cell < areas.length; cell++) {
    const [x, y] = [0, 1].map((axis) => [0, 1, 2].map((k) => points[2 * support[3 * cell + k] + axis]));
    const twice = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
    areas[cell] = twice / 2;
    for (let k = 0; k < 3; k++) {
      slopes[6 * cell + k] = (y[(k + 1) % 3] - y[(k + 2) % 3]) / twice;
      slopes[6 * cell + 3 + k] = (x[(k + 2) % 3] - x[(k + 1) % 3]) / twice;
    }
  }
  const parts = assemble(2, points, support, areas, slopes);
  const tree = new PointTree(parts.fluxPoints, 2);
  const [near, squared] = [new Int32Array(Math.min(12, areas.length)), new Float64Array(12)];
  const hat = (cell: number, k: number, point: Float64Array): number =>
    1 / 3 +
    slopes[6 * cell + k] * (point[0] - parts.fluxPoints[2 * cell]) +
    slopes[6 * cell + 3 + k] * (point[1] - parts.fluxPoints[2 * cell + 1]);
  /** The cell that holds a point, or that it is least outside of: the edges cut across a curved boundary. */
  const cellOf = (point: Float64Array): number => {
    tree.nearest(point, near, squared);
    const depth = (cell: number): number => Math.min(hat(cell, 0, point), hat(cell, 1, point), hat(cell, 2, point));
    return near.reduce((best, cell) => (depth(cell) > depth(best) ? cell : best));
  };
  const operators: Operators = {
    ...parts,
    walls: [...next].flatMap((to, from) => {
      const [dx, dy] = [0, 1].map((axis) => points[2 * to + axis] - points[2 * from + axis]);
      const length = Math.hypot(dx, dy);
      const [normal, { names }] = [Float64Array.of(dy / length, -dx / length), domain.pieces[boundary.pieces[from]]];
      return [from, to].map((node) => ({
        node,
        row: node,
        weight: length / 2,
        point: points.slice(2 * node, 2 * node + 2),
        normal,
        names,
      }));
    }),
    interpolation(at, [byX, byY] = [0, 0]) {
      if (byX + byY > 1)
        throw invalid("Linear elements have no second derivatives.", { remedy: "Use the space rbf-fd." });
      return sparseMatrix(at.length / 2, parts.mass.length, (i, add) => {
        const point = at.subarray(2 * i, 2 * i + 2);
        const cell = cellOf(point);
        if (byX + byY > 0) addRow(parts.gradient, 2 * cell + byY, 1, add);
        else for (let k = 0; k < 3; k++) add(support[3 * cell + k], hat(cell, k, point));
      });
    },
  };
  return { operators: () => operators };
}
