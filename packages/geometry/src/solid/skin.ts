import type { Point } from "@rbf/core";
import { BoxTree } from "../search/box-tree.js";
import { nearestOn, sagOf, siteOn, tangentsAt, type Facet } from "./facet.js";
import { along, cross, dot, minus, unit, type Vector } from "./vector.js";

export interface Strike {
  readonly facet: number;
  readonly distance: number;
  readonly s: number;
  readonly t: number;
}

/** Directions in no special position, for the inside test. */
const skewRays = [
  [0.5773, 0.3129, 0.7542],
  [-0.4211, 0.8377, 0.3477],
  [0.7919, -0.5387, 0.2877],
  [-0.2357, -0.4673, -0.8521],
].map(unit);

/** Facets that can be searched. Rays meet their flat triangles. */
export class Skin {
  readonly tree: BoxTree;
  readonly sags: Float64Array;
  /** For each facet, its first vertex and the edges from there. */
  private readonly flat: Float64Array;

  constructor(readonly facets: readonly Facet[]) {
    this.sags = Float64Array.from(facets, sagOf);
    this.flat = new Float64Array(9 * facets.length);
    const boxes = new Float64Array(6 * facets.length);
    facets.forEach(({ vertices }, i) => {
      const [a, b, c] = vertices.map(({ point }) => point);
      this.flat.set([...a, ...minus(b, a), ...minus(c, a)], 9 * i);
      for (let axis = 0; axis < 3; axis++) {
        const margin = this.sags[i] + 8 * Number.EPSILON * (Math.abs(a[axis]) + Math.abs(b[axis]) + Math.abs(c[axis]));
        boxes[6 * i + 2 * axis] = Math.min(a[axis], b[axis], c[axis]) - margin;
        boxes[6 * i + 2 * axis + 1] = Math.max(a[axis], b[axis], c[axis]) + margin;
      }
    });
    this.tree = new BoxTree(boxes, 3);
  }

  nearest(
    point: Point,
    reach = Infinity,
    among?: (facet: number) => boolean,
  ): { point: Vector; normal: Vector; facet: number; distance: number } | undefined {
    let best: Strike | undefined;
    this.tree.around(point, reach, (facet) => {
      const found =
        among?.(facet) === false ? undefined : nearestOn(this.facets[facet], point, reach + this.sags[facet]);
      if (found && found.distance <= reach) [best, reach] = [{ ...found, facet }, found.distance];
      return reach;
    });
    if (!best) return undefined;
    const { point: foot, normal } = siteOn(this.facets[best.facet], best.s, best.t);
    return { point: foot, normal, facet: best.facet, distance: reach };
  }

  /** Möller and Trumbore's test. `visit` gets each strike, 1 if it leads outwards and −1 if not, and returns the reach. */
  strikes(from: Point, direction: Point, reach: number, visit: (strike: Strike, sense: number) => number): void {
    const { flat } = this;
    const [dx, dy, dz] = [direction[0], direction[1], direction[2]];
    this.tree.alongRay(from, direction, reach, (facet) => {
      const k = 9 * facet;
      const px = dy * flat[k + 8] - dz * flat[k + 7];
      const py = dz * flat[k + 6] - dx * flat[k + 8];
      const pz = dx * flat[k + 7] - dy * flat[k + 6];
      const determinant = flat[k + 3] * px + flat[k + 4] * py + flat[k + 5] * pz;
      const ox = from[0] - flat[k];
      const oy = from[1] - flat[k + 1];
      const oz = from[2] - flat[k + 2];
      const s = (ox * px + oy * py + oz * pz) / determinant;
      if (!(s >= -1e-10 && s <= 1 + 1e-10)) return reach;
      const qx = oy * flat[k + 5] - oz * flat[k + 4];
      const qy = oz * flat[k + 3] - ox * flat[k + 5];
      const qz = ox * flat[k + 4] - oy * flat[k + 3];
      const t = (dx * qx + dy * qy + dz * qz) / determinant;
      const distance = (flat[k + 6] * qx + flat[k + 7] * qy + flat[k + 8] * qz) / determinant;
      if (t >= -1e-10 && s + t <= 1 + 1e-10 && distance > 0 && distance <= reach) {
        reach = visit({ facet, distance, s, t }, determinant < 0 ? 1 : -1);
      }
      return reach;
    });
  }

  cast(from: Point, direction: Point, sense: number, reach: number): Strike | undefined {
    let first: Strike | undefined;
    this.strikes(from, direction, reach, (strike, leads) => {
      if (leads === sense) [first, reach] = [strike, strike.distance];
      return reach;
    });
    return first;
  }

  /** The distance of a strike to the curved facet itself, by Newton's method. */
  sharpen(from: Point, direction: Point, { facet, distance, s, t }: Strike): number {
    let sharp = distance;
    for (let round = 0; this.facets[facet].patch && round < 4; round++) {
      const { point, first, second } = tangentsAt(this.facets[facet], s, t);
      const [miss, normal] = [minus(along(from, direction, sharp), point), cross(first, second)];
      const slope = dot(normal, direction);
      sharp -= dot(normal, miss) / slope;
      s += dot(cross(miss, second), direction) / slope;
      t += dot(cross(first, miss), direction) / slope;
    }
    return Math.abs(sharp - distance) <= 20 * this.sags[facet] ? sharp : distance;
  }

  /** How many times the flat triangles enclose a point. A ray through an edge or a vertex is dropped for another. */
  winding(point: Point): number {
    let turns = 0;
    for (const direction of skewRays) {
      let isClean = true;
      turns = 0;
      this.strikes(point, direction, Infinity, ({ s, t }, sense) => {
        turns += sense;
        isClean &&= Math.min(s, t, 1 - s - t) > 1e-9;
        return Infinity;
      });
      if (isClean) break;
    }
    return turns;
  }

  /** The facets that are not on the convex hull. Only they can come between two inner points. */
  obstacles(tolerance: number): Skin {
    const isOnHull = (facet: Facet, i: number): boolean => {
      const { point, normal } = siteOn(facet);
      const limit = dot(normal, point) + tolerance + this.sags[i];
      return !this.tree.anyBeyond(normal, limit, (j) =>
        this.facets[j].vertices.some((vertex) => dot(normal, vertex.point) > limit),
      );
    };
    return new Skin(this.facets.filter((facet, i) => !isOnHull(facet, i)));
  }
}
