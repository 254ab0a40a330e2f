import { checkSchema, invalid, RbfError, suggestName, type Warning } from "@rbf/core";
import { rootMeanSquare } from "./choose.js";
import { flatPoints } from "./data/input.js";
import type { Prepared } from "./data/prepare.js";
import { allIndices, gather, valueRange } from "./data/samples.js";
import { evaluateParts } from "./evaluate.js";
import { leftOut, surfaceMaker, type Plan } from "./plan.js";
import { readModel, writeModel } from "./saved.js";
import type { Expansion, Setting } from "./surfaces/expansion.js";
import type { Surface } from "./surfaces/surface.js";
import type { Bounds, CrossValidation, EvaluateOptions, Evaluation, Interpolant, Settings } from "./types.js";
import { rounded, warn } from "./warnings.js";

/** The columns that share their sites and their setting, as plain data. */
export interface Part extends Prepared {
  readonly plan: Plan;
  readonly setting: Setting;
  readonly expansions: readonly Expansion[];
}

export interface LivePart {
  readonly part: Part;
  readonly surface: Surface;
}

interface Header {
  readonly dimension: number;
  readonly columns: readonly string[];
  readonly bounds: Bounds;
  readonly isPerSite: boolean;
  readonly warnings: readonly Warning[];
  readonly notes?: unknown;
}

/** A local fit reports its cross-validation on this many sites. */
const reportedSites = 2000;
const mostGridPoints = 1e8;

function settingsOf({ plan, setting, rows }: Part, isPerSite: boolean): Settings {
  return {
    method: plan.route,
    kernel: setting.kernel.name,
    epsilon: setting.epsilon,
    degree: setting.degree,
    smoothing: isPerSite ? "per site" : setting.smoothing,
    ...(plan.route === "neighbors" && { neighbors: plan.size }),
    sites: rows.length,
  };
}

function crossValidations({ part, surface }: LivePart, names: readonly string[]): CrossValidation[] {
  const some = leftOut(part.plan, part.rows.length, reportedSites).sort((a, b) => part.rows[a] - part.rows[b]);
  const errors = part.samples.count > 1 ? surface.leaveOut(some) : new Float64Array(part.columns.length).fill(NaN);
  return part.columns.map((column, c) => {
    const residuals = errors.filter((_, at) => at % part.columns.length === c);
    const rms = rootMeanSquare(residuals);
    const [low, high] = valueRange(part.samples, c);
    const warnings: Warning[] = [];
    if (rms > (high - low) / 2 + 1e-9 * Math.abs(high)) {
      const message = `Left-out values of "${names[column]}" are missed by ${rounded(rms)} (rms), while the data span only ${rounded(high - low)}: the fit says little between the sites.`;
      warn(warnings, "poor-prediction", message, "Leave the kernel to be chosen, or set `smoothing` to auto.");
    }
    const max = residuals.reduce((most, error) => (Math.abs(error) > most ? Math.abs(error) : most), 0 * rms);
    return { rms, max, rows: some.map((i) => part.rows[i]), residuals, warnings };
  });
}

function gridPoints(
  counts: readonly number[],
  { from, to }: Bounds,
  dimension: number,
): { axes: Float64Array[]; points: Float64Array } {
  checkSchema({ type: "list", length: dimension, of: { type: "integer", min: 1 } }, counts, ["grid"]);
  for (const [name, corner] of Object.entries({ from, to }))
    checkSchema({ type: "list", length: dimension, of: { type: "number" } }, corner, [name]);
  const total = counts.reduce((product, count) => product * count);
  if (total > mostGridPoints)
    throw new RbfError("too-large", `A grid of ${total} points is beyond the limit of ${mostGridPoints}.`);
  const axes = counts.map((count, axis) =>
    Float64Array.from({ length: count }, (_, k) => {
      const share = count > 1 ? k / (count - 1) : 0.5;
      return share === 1 ? to[axis] : from[axis] + share * (to[axis] - from[axis]);
    }),
  );
  const points = new Float64Array(total * dimension);
  for (let i = 0; i < total; i++) {
    for (let axis = 0, rest = i; axis < dimension; rest = Math.floor(rest / counts[axis++]))
      points[i * dimension + axis] = axes[axis][rest % counts[axis]];
  }
  return { axes, points };
}

export function interpolantOf(header: Header, parts: readonly LivePart[]): Interpolant {
  const { dimension, columns, bounds } = header;
  const warnings = [...header.warnings];
  const owners = columns.map((_, column) => parts[parts.findIndex(({ part }) => part.columns.includes(column))]);
  const placeOf = (column: number): number => owners[column].part.columns.indexOf(column);
  const facts = columns.map((name, column) => ({
    name,
    range: valueRange(owners[column].part.samples, placeOf(column)),
  }));
  const validated = new Map<LivePart, CrossValidation[]>();

  const indexOf = (column: string | number = 0): number => {
    const index = typeof column === "number" ? column : columns.indexOf(column);
    if (owners[index]) return index;
    throw invalid(`There is no column ${JSON.stringify(column)}.`, { remedy: suggestName(String(column), columns) });
  };
  const one = (
    point: ArrayLike<number> | number,
    column: string | number | undefined,
    key: "values" | "gradients" | "hessians",
  ): number[] => {
    const index = indexOf(column);
    const flat = flatPoints([typeof point === "number" ? [point] : point], dimension, "point");
    const result = evaluateParts([owners[index]], facts, flat, dimension, { [key]: true });
    warnings.push(...result.warnings.filter(({ code }) => !warnings.some((other) => other.code === code)));
    return [...(result[key]?.[index] ?? [])];
  };
  const evaluate = (points: Float64Array, options: EvaluateOptions): Evaluation =>
    evaluateParts(parts, facts, points, dimension, options);

  return {
    dimension,
    columns,
    bounds,
    warnings,
    notes: header.notes,
    settings: owners.map(({ part }) => settingsOf(part, header.isPerSite)),
    at: (point, column) => one(point, column, "values")[0],
    gradientAt: (point, column) => one(point, column, "gradients"),
    hessianAt(point, column) {
      const entries = one(point, column, "hessians");
      return Array.from({ length: dimension }, (_, row) => entries.slice(row * dimension, (row + 1) * dimension));
    },
    evaluate: (points, options = {}) => evaluate(flatPoints(points, dimension, "points"), options),
    grid(counts, options = {}) {
      const grid = gridPoints(counts, { from: options.from ?? bounds.from, to: options.to ?? bounds.to }, dimension);
      return { ...grid, ...evaluate(grid.points, options) };
    },
    crossValidation(column) {
      const index = indexOf(column);
      const all = validated.get(owners[index]) ?? crossValidations(owners[index], columns);
      validated.set(owners[index], all);
      return all[placeOf(index)];
    },
    sites(column) {
      const { sites, rows } = owners[indexOf(column)].part;
      return gather(
        sites,
        dimension,
        allIndices(rows.length).sort((a, b) => rows[a] - rows[b]),
      );
    },
    save: (notes = header.notes) => writeModel({ header: { ...header, notes }, parts: parts.map(({ part }) => part) }),
  };
}

/** Opens the text that `save` gave. Nothing is solved again. */
export function openInterpolant(text: string): Interpolant {
  const { header, parts } = readModel(text) as { header: Header; parts: Part[] };
  const live = parts.map((part) => ({
    part,
    surface: surfaceMaker(part.samples, part.plan, part.frame.onSphere)(part.samples, part.setting, part.expansions),
  }));
  return interpolantOf(header, live);
}
