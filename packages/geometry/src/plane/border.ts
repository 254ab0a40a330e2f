import type { BoundaryPoint, Point } from "@rbf/core";
import { BoxTree } from "../search/box-tree.js";
import type { Hit } from "../shape.js";
import { curvatureOf, distanceBetween, jetOf, normalOf, pointOf, type Arc } from "./arc.js";
import { across, crossingOf, footOn, segmentsOf, type Segment } from "./segment.js";

export type Loop = readonly Arc[];

export function segmentsOfLoops(loops: readonly Loop[]): Segment[] {
  let piece = 0;
  return loops.flatMap((loop) => {
    const starts = loop.map((arc) => pointOf(arc, 0));
    return loop.flatMap((arc, i) => segmentsOf(arc, piece++, starts[i], starts[(i + 1) % loop.length]));
  });
}

/** Segments that can be searched. */
export class Border {
  readonly tree: BoxTree;

  constructor(readonly segments: readonly Segment[]) {
    const boxes = new Float64Array(4 * segments.length);
    segments.forEach(({ start, end }, i) => {
      for (let axis = 0; axis < 2; axis++) {
        const margin = 4 * Number.EPSILON * (Math.abs(start[axis]) + Math.abs(end[axis]));
        boxes[4 * i + 2 * axis] = Math.min(start[axis], end[axis]) - margin;
        boxes[4 * i + 2 * axis + 1] = Math.max(start[axis], end[axis]) + margin;
      }
    });
    this.tree = new BoxTree(boxes, 2);
  }

  /** How many times the loops run anticlockwise round a point. */
  winding(point: Point): number {
    const x = point[0];
    const y = point[1];
    let turns = 0;
    this.tree.overlapping([x, Infinity, y, y], 0, (i) => {
      const segment = this.segments[i];
      const { start, end } = segment;
      if (start[1] > y === end[1] > y) return;
      if (Math.min(start[0], end[0]) > x || across(segment, 1, y) > x) turns += end[1] > y ? 1 : -1;
    });
    return turns;
  }

  nearest(
    point: Point,
    reach = Infinity,
    among?: (piece: number) => boolean,
  ): (BoundaryPoint & { u: number }) | undefined {
    let best: Segment | undefined;
    let u = 0;
    this.tree.around(point, reach, (i) => {
      const segment = this.segments[i];
      if (among && !among(segment.piece)) return reach;
      const foot = footOn(segment, point);
      const distance = distanceBetween(jetOf(segment.arc, foot), point);
      if (distance <= reach) [best, u, reach] = [segment, foot, distance];
      return reach;
    });
    return (
      best && {
        point: pointOf(best.arc, u),
        normal: normalOf(best.arc, u),
        curvature: curvatureOf(jetOf(best.arc, u)),
        piece: best.piece,
        distance: reach,
        u,
      }
    );
  }

  cast(from: Point, direction: Point, sense: number, reach: number): Hit | undefined {
    let piece = -1;
    this.tree.alongRay(from, direction, reach, (i) => {
      const distance = crossingOf(this.segments[i], from, direction, sense);
      if (distance > 0 && distance <= reach) [piece, reach] = [this.segments[i].piece, distance];
      return reach;
    });
    return piece < 0 ? undefined : { distance: reach, piece };
  }

  /** The segments that are not on the convex hull. Only they can come between two inner points. */
  obstacles(tolerance: number): Border {
    const isOnHull = ({ arc, from, to, start, end }: Segment): boolean => {
      const length = distanceBetween(start, end);
      const beyond = (p: ArrayLike<number>): number =>
        ((p[0] - start[0]) * (end[1] - start[1]) - (p[1] - start[1]) * (end[0] - start[0])) / length;
      return (
        beyond(pointOf(arc, (from + to) / 2)) >= -tolerance &&
        this.segments.every((other) => beyond(other.start) <= tolerance)
      );
    };
    return new Border(this.segments.filter((segment) => !isOnHull(segment)));
  }
}
