// Origin intensity factors: what stands in for a source's value and flux at its own node.
import type { BoundaryNodes } from "@rbf/geometry";
import { cylinderK, eulerGamma, fundamentalSolution } from "@rbf/kernels";
import { concatenate, denseMatrix, dot, leastSquares, multiplyVector, type DenseMatrix } from "@rbf/linalg";
import { along, gradientParts, type Frame } from "../bases/basis.js";
import { kernelTables } from "../bases/radial.js";

/** The lattice sum of 1/r on a triangular lattice of unit cells, less its integral. */
const triangularConstant = 3.921;

/** Laplace's factor for a node that stands for this much of a flat boundary. Lengths are in the frame's unit. */
export const flatIntensity = (dimension: number, measure: number): number =>
  dimension === 2
    ? -Math.log(measure / (2 * Math.PI)) / (2 * Math.PI)
    : triangularConstant / (4 * Math.PI * Math.sqrt(measure));

/** The limit at r = 0 of the shifted fundamental solution less Laplace's. */
export function shiftCorrection(dimension: number, shift: number): number {
  const rate = Math.sqrt(Math.abs(shift));
  if (dimension === 3) return shift > 0 ? -rate / (4 * Math.PI) : 0;
  return shift === 0 ? 0 : -(Math.log(rate / 2) + eulerGamma) / (2 * Math.PI);
}

/** Below this μh the lattice sums are long, and their expansions take over. */
const fine = { 2: 0.05, 3: 0.7 };
/** Of z² in the expansions: −ζ(3)/8π³ in 2D, and in 3D −Z(−1/2)/8π for the triangular lattice's zeta function Z. */
const secondOrder = { 2: -0.004846, 3: 0.00834 };

/** The factor that makes a row sum exact on a flat, even boundary. It stays positive however large the shift. */
export function latticeIntensity(dimension: 2 | 3, measure: number, shift: number): number {
  const step = dimension === 2 ? measure : Math.sqrt(measure);
  const unit = dimension === 2 ? 1 : 1 / step;
  const z = Math.sqrt(Math.max(0, shift)) * step;
  if (z < fine[dimension])
    return (
      flatIntensity(dimension, measure) + shiftCorrection(dimension, shift) + unit * secondOrder[dimension] * z * z
    );
  let sum = 0;
  if (dimension === 2) {
    const pair = new Float64Array(2);
    for (let j = 1; j * z < 25; j++) sum += (cylinderK(j * z, pair), pair[0] / Math.PI);
  } else {
    const side = Math.sqrt(2 / Math.sqrt(3));
    for (let i = 1; i * z < 14; i++) {
      for (let j = 0; (i + j) * z < 14; j++) {
        const r = side * Math.sqrt(i * i + i * j + j * j);
        sum += (6 * Math.exp(-z * r)) / (4 * Math.PI * r);
      }
    }
  }
  return unit * (1 / (2 * z) - sum);
}

/** Laplace's fluxes at the nodes, with the diagonal that lets no net flux out of any source: subtract and add back. */
export function laplaceFluxes(frame: Frame, { points, normals, weights }: BoundaryNodes): DenseMatrix {
  const { dimension } = frame;
  const count = weights.length;
  const derivatives = gradientParts(dimension).map(({ derivative }) => derivative);
  const slopes = kernelTables(fundamentalSolution(dimension, 0), frame, points, derivatives, points);
  const fluxes = denseMatrix(count, count, (i, j) => {
    let sum = 0;
    for (let axis = 0; axis < dimension; axis++)
      sum += normals[i * dimension + axis] * slopes[axis].data[j + i * count];
    return sum;
  });
  for (let j = 0; j < count; j++)
    fluxes.data[j + j * count] = -dot(weights, fluxes.data.subarray(j * count, (j + 1) * count)) / weights[j];
  return fluxes;
}

/** Laplace's factors by inverse interpolation: those with which the sources best give back x, y and z. */
export function interpolatedIntensities(
  frame: Frame,
  nodes: BoundaryNodes,
  fluxes: DenseMatrix,
  deep: Float64Array,
): Float64Array {
  const { dimension } = frame;
  const count = nodes.weights.length;
  const valuesAt = (points: Float64Array): DenseMatrix =>
    kernelTables(fundamentalSolution(dimension, 0), frame, nodes.points, [along()], points)[0];
  const [atNodes, inside] = [valuesAt(nodes.points), valuesAt(deep)];
  const entry = (i: number, j: number): number => (i < count ? fluxes.data[i + j * count] : 1 / frame.length);
  const factors = leastSquares(denseMatrix(count + 1, count, entry), { damping: 1e-13 });
  const [above, below] = [new Float64Array(count), new Float64Array(count)];
  for (let axis = 0; axis < dimension; axis++) {
    const strengths = factors.solve(concatenate([nodes.normals.filter((_, i) => i % dimension === axis), [0]]));
    const level = deep[axis] - dot(inside.data, strengths);
    multiplyVector(atNodes, strengths).forEach((others, i) => {
      above[i] += strengths[i] * (nodes.points[i * dimension + axis] - level - others);
      below[i] += strengths[i] ** 2;
    });
  }
  return above.map((value, i) => value / below[i]);
}
