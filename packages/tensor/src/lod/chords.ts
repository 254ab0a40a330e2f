// A curved domain, chord by chord: each chord has the lattice points on it, and its two crossings of the boundary.
import { RbfError, type Domain, type Field } from "@rbf/core";
import { asShape, PointTree } from "@rbf/geometry";
import { monomialCount, StencilInterpolation } from "@rbf/kernels";
import { indexRange } from "@rbf/linalg";
import type { Course } from "../blocks/field.js";
import { lattice } from "../lines/line.js";
import type { LineGrid, Sheaf } from "./grid.js";
import type { LineDerivatives } from "./line-operators.js";

/** A node nearer to the boundary than this many spacings is left out. */
const margin = 0.3;

/** Interpolation on the nearest nodes. Crossings that nearly coincide count once. */
function scatteredFields(points: Float64Array, dimension: number, spacing: number): LineGrid["field"] {
  const pointAt = (data: Float64Array, i: number, width = dimension): Float64Array =>
    data.subarray(i * width, i * width + dimension);
  const whole = new PointTree(points, dimension);
  const kept = Array.from({ length: points.length / dimension }, (_, i) => i).filter((i) =>
    whole.within(pointAt(points, i), 0.1 * spacing).every((j) => j >= i),
  );
  const nodes = Float64Array.from(kept.flatMap((i) => [...pointAt(points, i)]));
  const tree = new PointTree(nodes, dimension);
  const degree = [4, 3, 2, 1].find((own) => 2 * monomialCount(own, dimension) <= kept.length) ?? 1;
  const size = Math.min(kept.length, 2 * monomialCount(degree, dimension));

  return (course: Course, times): Field => ({
    times,
    nodes,
    spacing: () => spacing,
    values(quantities, sites) {
      const count = sites.points.length / (dimension + 1);
      const at = sites.points.filter((_, k) => k % (dimension + 1) < dimension);
      const members = new Int32Array(count * size);
      for (let i = 0; i < count; i++) tree.nearest(pointAt(at, i), members.subarray(i * size, (i + 1) * size));
      const which = indexRange(count);
      const weights = new StencilInterpolation({ points: nodes, size, members }, { dimension, degree }).weights(
        which,
        quantities.map(({ derivative }) => derivative.slice(0, dimension)),
        at,
      );
      return quantities.map(({ derivative }, q) => {
        let held: { time: number; values: Float64Array } | undefined;
        return Float64Array.from(which, (i) => {
          const time = sites.points[i * (dimension + 1) + dimension];
          if (held?.time !== time) held = { time, values: course(time, derivative[3]) };
          let sum = 0;
          for (let k = i * size; k < (i + 1) * size; k++) sum += weights[q][k] * held.values[kept[members[k]]];
          return sum;
        });
      });
    },
  });
}

export function chordGrid(
  domain: Domain,
  intervals: number,
  operator: (nodes: Float64Array, spacing: number) => LineDerivatives,
): LineGrid {
  const shape = asShape(domain);
  const {
    dimension,
    bounds: { from, to },
  } = domain;
  const steps = from.map((low, axis) => (to[axis] - low) / intervals);
  const spacing = Math.min(...steps);
  const placeOf = (cell: readonly number[]): number[] => cell.map((i, axis) => from[axis] + i * steps[axis]);
  const cells = lattice(steps.map(() => Array.from({ length: intervals + 1 }, (_, i) => i))).filter(
    (cell) => domain.contains(placeOf(cell)) && domain.nearestBoundary(placeOf(cell)).distance > margin * spacing,
  );
  if (cells.length === 0)
    throw new RbfError("not-converged", "No node of the lattice lies inside so thin a domain.", {
      remedy: "Use rbf-fd.",
    });
  const places = cells.map(placeOf);
  const pieces = cells.map(() => -1);

  const crossing = (node: number, axis: number, sense: number): number => {
    const hit = shape.cast(
      places[node],
      from.map((_, k) => (k === axis ? sense : 0)),
      "out",
    );
    if (!hit)
      throw new RbfError("not-converged", "A line of the lattice does not meet the boundary.", {
        remedy: "Use rbf-fd.",
      });
    pieces.push(hit.piece);
    return places.push(places[node].map((value, k) => (k === axis ? value + sense * hit.distance : value))) - 1;
  };
  const axes = steps.map((step, axis) => {
    const rows = new Map<string, number[]>();
    cells.forEach((cell, node) => {
      const key = cell.filter((_, k) => k !== axis).join();
      rows.set(key, [...(rows.get(key) ?? []), node]);
    });
    const chords: Sheaf[] = [];
    for (let row of rows.values()) {
      while (row.length > 0) {
        const [start, end] = [-1, 1].map((sense) => crossing(row[0], axis, sense));
        const inner = row.filter((node, k) => k === 0 || places[node][axis] < places[end][axis]);
        const line = Int32Array.of(start, ...inner, end);
        chords.push({
          ...operator(
            Float64Array.from(line, (node) => places[node][axis] - places[start][axis]),
            step,
          ),
          lines: [line],
        });
        row = row.slice(inner.length);
      }
    }
    return chords;
  });
  const points = Float64Array.from(places.flat());
  return {
    count: places.length,
    points,
    pieces: Int32Array.from(pieces),
    axes,
    field: scatteredFields(points, dimension, spacing),
  };
}
