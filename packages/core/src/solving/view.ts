import type { Point } from "../domain.js";
import { formatPoint, invalid, underPath, type Warning } from "../errors.js";
import { substituteVariables } from "../formula/differentiate.js";
import { constant, constantValue, node, substitute, type Expression } from "../formula/expression.js";
import { formatExpression } from "../formula/format.js";
import type { Formula } from "../formula/scope.js";
import { suggestName } from "../input/spelling.js";
import { namedParts } from "../problem/boundary.js";
import type { Problem } from "../problem/types.js";
import type { Field } from "./method.js";
import { findPeak } from "./peak.js";
import { extentsOf, sampleAnywhere } from "./sampling.js";
import { integrate } from "./total.js";

/** A list of points, or all their coordinates in one flat array. A point of a transient problem may end with its time. */
export type Points = readonly Point[] | readonly number[] | Float64Array;

export interface Estimated {
  readonly value: number;
  /** An estimate of the absolute error. */
  readonly errorEstimate: number;
}

export interface Peak extends Estimated {
  readonly at: readonly number[];
  readonly warnings: readonly Warning[];
}

/** A computed function, to ask for values, totals and peaks. Where no time is given, it is the end time. */
export interface FieldView {
  /** A formula, by default the first unknown, at one point. NaN outside the domain or the time span. */
  at(point: Point | number, formula?: Formula): number;
  /** A formula, or one of the problem's outputs by name, at many points. NaN outside. */
  evaluate(formula: Formula, points: Points): Float64Array;
  /** Several formulas at the same points, for little more than the cost of one. */
  evaluateAll(formulas: readonly Formula[], points: Points): Float64Array[];
  /** The integral over the domain, a region or a part of the boundary. */
  total(formula: Formula, over?: string, time?: number): number;
  peak(formula: Formula, over?: string, time?: number): Peak;
  /** The problem's totals and peaks by name, each with its own error estimate. */
  outputs(time?: number): {
    readonly totals: ReadonlyMap<string, Estimated>;
    readonly peaks: ReadonlyMap<string, Peak>;
  };
  /** The method's own field. */
  readonly field: Field;
}

const gaussOrder = 4;

function flatten({ coordinates, time }: Problem, points: Points): Float64Array {
  const width = coordinates.length;
  const wrong = (): never => {
    throw invalid(`Each point needs the coordinates ${coordinates.join(", ")}.`);
  };
  if (points.length === 0 || typeof points[0] === "number") {
    return points.length % width === 0 ? Float64Array.from(points as ArrayLike<number>) : wrong();
  }
  const flat = new Float64Array(points.length * width).fill(time?.[1] ?? NaN);
  (points as readonly Point[]).forEach((point, i) => {
    if (point.length !== width && !(time && point.length === width - 1)) wrong();
    flat.set(point, i * width);
  });
  return flat;
}

/** `parameters` are the values of names such as the eigenvalue. `relativeError` is the estimate of the field itself. */
export function viewOf(
  problem: Problem,
  field: Field,
  evidence: { readonly comparison?: Field; readonly relativeError: number },
  parameters: Readonly<Record<string, Expression>> = {},
): FieldView {
  const end = problem.time?.[1];
  const read = (formula: Formula): Expression =>
    substituteVariables(
      problem.outputs.find(({ name }) => name === formula)?.formula ?? problem.read(formula),
      parameters,
    );

  /** The formula with each total and peak in it replaced by its value. */
  const gathered = (formula: Expression, of: Field, time: number | undefined, order = gaussOrder): Expression =>
    substitute(formula, (e) => {
      if (e.kind !== "total" && e.kind !== "peak") return undefined;
      const extents = extentsOf(problem, of, gathered(e.args[0], of, time, order), e.over, time);
      return constant(e.kind === "total" ? integrate(extents, order) : findPeak(extents).value);
    });
  const valueOf = (formula: Expression, of: Field, time: number | undefined, order?: number): number =>
    constantValue(substituteVariables(gathered(formula, of, time, order), { t: constant(time ?? NaN) })) ?? NaN;

  const estimated = (formula: Expression, value: number, time: number | undefined): Estimated => {
    // The second value has another rule as well as another field, so that the error of quadrature shows too.
    const other = valueOf(formula, evidence.comparison ?? field, time, gaussOrder - 1);
    return { value, errorEstimate: Math.max(2 * Math.abs(other - value), evidence.relativeError * Math.abs(value)) };
  };

  const peakOf = (formula: Expression & { over: string | undefined }, time: number | undefined): Peak => {
    const { value, at, unbounded } = findPeak(
      extentsOf(problem, field, gathered(formula.args[0], field, time), formula.over, time),
    );
    if (!unbounded) return { ...estimated(formula, value, time), at, warnings: [] };
    const warning = {
      code: "unbounded-peak",
      message: `${formatExpression(formula, 50)} grows without bound towards ${formatPoint(at)}, ${value === Infinity ? "a point source" : "so its value only reflects the nodes there"}.`,
      remedy: `${value === Infinity ? "Give the source a size" : "Round the corner"}, or take the peak over a region that leaves it out.`,
    };
    return { value, errorEstimate: Infinity, at, warnings: [warning] };
  };

  const over = (
    kind: "total" | "peak",
    formula: Formula,
    place: string | undefined,
  ): Expression & { over: string | undefined } => {
    const places = [...namedParts(problem.domain?.parts ?? []), ...problem.regions.keys(), "all"];
    if (place !== undefined && !places.includes(place)) {
      throw invalid(`There is no part or region "${place}".`, { remedy: suggestName(place, places) });
    }
    return node({ kind, over: place }, [read(formula)]);
  };

  const evaluateAll: FieldView["evaluateAll"] = (formulas, points) =>
    sampleAnywhere(
      problem,
      field,
      formulas.map((formula) => gathered(read(formula), field, end)),
      flatten(problem, points),
    );

  return {
    field,
    evaluateAll,
    evaluate: (formula, points) => evaluateAll([formula], points)[0],
    at: (point, formula = problem.unknowns[0]) =>
      evaluateAll([formula], [typeof point === "number" ? [point] : point])[0][0],
    total: (formula, place, time = end) => valueOf(over("total", formula, place), field, time),
    peak: (formula, place, time = end) => peakOf(over("peak", formula, place), time),
    outputs(time = end) {
      const totals = new Map<string, Estimated>();
      const peaks = new Map<string, Peak>();
      for (const { name, kind } of problem.outputs) {
        const formula = read(name);
        underPath(["outputs", name], () => {
          if (formula.kind === "peak") peaks.set(name, peakOf(formula, time));
          else if (kind === "total") totals.set(name, estimated(formula, valueOf(formula, field, time), time));
        });
      }
      return { totals, peaks };
    },
  };
}
