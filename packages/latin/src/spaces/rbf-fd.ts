import { cloudOf, LocalSpace, Neighborhoods, type Operator } from "@rbf/collocation";
import { alongAxis, noDerivative, type Domain, type Spacing } from "@rbf/core";
import { asShape, scatterNodes, type NodeOptions } from "@rbf/geometry";
import { monomialCount, type Kernel } from "@rbf/kernels";
import { indexRange, sparseMatrix } from "@rbf/linalg";
import type { DiffusionSpace } from "./space.js";

export interface StencilOptions extends NodeOptions {
  /** Of the polynomials, 4 by default. */
  readonly degree?: number;
  readonly neighbors?: number;
  /** r⁵ by default. */
  readonly kernel?: Kernel;
  readonly epsilon?: number;
}

function addWeights(
  { width, columns, weights }: Operator,
  site: number,
  factor: number,
  add: (column: number, value: number) => void,
): void {
  for (let at = site * width; at < (site + 1) * width; at++) add((columns as Int32Array)[at], factor * weights[at]);
}

/** RBF-FD on scattered nodes. The flux lives at the nodes, and a wall that is not fixed has a ghost for its condition. */
export function rbfFdSpace(domain: Domain, spacing: number | Spacing, options: StencilOptions = {}): DiffusionSpace {
  const shape = asShape(domain);
  const nodes = scatterNodes(domain, spacing, options);
  const { dimension, count, points, boundary } = nodes;
  const {
    degree = 4,
    neighbors = 2 * monomialCount(degree, dimension) - Number(dimension === 1),
    kernel,
    epsilon,
  } = options;
  const own = (values: Float64Array, i: number): Float64Array => values.slice(i * dimension, (i + 1) * dimension);
  const walls = Array.from(boundary.pieces, (piece, node) => ({
    node,
    point: own(points, node),
    normal: own(boundary.normals, node),
    names: domain.pieces[piece].names,
  }));
  const axes = [0, 1, 2].slice(0, dimension);
  const everyNode = indexRange(count);

  const spaceWith = (hasGhost: readonly boolean[]): LocalSpace => {
    const cloud = cloudOf(
      shape,
      nodes,
      hasGhost.map((has) => (has ? { offset: 1 } : undefined)),
    );
    const size = Math.min(neighbors, cloud.count);
    return new LocalSpace(
      new Neighborhoods(cloud, size, options.tick),
      { dimension, degree, neighbors: size, kernel, epsilon },
      options.tick,
    );
  };
  return {
    operators(isFixed) {
      const space = spaceWith(walls.map((wall) => !isFixed(wall)));
      const { ghostOf, nodeOf } = space.neighborhoods.cloud;
      const places = { points, nodes: everyNode };
      const derivatives = space.operators(
        places,
        [1, 2].flatMap((order) => axes.map((axis) => alongAxis(axis, order))),
      );
      // The flux is known only at the nodes, so its divergence takes stencils without ghosts.
      const inner =
        space.size === count
          ? derivatives
          : spaceWith(walls.map(() => false)).operators(
              places,
              axes.map((axis) => alongAxis(axis, 1)),
            );
      return {
        dimension,
        nodes: space.homes,
        mass: new Float64Array(space.size).fill(1, 0, count),
        fluxPoints: points,
        weights: new Float64Array(count).fill(1),
        support: everyNode,
        gradient: sparseMatrix(count * dimension, space.size, (row, add) =>
          addWeights(derivatives[row % dimension], Math.floor(row / dimension), 1, add),
        ),
        balance: sparseMatrix(space.size, count * dimension, (i, add) => {
          for (const axis of axes) {
            if (i < count) addWeights(inner[axis], i, -1, (node, weight) => add(node * dimension + axis, weight));
            else add(nodeOf[i] * dimension + axis, walls[nodeOf[i]].normal[axis]);
          }
        }),
        laplacian: sparseMatrix(space.size, space.size, (i, add) => {
          for (const axis of axes) {
            if (i < count) addWeights(derivatives[dimension + axis], i, -1, add);
            else addWeights(derivatives[axis], nodeOf[i], walls[nodeOf[i]].normal[axis], add);
          }
        }),
        walls: walls.map((wall) => ({ ...wall, row: ghostOf[wall.node], weight: 1 })),
        interpolation(at, [x = 0, y = 0, z = 0] = noDerivative) {
          const [operator] = space.operators({ points: at }, [[x, y, z, 0]]);
          return sparseMatrix(at.length / dimension, space.size, (i, add) => addWeights(operator, i, 1, add));
        },
      };
    },
  };
}
