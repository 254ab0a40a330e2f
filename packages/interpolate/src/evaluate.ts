import { formatPoint, type Warning } from "@rbf/core";
import { frameDerivative, toFrame } from "./data/frame.js";
import { allIndices, gather, those } from "./data/samples.js";
import type { LivePart } from "./interpolant.js";
import { addPulledBack, jetWidth } from "./surfaces/jets.js";
import type { EvaluateOptions, Evaluation } from "./types.js";
import { rounded, warn } from "./warnings.js";

/** A value overshoots when it passes the data's range by this share of it. */
const overshootShare = 0.5;

/** Turns jets in the frame into jets in the user's coordinates. */
function userJets(
  { frame, samples }: LivePart["part"],
  jets: Float64Array,
  points: Float64Array,
  dimension: number,
  order: number,
): Float64Array {
  if (order === 0) return jets;
  const [inner, outer] = [jetWidth(samples.dimension, order), jetWidth(dimension, order)];
  const result = new Float64Array((jets.length / inner) * outer);
  let jacobian = frame.matrix;
  for (let k = 0; k * inner < jets.length; k++) {
    const jet = jets.subarray(k * inner, (k + 1) * inner);
    if (frame.onSphere) {
      const point = gather(points, 2, [Math.floor(k / samples.columns)]);
      const [east, north] = [0, 1].map((axis) => frameDerivative(frame, point, axis));
      jacobian = east.flatMap((x, i) => [x, north[i]]);
      for (let at = 0; order > 1 && at < 4; at++) {
        result[k * outer + 3 + at] = frameDerivative(frame, point, at >> 1, at & 1).reduce(
          (sum, x, i) => sum + x * jet[1 + i],
          0,
        );
      }
    }
    addPulledBack(jet, jacobian, dimension, order, result, k * outer);
  }
  return result;
}

/** What evaluation needs to know of a column. */
export interface ColumnFacts {
  readonly name: string;
  readonly range: readonly [number, number];
}

/** The columns of these parts at the points. Other columns are left empty. */
export function evaluateParts(
  parts: readonly LivePart[],
  facts: readonly ColumnFacts[],
  all: Float64Array,
  dimension: number,
  options: EvaluateOptions,
): Evaluation {
  const count = all.length / dimension;
  const order = options.hessians ? 2 : options.gradients ? 1 : 0;
  const warnings: Warning[] = [];
  const report = (code: string, some: Int32Array, what: string, remedy?: string): void => {
    if (some.length === 0) return;
    const first = formatPoint(gather(all, dimension, [some[0]]));
    const which =
      count === 1
        ? `The point ${first} is`
        : some.length === 1
          ? `Point ${some[0] + 1}, ${first}, is`
          : `${some.length} of ${count} points, first point ${some[0] + 1} at ${first}, are`;
    warn(warnings, code, `${which} ${what}.`, remedy);
  };

  const isBad = new Uint8Array(count);
  const { onSphere } = parts[0].part.frame;
  for (let at = 0; at < all.length; at++) {
    if (!Number.isFinite(all[at]) || (onSphere && at % 2 === 1 && Math.abs(all[at]) > 90))
      isBad[Math.floor(at / dimension)] = 1;
  }
  const indices = allIndices(count);
  const good = isBad.includes(1) ? those(indices, (i) => !isBad[i]) : indices;
  const points = good === indices ? all : gather(all, dimension, good);
  if (good !== indices)
    report(
      "missing-coordinates",
      those(indices, (i) => isBad[i] === 1),
      "given no value: a coordinate is missing or out of range",
    );

  const lists = (): Float64Array[] => facts.map(() => new Float64Array(0));
  const result = { values: lists(), gradients: lists(), hessians: lists(), uncertainty: lists() };
  const isFar = new Uint8Array(good.length);
  for (const { part, surface } of parts) {
    const placed = toFrame(part.frame, points, isFar);
    const jets = userJets(part, surface.jets(placed, order, warnings), points, dimension, order);
    const deviations = options.uncertainty && surface.deviations(placed);
    part.columns.forEach((column, c) => {
      const pick = (data: Float64Array, width: number, first: number, length: number): Float64Array => {
        const picked = new Float64Array(count * length).fill(NaN);
        for (let k = 0; k < good.length; k++) {
          for (let e = 0; e < length; e++)
            picked[good[k] * length + e] = data[(k * part.columns.length + c) * width + first + e];
        }
        return picked;
      };
      const width = jetWidth(dimension, order);
      const values = (result.values[column] = pick(jets, width, 0, 1));
      if (options.gradients) result.gradients[column] = pick(jets, width, 1, dimension);
      if (options.hessians) result.hessians[column] = pick(jets, width, 1 + dimension, dimension ** 2);
      if (deviations) result.uncertainty[column] = pick(deviations, 1, 0, 1);

      const {
        name,
        range: [low, high],
      } = facts[column];
      const reach = (0.5 + overshootShare) * (high - low) + 1e-9 * Math.abs(high);
      const beyond = those(good, (i, k) => !isFar[k] && !(Math.abs(values[i] - (low + high) / 2) <= reach));
      const what = `where "${name}" overshoots far beyond the data's range of ${rounded(low, 6)} to ${rounded(high, 6)}`;
      report(
        "overshoot",
        beyond,
        `${what}, to ${rounded(values[beyond[0]] ?? 0, 6)}`,
        "Set `smoothing`, or use a less smooth kernel.",
      );
    });
  }
  const far = those(good, (_, k) => isFar[k] === 1);
  const outside = new Uint8Array(count);
  for (const i of far) outside[i] = 1;
  report("extrapolation", far, "far outside the data, where the fit is only an extrapolation");
  return {
    values: result.values,
    ...(options.gradients && { gradients: result.gradients }),
    ...(options.hessians && { hessians: result.hessians }),
    ...(options.uncertainty && { uncertainty: result.uncertainty }),
    outside,
    warnings,
  };
}
