import { type Field, type Quantity, type Sites } from "@rbf/core";
import { concatenate, indexRange } from "@rbf/linalg";
import { withTrueBending } from "../model/fourth-order.js";
import { withTrueDilatation } from "../model/mixed-elasticity.js";
import { withPoles } from "../point-sources/singular-parts.js";
import { pick } from "../spaces/space.js";
import type { Discretisation, Layout } from "./layout.js";

/** The coefficients, or one of their derivatives by time. A steady field ignores the time. */
export type Course = (time: number, derivative: number) => Float64Array;

/** Times that share one fit on each stencil. */
const pagesAtOnce = 24;

/** The sites grouped by time, in batches. */
function batchesOf(
  points: Float64Array,
  width: number,
  isTimed: boolean,
): { times: number[]; chosen: ArrayLike<number>; pageOf?: number[] }[] {
  const count = points.length / width;
  if (!isTimed) return [{ times: [NaN], chosen: indexRange(count) }];
  const byTime = new Map<number, number[]>();
  for (let i = 0; i < count; i++) {
    const time = points[(i + 1) * width - 1];
    if (!byTime.get(time)?.push(i)) byTime.set(time, [i]);
  }
  const groups = [...byTime];
  return Array.from({ length: Math.ceil(groups.length / pagesAtOnce) }, (_, batch) => {
    const part = groups.slice(batch * pagesAtOnce, (batch + 1) * pagesAtOnce);
    return {
      times: part.map(([time]) => time),
      chosen: part.flatMap(([, sites]) => sites),
      pageOf: part.flatMap(([, sites], page) => sites.map(() => page)),
    };
  });
}

function bodyField(
  { model, patches, spacing }: Discretisation,
  offsets: readonly number[],
  body: number,
  course: Course,
): Field {
  const { spaces, nodes } = patches[body];
  const { dimension, unknowns, problem } = model;
  const width = problem.coordinates.length;
  const values = (quantities: readonly Quantity[], { points, normals }: Sites): Float64Array[] => {
    const results = quantities.map(() => new Float64Array(points.length / width));
    const asked = quantities.map(({ name, derivative }, index) => ({
      index,
      derivative,
      k: unknowns.indexOf(name),
      rate: derivative[3],
    }));
    for (const { times, chosen, pageOf } of batchesOf(points, width, width > dimension)) {
      const sites = {
        points: pick(points, width, chosen, dimension),
        normals: normals && pick(normals, dimension, chosen),
      };
      for (const space of new Set(asked.map(({ k }) => spaces[k]))) {
        const own = asked.filter(({ k }) => spaces[k] === space);
        const functions = [...new Map(own.map(({ k, rate }) => [`${k} ${rate}`, { k, rate }])).values()];
        const pages = times.map((time) =>
          functions.map(({ k, rate }) => course(time, rate).subarray(offsets[k], offsets[k] + space.size)),
        );
        const wanted = own.map(({ k, rate, derivative }) => ({
          derivative,
          column: functions.findIndex((f) => f.k === k && f.rate === rate),
        }));
        space
          .values(pages, wanted, sites, pageOf)
          .forEach((column, d) => column.forEach((value, i) => (results[own[d].index][chosen[i]] = value)));
      }
    }
    return results;
  };
  return withTrueBending(
    model.extended,
    withTrueDilatation(
      model.extended,
      model.bodies[body].below,
      withPoles(problem, model.bodies[body], { values, spacing, nodes: nodes.points }),
    ),
  );
}

/** The function that coefficients stand for. It holds on to the spaces, and to nothing of the algebra. */
export function fieldOf(
  discretisation: Discretisation,
  { offsets }: Pick<Layout, "offsets">,
  course: Course,
  times?: Float64Array,
): Field {
  const { model, patches, spacing } = discretisation;
  const { bodies, dimension, problem } = model;
  const fields = patches.map((_, body) => bodyField(discretisation, offsets[body], body, course));
  if (fields.length === 1) return { ...fields[0], times };
  const width = problem.coordinates.length;
  const bodyAt = (point: Float64Array): number => {
    const holder = bodies.findIndex(({ shape }) => shape.encloses(point));
    const distances = holder < 0 ? bodies.map(({ shape }) => shape.nearestBoundary(point).distance) : [];
    return holder < 0 ? distances.indexOf(Math.min(...distances)) : holder;
  };
  return {
    spacing,
    times,
    nodes: concatenate(patches.map(({ nodes }) => nodes.points)),
    materials: bodies.map(({ shape, below }, body) => ({ domain: shape, below, field: fields[body] })),
    values(quantities, { points, normals }) {
      const holders = indexRange(points.length / width).map((i) =>
        bodyAt(points.subarray(i * width, i * width + dimension)),
      );
      const results = quantities.map(() => new Float64Array(holders.length));
      fields.forEach((field, body) => {
        const chosen = indexRange(holders.length).filter((i) => holders[i] === body);
        const sites = { points: pick(points, width, chosen), normals: normals && pick(normals, dimension, chosen) };
        field
          .values(quantities, sites)
          .forEach((column, d) => column.forEach((value, i) => (results[d][chosen[i]] = value)));
      });
      return results;
    },
  };
}
