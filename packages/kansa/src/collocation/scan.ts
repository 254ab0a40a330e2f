import { type Model, type Residual } from "@rbf/collocation";
import {
  evaluateAt,
  inputsOf,
  narrowDataOf,
  resolveSwitches,
  sourceOf,
  termsOf,
  usesVariable,
  withAxisLimit,
  withTime,
  type Domain,
  type Expression,
  type Sites,
} from "@rbf/core";
import type { Cone, Shape } from "@rbf/geometry";
import { medianOf, ridgesOf, ripplesOf, summitOf } from "./profile.js";

const scanPoints = [4000, 40000, 110000];
/** Of the ridges of one formula, the highest are followed to their tops. */
const mostPeaks = 16;

/** The parts of formulas that are known before the solve and vary in space. */
function dataOf(
  { problem }: Model,
  residuals: readonly (Residual | undefined)[],
  further: readonly Expression[] = [],
): Expression[] {
  const parts = residuals.flatMap((residual) =>
    residual ? [sourceOf(residual.formula), ...termsOf(residual.formula).map(({ coefficient }) => coefficient)] : [],
  );
  // The terms in 1 / x of axial symmetry are no feature of the solution.
  const isGeometric = (part: Expression): boolean => withAxisLimit(problem, part) !== part;
  const isKnown = (input: Expression): boolean =>
    input.kind === "variable" &&
    (/^n[xyz]$/.test(input.name) || problem.coordinates.some((axis) => axis === input.name));
  const varying = [...parts, ...further].filter(
    (part) => usesVariable(part, "x", "y", "z") && inputsOf([part]).every(isKnown) && !isGeometric(part),
  );
  return [...new Map(varying.map((part) => [part.key, part])).values()].slice(0, 8);
}

function columnsOf(
  { problem: { time, coordinates }, dimension }: Model,
  data: readonly Expression[],
  sites: Sites,
): Float64Array[] {
  const at = (formulas: Expression[], share: number): Float64Array[] =>
    formulas.length === 0
      ? []
      : evaluateAt(formulas, coordinates, withTime(sites, dimension, time && time[0] + share * (time[1] - time[0])));
  const moving = data.filter((part) => usesVariable(part, "t"));
  return [...at([...data], 0), ...[0.25, 0.5, 0.75, 1].flatMap((share) => at(moving, share))];
}

function innerCones(model: Model, shape: Shape, data: readonly Expression[], spacing: number): Cone[] {
  const { dimension, bounds } = shape;
  const sides = bounds.from.map((low, axis) => bounds.to[axis] - low);
  const step = (sides.reduce((a, b) => a * b) / scanPoints[dimension - 1]) ** (1 / dimension);
  const reach = Math.ceil((0.7 * spacing) / step);
  if (data.length === 0 || reach < 2) return [];
  // The grid reaches beyond the bounds, so that a peak on the boundary has two sides.
  const counts = sides.map((side) => Math.ceil(side / step) + 2 * reach);
  const strides = counts.map((_, axis) => counts.slice(0, axis).reduce((a, b) => a * b, 1));
  const points = new Float64Array(dimension * counts.reduce((a, b) => a * b)).map((_, at) => {
    const axis = at % dimension;
    return bounds.from[axis] + ((Math.floor(at / dimension / strides[axis]) % counts[axis]) - reach + 0.5) * step;
  });
  const pointAt = (i: number): Float64Array => points.slice(i * dimension, (i + 1) * dimension);
  const along = Math.max(step, spacing / 4);
  const found = columnsOf(model, data, { points }).map((column, k) => {
    const ridges = ridgesOf(
      column,
      strides.map((stride) => reach * stride),
      (i) => shape.encloses(pointAt(i)),
    );
    // Nodes `along` apart can still step over a ridge. Once some are on it, refinement follows it.
    const level = ridges.length > 0 ? medianOf(column) : 0;
    const heightsAt = (at: Float64Array): Float64Array =>
      columnsOf(model, data, { points: at })[k].map((value) => Math.abs(value - level));
    const peaks: Float64Array[] = [];
    for (const i of ridges.toSorted((a, b) => Math.abs(column[b] - level) - Math.abs(column[a] - level))) {
      const point = pointAt(i);
      if (peaks.every((peak) => Math.hypot(...peak.map((v, axis) => v - point[axis])) > spacing / 2)) peaks.push(point);
      if (peaks.length === mostPeaks) break;
    }
    const summits = peaks.flatMap((peak) => summitOf(heightsAt, peak, along));
    // Evenly spaced nodes can take a short wave for a long one, or for none. Scattered ones cannot.
    const ripples = dimension === 1 ? ripplesOf(column, (1.5 * spacing) / step) : [];
    const waves = ripples.map(({ at, gap }) => ({ point: pointAt(at), spacing: (gap * step) / 2 }));
    const cones = [...summits.filter((cone) => cone.spacing < along / 2), ...waves];
    return { ridges, cones: cones.filter(({ point }) => shape.encloses(point)) };
  });
  return [
    ...[...new Set(found.flatMap(({ ridges }) => ridges))].map((i) => ({ point: pointAt(i), spacing: along })),
    ...found.flatMap(({ cones }) => cones),
  ];
}

function edgeCones(model: Model, body: number, spacing: number): Cone[] {
  const { shape, sides } = model.bodies[body];
  const data = [...new Set(sides)]
    .map((side) => ({ side, parts: dataOf(model, side.conditions) }))
    .filter(({ parts }) => parts.length > 0);
  if (shape.dimension !== 2 || data.length === 0) return [];
  const sites = shape.boundaryNodes(() => spacing / 20);
  const coneAt = (i: number, share: number): Cone => ({
    point: sites.points.slice(2 * i, 2 * i + 2),
    spacing: share * spacing,
  });
  return data.flatMap(({ side, parts }) => {
    const isOnSide = (i: number): boolean => sides[sites.pieces[i]] === side;
    const isWellOnSide = (i: number): boolean =>
      [-14, 14].every((step) => sites.pieces[i + step] === sites.pieces[i]) && isOnSide(i);
    return columnsOf(model, parts, sites).flatMap((column) => [
      ...ridgesOf(column, [14], isWellOnSide).map((i) => coneAt(i, 1 / 10)),
      ...ripplesOf(column, 30).flatMap(({ at, gap }) => (isOnSide(at) ? [coneAt(at, gap / 40)] : [])),
    ]);
  });
}

/**
 * Cones on features of the data that are narrower than `spacing`, such as a small source. Nodes could miss them
 * altogether, and then so would the estimate. The scan has about 200 points across a 2D domain.
 */
export function narrowFeatures(model: Model, spacing: number): Cone[] {
  const { problem } = model;
  const humps = narrowDataOf({ ...problem, domain: problem.domain as Domain }, spacing / 4);
  const atHumps = humps
    .filter(({ node }) => !model.bodies[0].below.has(node.key))
    .map(({ point, width }) => ({ point, spacing: width / 2 }));
  const scanned = model.bodies.flatMap(({ shape, equations, below, singular }, body) => {
    const data = dataOf(
      model,
      equations,
      model.problem.initial.map(({ value }) => resolveSwitches(value, below)),
    );
    const atSources = (singular?.roughAt ?? []).map((point) => ({
      point,
      spacing: spacing / (shape.dimension === 2 ? 8 : 3),
    }));
    // A source near the boundary has a mirror image just beyond it, which the nodes must resolve.
    const atImages = (singular?.points ?? [])
      .map((point) => shape.nearestBoundary(point))
      .map(({ point, distance }) => ({ point, spacing: distance / (shape.dimension === 2 ? 3 : 1.5) }))
      .filter((cone) => cone.spacing < 0.7 * spacing);
    return [...atSources, ...atImages, ...innerCones(model, shape, data, spacing), ...edgeCones(model, body, spacing)];
  });
  return [...atHumps, ...scanned];
}
