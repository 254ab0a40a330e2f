// The choice of grid and step. Each is compared with a coarser one, and refined only while it holds the error up.
import { evaluateAt, isRbfError, noDerivative, RbfError, rootMeanSquare, samplesFor, weightedMean } from "@rbf/core";
import type { Domain, Field, Posed, Request, Warning } from "@rbf/core";
import { boxOf } from "@rbf/geometry";
import { abruptTimesOf } from "@rbf/numerics";
import { splitEquation, type SplitEquation } from "./equation.js";
import { lineGrid, type LineGrid } from "./grid.js";
import type { LodKernel } from "./line-operators.js";
import { Recording } from "./recording.js";
import { Stepper, type Stepping } from "./stepper.js";

export interface Choices {
  readonly kernel?: LodKernel;
  readonly epsilon?: number;
  readonly splitting?: Stepping["splitting"];
  readonly steps?: number;
}

interface Run {
  readonly recording: Recording;
  /** The solution without noise and, with noise, the deviation. */
  readonly fields: readonly Field[];
}

export interface Level extends Run {
  readonly errorEstimate: number;
  readonly comparison: Field;
  readonly options: Readonly<Record<string, unknown>>;
  readonly warnings: readonly Warning[];
}

const growth = 1.4;
const mostIntervals = [400, 130, 48];
/** Nodes times steps: of one solve, and of a path that is to be sampled. */
const [mostWork, mostSampledWork] = [3e8, 3e6];
const mostSteps = 2 ** 17;
const [mostStored, sampledTimes] = [4e6, 40];
const worstCondition = 1e13;

/** The distance between runs, relative to the spread of the first over space, time and chance. */
function measureFor(problem: Posed, best: Run): { distance(a: Run, b: Run): number; isBlind(): boolean } {
  const width = problem.coordinates.length;
  const all = samplesFor(problem, best.fields[0]);
  const isKept = (i: number): boolean => (i * 0.6180339887498949) % 1 < 2000 / all.weights.length;
  const points = all.points.filter((_, at) => isKept(Math.floor(at / width)));
  const weights = all.weights.filter((_, i) => isKept(i));
  const read = (field: Field): Float64Array =>
    field.values([{ name: problem.unknowns[0], derivative: noDerivative }], { points })[0];
  const spreadOf = (column: Float64Array): number => rootMeanSquare(column, weights, weightedMean(column, weights));
  const gap = (a: Float64Array, b: Float64Array): number =>
    rootMeanSquare(
      a.map((value, i) => value - b[i]),
      weights,
    );
  const known = new Map<Run, Float64Array[]>();
  const columnsOf = (run: Run): Float64Array[] =>
    known.get(run) ?? (known.set(run, run.fields.map(read)).get(run) as Float64Array[]);
  const [mean, deviation] = columnsOf(best);
  const [spread, size] = [
    Math.hypot(spreadOf(mean), deviation ? rootMeanSquare(deviation, weights) : 0),
    rootMeanSquare(mean, weights),
  ];
  const scale = (spread > 1e-9 * size ? spread : size) || 1;
  return {
    distance: (a, b) => Math.max(...columnsOf(a).map((column, k) => gap(column, columnsOf(b)[k]))) / scale,
    // Two grids agree on a narrow spot that both miss.
    isBlind() {
      const { stepper, times } = best.recording;
      const formulas = [problem.initial[0].value, (splitEquation(problem) as SplitEquation).source];
      const atStart = points.map((value, at) => (at % width === width - 1 ? times[0] : value));
      const nodal = evaluateAt([formulas[0]], problem.coordinates, { points: atStart }).concat(
        evaluateAt([formulas[1]], problem.coordinates, { points }),
      );
      const first = stepper.stated;
      return [() => first, stepper.source].some((course, k) => {
        const isFelt =
          spreadOf(nodal[k]) * (k === 0 ? 1 : times[times.length - 1] - times[0]) >
          1e-6 * Math.max(spread, 1e-3 * size);
        return isFelt && gap(read(stepper.grid.field(course, times)), nodal[k]) > 0.6 * spreadOf(nodal[k]);
      });
    },
  };
}

function conditionWarnings({ axes }: LineGrid): Warning[] {
  const condition = Math.max(...axes.flat().map((sheaf) => sheaf.condition));
  const message = `The kernel's matrix on a line has the condition number ${condition.toExponential(0)}, so round-off may grow.`;
  return condition > worstCondition
    ? [{ code: "ill-conditioned", message, remedy: "Raise epsilon, or leave it out." }]
    : [];
}

/** Ever finer levels, until one meets the tolerance. With noise, uniform and normal inputs must have been given values. */
export function* levels(problem: Posed, request: Request, choices: Choices): Generator<Level> {
  const domain = problem.domain as Domain;
  const { dimension, bounds, measure } = domain;
  const { tol, nodes } = request;
  const isNoisy = problem.random.length > 0;
  const { kernel = boxOf(domain) ? "stable-gaussian" : "differences", epsilon, splitting = "douglas" } = choices;
  const order = splitting === "douglas" || dimension === 1 ? 2 : 1;
  const grids = new Map<number, LineGrid>();
  const runs = new Map<string, Run>();
  const gridOf = (intervals: number): LineGrid =>
    grids.get(intervals) ??
    (grids.set(intervals, lineGrid(domain, { intervals, kernel, epsilon })).get(intervals) as LineGrid);
  const runOf = (intervals: number, steps: number): Run => {
    const known = runs.get(`${intervals} ${steps}`);
    if (known) return known;
    const grid = gridOf(intervals);
    const tick = (): void => request.tick({ stage: `${steps} steps`, nodes: grid.count });
    const stepper = new Stepper(problem, grid, { steps, splitting, noiseShare: Math.min(1e-3, tol / 10) });
    const recording = new Recording(
      stepper,
      isNoisy ? sampledTimes + Math.round(steps / 8) : Math.max(20, Math.floor(mostStored / grid.count)),
    );
    const fields = [
      recording.field(recording.path(undefined, tick)),
      ...(isNoisy ? [recording.deviation(recording.variance(tick))] : []),
    ];
    if (runs.size > 4) runs.delete(runs.keys().next().value as string);
    runs.set(`${intervals} ${steps}`, { recording, fields });
    return runOf(intervals, steps);
  };

  const formulas = [problem.equations[0], ...problem.boundary.flatMap(({ conditions }) => conditions)].map(
    ({ residual }) => residual,
  );
  const span = problem.time as readonly [number, number];
  const isAbrupt = abruptTimesOf(formulas, span).length > 0;
  const boxShare = bounds.from.reduce((volume, low, axis) => volume * (bounds.to[axis] - low), 1) / measure;
  let intervals = nodes
    ? Math.max(4, Math.round((nodes * boxShare) ** (1 / dimension)) - 1)
    : kernel === "stable-gaussian"
      ? 11
      : 17;
  let steps = choices.steps ?? (isAbrupt ? 1024 : 16);
  const isAffordable = (): boolean =>
    steps <= mostSteps &&
    (nodes !== undefined || intervals <= mostIntervals[dimension - 1]) &&
    (intervals + 1) ** dimension * steps <= (isNoisy ? mostSampledWork : mostWork);
  if (intervals > 8 * mostIntervals[dimension - 1] ** 0.9)
    throw new RbfError("too-large", `Lines of ${intervals + 1} nodes are too long for dense matrices.`, {
      remedy: "Use rbf-fd.",
    });

  for (let failures = 0; ; ) {
    let trio: Run[];
    try {
      const fewer = Math.ceil(steps / 2);
      trio = [runOf(intervals, fewer), runOf(Math.round(intervals / growth), fewer), runOf(intervals, steps)];
    } catch (error) {
      // The explicit remainder limits the step, and a coarse grid may be unstable.
      if (!isRbfError(error) || error.code !== "diverged" || choices.steps || ++failures > 4) throw error;
      steps *= 4;
      if (!nodes && failures % 2 === 0) intervals = Math.round(intervals * growth);
      if (!isAffordable()) throw error;
      continue;
    }
    const [hasty, coarse, best] = trio;
    const { distance, isBlind } = measureFor(problem, best);
    const inTime = distance(best, hasty) * (order === 2 && !isAbrupt ? 0.5 : 1.2);
    const inSpace = Math.max(distance(hasty, coarse), Number(isBlind()));
    const errorEstimate = inTime + inSpace;
    const goal = nodes ? Math.max(inSpace, 1e-7) : Math.max(tol / 2, tol - inSpace);
    const needsSteps = !choices.steps && inTime > Math.max(goal, inSpace / 4);
    const warnings = conditionWarnings(gridOf(intervals));
    yield {
      ...best,
      errorEstimate,
      comparison: (inTime > inSpace ? hasty : coarse).fields[0],
      options: { kernel, epsilon, splitting, steps },
      warnings,
    };
    const needsNodes = !nodes && inSpace > Math.max(tol / 2, inTime / 4);
    if ((!nodes && errorEstimate <= tol) || (!needsSteps && !needsNodes)) return;
    if (needsSteps) steps *= 2 ** Math.min(3, Math.ceil(Math.log2(inTime / goal) / order));
    if (needsNodes) intervals = Math.round(intervals * growth);
    if (!isAffordable()) return;
  }
}
