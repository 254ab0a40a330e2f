import type { Request } from "@rbf/core";
import type { Cone } from "@rbf/geometry";
import { findSwitch } from "@rbf/numerics";
import { rescaled, scatter, type Scattered } from "../collocation/grading.js";
import type { Diagnosis } from "./estimate.js";
import type { Rung } from "./rung.js";

/** The shares of the tolerance that the corners together, and all the rest, are aimed at. In 3D, nodes cost too much to aim so low. */
const aim = 0.2;
/** With less growth than this, the ladder would creep. */
const leastGrowth = 1.3;

function cornerCones({ corners }: Diagnosis, tol: number): Cone[] {
  const allowed = (aim * tol) / Math.sqrt(corners.length);
  return corners
    .filter(({ error }) => error > allowed)
    .map(({ point, spacing, error, rate }) => ({
      point,
      spacing: spacing * Math.max(1e-4, (allowed / (2 * error)) ** (1 / rate)),
    }));
}

/** Cones that even out the indicator, just so far that its sum falls by `gain`, or that `room` nodes are used. */
function smoothCones(
  { neighbourhoods, stencil, scattered }: Rung,
  { indicator, corners }: Diagnosis,
  gain: number,
  room: number,
): Cone[] {
  const { dimension } = scattered.nodes[0];
  const own = indicator.slice();
  for (const i of corners.flatMap(({ nodes }) => nodes)) own[i] = 0;
  let first = 0;
  const places = neighbourhoods.flatMap((around) => {
    const { nodes, nodeOf } = around.cloud;
    const offset = (first += nodes.count) - nodes.count;
    return Array.from(nodes.spacings, (spacing, i) => {
      const near = around.around(i, [5, 12, 20][dimension - 1]);
      const level = Math.sqrt(near.reduce((sum, j) => sum + own[offset + nodeOf[j]] ** 2, 0) / near.length);
      return { spacing, level, point: nodes.points.subarray(i * dimension, (i + 1) * dimension) };
    });
  });
  const highest = places.reduce((most, { level }) => Math.max(most, level), 0);
  if (!(highest > 0) || gain >= 1) return [];
  const shrink = (level: number, depth: number): number =>
    Math.max(0.35, Math.min(1, ((highest * Math.exp(-depth)) / level) ** (1 / (stencil.degree + 1))));
  const total = places.reduce((sum, { level }) => sum + level, 0);
  const fallsShort = (depth: number): boolean => {
    let [left, count] = [0, 0];
    for (const { level } of places) {
      const factor = shrink(level, depth);
      left += level * factor ** (stencil.degree - 1);
      count += factor ** -dimension;
    }
    return left > gain * total && count < room;
  };
  const depth = findSwitch(fallsShort, 0, 24, 10);
  return places.flatMap(({ point, spacing, level }) =>
    shrink(level, depth) < 0.97 ? [{ point, spacing: spacing * shrink(level, depth) }] : [],
  );
}

/**
 * The nodes of the next rung, or nothing once `most` would be passed. Where the diagnosis has no error of its own,
 * every spacing shrinks, so that the change between the rungs can stand for it.
 */
export function refined(
  rung: Rung,
  diagnosis: Diagnosis | undefined,
  request: Request,
  most: number,
): Scattered | undefined {
  const { scattered, stencil, system } = rung;
  const { model } = system.discretisation;
  if (scattered.count * leastGrowth > most) return undefined;
  const { grading, spacing } = scattered;
  if (!diagnosis)
    return scatter(
      model,
      rescaled(grading, Math.min(2, most / scattered.count) ** (-1 / model.dimension)),
      request,
      2 * most,
    );

  const atCorners = cornerCones(diagnosis, request.tol);
  const wanted =
    diagnosis.rest === undefined ? 0.2 : ((model.dimension === 3 ? 1.5 : 1) * aim * request.tol) / diagnosis.rest;
  const gain = Math.max(2.5 ** -stencil.degree, Math.min(wanted, atCorners.length > 0 ? 1 : 0.5));
  const kept = grading.cones.filter(
    (cone) => spacing(cone.point) >= cone.spacing * (1 - 1e-9) && cone.spacing < grading.largest,
  );
  const even =
    diagnosis.rest === undefined
      ? rescaled({ ...grading, cones: kept }, model.dimension === 3 ? 1 / 1.15 : 1 / 1.3)
      : { ...grading, cones: kept };
  const room = Math.min(0.8 * most, (diagnosis.rest === undefined ? 3 : 8) * scattered.count);
  let next = scatter(
    model,
    { ...even, cones: [...even.cones, ...atCorners, ...smoothCones(rung, diagnosis, gain, room)] },
    request,
    2 * most,
  );
  for (let round = 0; round < 3 && next.count < leastGrowth * scattered.count; round++) {
    next = scatter(
      model,
      rescaled(next.grading, (next.count / (1.05 * leastGrowth * scattered.count)) ** (1 / model.dimension)),
      request,
      2 * most,
    );
  }
  return next;
}
