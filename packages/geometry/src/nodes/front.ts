import { RbfError, type BoundaryQuadrature, type Spacing } from "@rbf/core";
import { seededRandom } from "@rbf/numerics";
import { GrowingTree } from "../search/growing-tree.js";
import type { Shape } from "../shape.js";

/** No node comes nearer to another than this share of the spacing. */
const clearance = 0.9;
const fans = 31;

/** Evenly spread unit directions at a random attitude: 12 on the circle, 48 on the sphere. */
function fanOf(dimension: number, random: () => number): Float64Array {
  const phase = 2 * Math.PI * random();
  if (dimension === 2) {
    return Float64Array.from({ length: 24 }, (_, i) => (i % 2 ? Math.sin : Math.cos)(phase + (Math.PI * (i >> 1)) / 6));
  }
  const [tilt, spin] = [Math.acos(2 * random() - 1), 2 * Math.PI * random()];
  const directions = Array.from({ length: 48 }, (_, i) => {
    const height = 1 - (2 * i + 1) / 48;
    const [radius, angle] = [Math.sqrt(1 - height * height), phase + i * Math.PI * (3 - Math.sqrt(5))];
    const [a, y] = [radius * Math.cos(angle), radius * Math.sin(angle)];
    const x = a * Math.cos(tilt) + height * Math.sin(tilt);
    return [
      x * Math.cos(spin) - y * Math.sin(spin),
      x * Math.sin(spin) + y * Math.cos(spin),
      height * Math.cos(tilt) - a * Math.sin(tilt),
    ];
  });
  return Float64Array.from(directions.flat());
}

/** Fills a domain by a front that advances from the boundary nodes. It returns those and the inner nodes after them. */
export function advanceFront(
  shape: Shape,
  boundary: BoundaryQuadrature,
  spacing: Spacing,
  { seed, most, tick }: { seed: number; most: number; tick?: () => void },
): { points: Float64Array; spacings: Float64Array } {
  const { dimension } = shape;
  const random = seededRandom(seed);
  const choices = Array.from({ length: fans }, () => fanOf(dimension, () => random.uniform()));
  const tree = new GrowingTree(shape.bounds);
  const onBoundary = boundary.weights.length;
  for (let i = 0; i < onBoundary; i++) tree.add(boundary.points, i * dimension);

  const spacings: number[] = [];
  const [centre, direction, candidate] = [0, 1, 2].map(() => new Float64Array(dimension));
  for (let i = 0; i < tree.count; i++) {
    if (tree.count > most) throw new RbfError("too-large", `This spacing needs more than ${most} nodes.`);
    if (i % 4096 === 0) tick?.();
    for (let axis = 0; axis < dimension; axis++) centre[axis] = tree.points[i * dimension + axis];
    const h = spacing(centre);
    spacings.push(h);
    const near = tree.within(centre, (1 + clearance) * h, []);
    const fan = choices[Math.floor(fans * random.uniform())];
    for (let at = 0; at < fan.length; at += dimension) {
      let outward = 0;
      for (let axis = 0; axis < dimension; axis++) {
        direction[axis] = fan[at + axis];
        candidate[axis] = centre[axis] + h * direction[axis];
        outward += i < onBoundary ? direction[axis] * boundary.normals[i * dimension + axis] : -1;
      }
      if (outward > -0.4 || isCrowded(candidate, tree.points, near, clearance * h)) continue;
      // The step reaches a little further, which keeps the node off a boundary that it would only just not cross.
      if (!shape.encloses(candidate) || shape.cast(centre, direction, "out", 1.2 * h)) continue;
      near.push(tree.count);
      tree.add(candidate);
    }
  }
  return { points: tree.points.slice(0, tree.count * dimension), spacings: Float64Array.from(spacings) };
}

function isCrowded(point: Float64Array, points: Float64Array, near: readonly number[], radius: number): boolean {
  const dimension = point.length;
  for (let k = near.length - 1; k >= 0; k--) {
    let squared = 0;
    for (let axis = 0, at = near[k] * dimension; axis < dimension; axis++)
      squared += (points[at + axis] - point[axis]) ** 2;
    if (squared < radius * radius) return true;
  }
  return false;
}
