// Where the velocity jumps at a corner, as under a lid, the vorticity grows as 1/r. Near it the flow is that of Stokes,
// ψ = θ (a·r), which is taken out so that the elements see only what is bounded.
import { apply, constant, differentiateBy, multiply, subtract, variable } from "@rbf/core";
import type { Derivative, Domain, Expression, Field, Posed, Sites } from "@rbf/core";
import { asShape, type Corner } from "@rbf/geometry";
import { addScaled, maxNorm } from "@rbf/linalg";
import { conditionSampler, negated, sampler, type Condition } from "../problems/scalar.js";
import { latest } from "./transport.js";

/** For each piece of the boundary, the stream function and its slope along the normal. */
export interface Walls {
  readonly streams: readonly Condition[];
  readonly slips: readonly Condition[];
}

export interface CornerFlows {
  /** The corners at which the velocity jumps, and all those at which the vorticity is unbounded. */
  readonly jumping: readonly Corner[];
  readonly rough: readonly Corner[];
  /** For an unknown of the flow, or a derivative of one: its values at some points, as a function of time. */
  at(name: string, derivative: Derivative, points: Float64Array): (t: number) => Float64Array;
}

interface Wedge {
  /** θ X and θ Y, where X runs along the bisector. */
  readonly shapes: readonly Expression[];
  readonly bisector: readonly number[];
  /** Their amplitudes, and the largest speed on either side. */
  amplitudes(t: number): { values: number[]; speed: number };
}

function wedgeOf(domain: Domain, { streams, slips }: Walls, { point, angle, pieces }: Corner): Wedge {
  const normals = pieces.map(
    (piece) => domain.nearestBoundary(point, (other) => other === domain.pieces[piece]).normal,
  );
  const tangents = normals.map(([nx, ny]) => [-ny, nx]);
  const heading = Math.atan2(tangents[1][1], tangents[1][0]) + angle / 2;
  const [c, s] = [Math.cos(heading), Math.sin(heading)];
  const [dx, dy] = ["x", "y"].map((axis, k) => subtract(variable(axis), constant(point[k])));
  const mix = (a: number, b: number): Expression => subtract(multiply(constant(a), dx), multiply(constant(-b), dy));
  const local = [mix(c, s), mix(-s, c)];
  // Two sites on each edge, just before and just after the corner.
  const step = 1e-5 * domain.size;
  const sites = {
    points: Float64Array.from(
      [-2, -1, 1, 2].flatMap((k) => point.map((value, axis) => value + k * step * tangents[Number(k > 0)][axis])),
    ),
    normals: Float64Array.from([0, 0, 1, 1].flatMap((side) => normals[side])),
  };
  const [stream, slip] = [streams, slips].map((conditions) =>
    conditionSampler(
      conditions,
      sites,
      [0, 0, 1, 1].map((side) => pieces[side]),
    ),
  );
  return {
    shapes: local.map((coordinate) => multiply(apply("atan2", local[1], local[0]), coordinate)),
    bisector: [c, s],
    amplitudes(t) {
      const [values, slopes] = [stream(t).data, slip(t).data];
      const [before, after] = [0, 1].map((side) =>
        [0, 1].map(
          (axis) =>
            slopes[side + 1] * normals[side][axis] +
            ((values[2 * side + 1] - values[2 * side]) / step) * tangents[side][axis],
        ),
      );
      const [x, y] = [before[0] - after[0], before[1] - after[1]];
      return {
        values: [(c * x + s * y) / (angle - Math.sin(angle)), (c * y - s * x) / (angle + Math.sin(angle))],
        speed: Math.max(Math.hypot(...before), Math.hypot(...after)),
      };
    },
  };
}

const fromStream: Record<string, (stream: Expression) => Expression> = {
  stream: (stream) => stream,
  u: (stream) => differentiateBy(stream, [0, 1, 0, 0]),
  v: (stream) => negated(differentiateBy(stream, [1, 0, 0, 0])),
  vorticity: (stream) =>
    subtract(negated(differentiateBy(stream, [2, 0, 0, 0])), differentiateBy(stream, [0, 2, 0, 0])),
};

export function cornerFlows(domain: Domain, walls: Walls, time: Posed["time"], isWanted: boolean): CornerFlows {
  const shape = asShape(domain);
  const moments = time ? [0, 0.13, 0.41, 0.77, 1].map((share) => time[0] + share * (time[1] - time[0])) : [0];
  const rim = domain.boundaryQuadrature(() => domain.size / 10, 2);
  const slips = conditionSampler(walls.slips, rim, rim.pieces);
  const typical = Math.max(...moments.map((t) => maxNorm(slips(t).data)));
  const [wedges, jumping]: [Wedge[], Corner[]] = [[], []];
  for (const corner of shape.corners) {
    const wedge = wedgeOf(domain, walls, corner);
    const jumps = moments
      .map(wedge.amplitudes)
      .some(({ values, speed }) => Math.hypot(...values) > 0.02 * Math.max(speed, typical) && speed > 0);
    // θ has its cut behind the corner, which must not meet the domain.
    const behind = wedge.bisector.map((value) => -value);
    const isClear = !shape.cast(
      corner.point.map((value, axis) => value + 1e-6 * domain.size * behind[axis]),
      behind,
      "in",
    );
    if (jumps && isClear && isWanted && corner.pieces[0] !== corner.pieces[1]) wedges.push(wedge);
    if (jumps) jumping.push(corner);
  }
  const amplitudes = latest((t) => wedges.flatMap((wedge) => wedge.amplitudes(t).values));
  const span = time ? time[1] - time[0] : 1;
  return {
    jumping,
    rough: shape.corners.filter((corner) => jumping.includes(corner) || corner.angle > 1.18 * Math.PI),
    at(name, [x, y, , rate], points) {
      const columns = sampler(
        wedges.flatMap(({ shapes }) => shapes.map((e) => differentiateBy(fromStream[name](e), [x, y, 0, 0]))),
      )({ points });
      // At the corner itself they have no value.
      for (const column of columns) column.forEach((value, i) => (column[i] = Number.isFinite(value) ? value : 0));
      const sum = (t: number, order: number): Float64Array => {
        const total = new Float64Array(points.length / 2);
        if (order === 0) return columns.reduce((all, column, k) => addScaled(all, amplitudes(t)[k], column), total);
        const [before, after] = [Math.max(moments[0], t - 1e-4 * span), Math.min(moments[0] + span, t + 1e-4 * span)];
        return addScaled(
          addScaled(total, 1 / (after - before), sum(after, order - 1)),
          -1 / (after - before),
          sum(before, order - 1),
        );
      };
      return latest((t) => sum(t, rate));
    },
  };
}

/** The field of what is left when the corner flows are taken out, with those added back. */
export function withCornerFlows(regular: Field, corners: CornerFlows): Field {
  const width = regular.times ? 3 : 2;
  const add = (column: Float64Array, name: string, derivative: Derivative, { points }: Sites): Float64Array => {
    const byTime = new Map<number, number[]>();
    column.forEach((_, i) => {
      const t = regular.times ? points[3 * i + 2] : 0;
      if (!byTime.get(t)?.push(i)) byTime.set(t, [i]);
    });
    for (const [t, own] of byTime) {
      const places = new Float64Array(2 * own.length).map((_, at) => points[width * own[at >> 1] + (at & 1)]);
      corners
        .at(
          name,
          derivative,
          places,
        )(t)
        .forEach((value, k) => (column[own[k]] += value));
    }
    return column;
  };
  return {
    ...regular,
    values: (quantities, sites) =>
      regular
        .values(quantities, sites)
        .map((column, k) => add(column, quantities[k].name, quantities[k].derivative, sites)),
  };
}
