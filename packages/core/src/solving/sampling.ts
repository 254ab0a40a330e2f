import { spacingFor, type Domain, type Piece, type Spacing } from "../domain.js";
import { invalid } from "../errors.js";
import { resolveSwitches } from "../formula/classify.js";
import { evaluateColumns, inputsOf, siteColumn, type Sites } from "../formula/compile.js";
import { isUnknown, usesVariable, type Expression, type Unknown } from "../formula/expression.js";
import { nearAxis } from "../problem/axial.js";
import type { Posed } from "../problem/types.js";
import type { Field, Material } from "./method.js";

/** Formulas of a field at sites that are known to lie in it. */
export function sample(problem: Posed, field: Field, given: readonly Expression[], sites: Sites): Float64Array[] {
  const formulas = given.map((formula) => nearAxis(problem, formula));
  const leaves = inputsOf(formulas).filter((e): e is Unknown => isUnknown(e) && e.args.length === 0);
  const count = sites.points.length / problem.coordinates.length;
  const columns = leaves.length > 0 && count > 0 ? field.values(leaves, sites) : leaves.map(() => new Float64Array(0));
  return evaluateColumns(
    formulas,
    count,
    (input) =>
      columns[leaves.findIndex((leaf) => leaf.key === input.key)] ?? siteColumn(input, problem.coordinates, sites),
  );
}

const materialsOf = (domain: Domain, field: Field): readonly Material[] =>
  field.materials ?? [{ domain, below: new Map(), field }];

/** Sites of space with a time after each point, where one is given. */
export function withTime({ points, normals }: Sites, dimension: number, time: number | undefined): Sites {
  if (time === undefined) return { points, normals };
  const timed = new Float64Array((points.length / dimension) * (dimension + 1)).fill(time);
  for (let i = 0; i < points.length; i++) timed[i + Math.floor(i / dimension)] = points[i];
  return { points: timed, normals };
}

/** Formulas of a field at any points: NaN outside, and for a normal off the boundary. */
export function sampleAnywhere(
  problem: Posed,
  field: Field,
  formulas: readonly Expression[],
  points: Float64Array,
): Float64Array[] {
  const { domain, time, coordinates } = problem;
  const width = coordinates.length;
  const pointAt = (i: number): Float64Array => points.subarray(i * width, (i + 1) * width);
  const results = formulas.map(() => new Float64Array(points.length / width).fill(NaN));
  const slack = time ? 1e-12 * (Math.abs(time[0]) + Math.abs(time[1])) : 0;
  let left = Array.from({ length: points.length / width }, (_, i) => i).filter((i) => {
    const t = points[(i + 1) * width - 1];
    return pointAt(i).every(Number.isFinite) && (!time || (t >= time[0] - slack && t <= time[1] + slack));
  });
  const needsNormal = formulas.some((formula) => usesVariable(formula, "nx", "ny", "nz"));

  for (const material of domain ? materialsOf(domain, field) : [{ domain, below: new Map(), field }]) {
    const [own, others]: number[][] = [[], []];
    for (const i of left) (material.domain?.contains(pointAt(i)) === false ? others : own).push(i);
    left = others;
    const chosen = new Float64Array(own.length * width);
    own.forEach((i, row) => chosen.set(pointAt(i), row * width));
    const normalAt = (i: number): readonly number[] => {
      const { distance, normal } = (domain as Domain).nearestBoundary(pointAt(i));
      return distance <= 1e-6 * (domain as Domain).size ? normal : normal.map(() => NaN);
    };
    const normals = needsNormal ? Float64Array.from(own.flatMap(normalAt)) : undefined;
    const resolved = formulas.map((formula) => resolveSwitches(formula, material.below));
    sample(problem, material.field, resolved, { points: chosen, normals }).forEach((column, k) =>
      own.forEach((i, row) => (results[k][i] = column[row])),
    );
  }
  return results;
}

/** One material's share of the place that a total or a peak is taken over. */
export interface Extent {
  readonly domain: Domain;
  /** For a part of the boundary, its pieces. */
  readonly among: ((piece: Piece) => boolean) | undefined;
  readonly spacing: Spacing;
  /** Each point stands for a ring about x = 0. */
  readonly isAxial?: boolean;
  readonly poles?: Field["poles"];
  values(sites: Sites): Float64Array;
}

export function extentsOf(
  problem: Posed,
  field: Field,
  formula: Expression,
  over: string | undefined,
  time: number | undefined,
): Extent[] {
  const { domain: whole, regions } = problem;
  if (!whole) throw invalid("total(...) and peak(...) need a domain.");
  const region = over === undefined ? undefined : regions.get(over);
  const among = over === undefined || region ? undefined : (piece: Piece) => piece.names.includes(over);
  if (!among && usesVariable(formula, "nx", "ny", "nz")) {
    throw invalid("The normal and dn(...) exist only on the boundary.", {
      remedy: "Name a part, as in total(dn(u), all).",
    });
  }
  const even = spacingFor(whole, whole.dimension === 1 ? 50 : 400);
  return materialsOf(whole, field).flatMap((material) => {
    const domain = region ? material.domain.within(region) : material.domain;
    if (!domain || (among && !domain.pieces.some(among))) return [];
    const resolved = resolveSwitches(formula, material.below);
    return {
      domain,
      among,
      poles: among ? undefined : material.field.poles?.filter((pole) => domain.contains(pole)),
      isAxial: problem.symmetry === "axial",
      spacing: (point) => Math.min(even, material.field.spacing?.(point) ?? even),
      values: (sites) => sample(problem, material.field, [resolved], withTime(sites, whole.dimension, time))[0],
    };
  });
}
