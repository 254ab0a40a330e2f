import { RbfError, type BoundaryQuadrature, type Spacing } from "@rbf/core";
import { seededRandom } from "@rbf/numerics";
import { GrowingTree } from "../search/growing-tree.js";
import type { Shape } from "../shape.js";

/** No node comes nearer to another than this share of the spacing. */
const clearance = 0.9;
const fans = 31;
/** From this many steps inside, one search for the boundary spares many steps their tests. */
const leastSteps = 6;

/** Evenly spread unit directions at a random attitude: 12 on the circle, 48 on the sphere. */
function fanOf(dimension: number, random: () => number): Float64Array {
  const phase = 2 * Math.PI * random();
  if (dimension === 2) {
    return new Float64Array(24).map((_, i) => (i % 2 ? Math.sin : Math.cos)(phase + (Math.PI * (i >> 1)) / 6));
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
  // For each node, the steps that led to it, and a distance within which there is no boundary.
  const [steps, open] = [0, 0].map(() => new Array<number>(onBoundary).fill(0));
  const [centre, direction, candidate] = [0, 1, 2].map(() => new Float64Array(dimension));
  const crowd = new Crowd(dimension);
  for (let i = 0; i < tree.count; i++) {
    if (tree.count > most) throw new RbfError("too-large", `This spacing needs more than ${most} nodes.`);
    if (i % 4096 === 0) tick?.();
    for (let axis = 0; axis < dimension; axis++) centre[axis] = tree.points[i * dimension + axis];
    const h = spacing(centre);
    spacings.push(h);
    let free = 0;
    crowd.clear();
    for (const j of tree.within(centre, (1 + clearance) * h, [])) {
      free = Math.max(free, open[j] - (1 + clearance) * h);
      if (j !== i) crowd.add(tree.points, j * dimension, centre, h);
    }
    if (free < 2 * h && steps[i] >= leastSteps) {
      free = open[i] = shape.nearestBoundary(centre).distance;
      if (free < 4 * h) steps[i] = 0;
    }
    const fan = choices[Math.floor(fans * random.uniform())];
    for (let at = 0; at < fan.length; at += dimension) {
      if (crowd.blocks(fan, at)) continue;
      let outward = 0;
      for (let axis = 0; axis < dimension; axis++) {
        direction[axis] = fan[at + axis];
        candidate[axis] = centre[axis] + h * direction[axis];
        outward += i < onBoundary ? direction[axis] * boundary.normals[i * dimension + axis] : -1;
      }
      if (outward > -0.4) continue;
      // The step reaches a little further, which keeps the node off a boundary that it would only just not cross.
      if (free < 2 * h && (!shape.encloses(candidate) || shape.cast(centre, direction, "out", 1.2 * h))) continue;
      steps.push(steps[i] + 1);
      open.push(Math.max(free, open[i]) - h);
      crowd.add(candidate, 0, centre, h);
      tree.add(candidate);
    }
  }
  return { points: tree.points.slice(0, tree.count * dimension), spacings: Float64Array.from(spacings) };
}

/** The nodes round one node, as offsets p in spacings. A unit step d comes too near where d·p > (1 + p² − clearance²) / 2. */
class Crowd {
  /** Three coordinates and that limit for each. */
  private readonly planes: number[] = [];
  private length = 0;

  constructor(private readonly dimension: number) {}

  clear(): void {
    this.length = 0;
  }

  add(points: Float64Array, at: number, centre: Float64Array, h: number): void {
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      const offset = axis < this.dimension ? (points[at + axis] - centre[axis]) / h : 0;
      this.planes[this.length++] = offset;
      squared += offset * offset;
    }
    this.planes[this.length++] = (1 + squared - clearance * clearance) / 2;
  }

  blocks(steps: Float64Array, at: number): boolean {
    const { planes } = this;
    const x = steps[at];
    const y = steps[at + 1];
    const z = this.dimension > 2 ? steps[at + 2] : 0;
    for (let k = this.length - 4; k >= 0; k -= 4)
      if (x * planes[k] + y * planes[k + 1] + z * planes[k + 2] > planes[k + 3]) return true;
    return false;
  }
}
