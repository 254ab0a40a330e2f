import {
  acceptOnly,
  defineMethod,
  isLinear,
  isUnknown,
  orderOf,
  termsOf,
  type Approximation,
  type Field,
  type Posed,
  type Refusal,
  type Request,
} from "@rbf/core";
import { addScaled, scaled } from "@rbf/linalg";
import { climb, gridSchema } from "../blocks/climb.js";
import { distanceOn } from "../blocks/distance.js";
import { acceptsSecondOrder, elsewhere, onBlock, rateOrder, type OnBlock } from "../blocks/scope.js";
import { evolveExplicitly, evolveImplicitly, type Evolved, type ExplicitScheme } from "../grids/evolution.js";
import { Grid } from "../grids/grid.js";
import { solveOnGrid, type Solved } from "../grids/steady.js";
import { nodal, productOf } from "../lines/line.js";
import { lobattoNodes, uniformNodes } from "../lines/polynomials.js";
import { endCondition, kernelLine, type LineKernel } from "./kernel.js";
import { lifted } from "./lifting.js";
import { acceptsTwoPoint, solveTwoPoint } from "./two-point.js";

export interface RkhsOptions {
  readonly smoothness?: number;
  readonly grid?: readonly number[];
  readonly layout?: "graded" | "uniform";
  readonly unit?: number;
  readonly lifting?: "values" | "exact";
  readonly scheme?: "bdf" | ExplicitScheme;
  readonly step?: number;
}

export interface RkhsDetails {
  /** Of a transient problem. */
  readonly steps?: number;
}

/** The kernel is least accurate at the ends. Lobatto's nodes alone would crowd there so much that round-off wins. */
const gradedNodes = (count: number): Float64Array =>
  addScaled(scaled(lobattoNodes(count), 0.8), 0.2, uniformNodes(count));

const isTwoPoint = ({ time, features }: Posed): boolean => !time && features.has("1D");
const smoothnessOf = ({ equations }: Posed, { smoothness }: RkhsOptions): number =>
  smoothness ?? Math.max(5, Math.min(10, orderOf(equations[0].residual) + 3), orderOf(equations[0].residual) + 1);
const schemeOf = ({ scheme, step }: RkhsOptions): "bdf" | ExplicitScheme => scheme ?? (step ? "rk4" : "bdf");

function accepts(problem: Posed, options: RkhsOptions): true | Refusal {
  const further = isTwoPoint(problem) ? (["high-order", "low-order", "periodic", "delay"] as const) : [];
  const verdict = acceptOnly(problem, [
    "1D",
    "2D",
    "3D",
    "transient",
    "nonlinear",
    "variable-coefficients",
    ...further,
  ]);
  if (verdict !== true) return verdict;
  const posed = onBlock(problem);
  if ("reason" in posed && !posed.reason.startsWith("the ")) return posed;
  if ("reason" in posed || !posed.block.isBox)
    return {
      reason: "its kernels exist only on an interval, or on a rectangle or box along the axes",
      remedy: elsewhere,
    };
  const [{ residual }] = problem.equations;
  if (smoothnessOf(problem, options) <= orderOf(residual))
    return {
      reason: `an equation of order ${orderOf(residual)} needs a smoothness of at least ${orderOf(residual) + 1}`,
    };
  if (isTwoPoint(problem)) return acceptsTwoPoint(posed);
  const shape = acceptsSecondOrder(posed);
  if (shape !== true) return shape;

  const hasValues = posed.rules.every(({ conditions: [{ residual: held }] }) => {
    const terms = termsOf(held);
    return isLinear(held) && terms.length === 1 && terms[0].unknown.derivative.every((order) => order === 0);
  });
  if (options.lifting === "exact" && !hasValues) return { reason: "the exact lifting needs values on every side" };
  if (!problem.time) return true;
  if (schemeOf(options) === "bdf") return !options.step || { reason: "the scheme bdf chooses its own steps" };
  const rates = termsOf(residual).filter(({ unknown }) => unknown.derivative[3] > 0);
  const isExplicit =
    rateOrder(problem) === 1 &&
    rates.every(({ unknown }) => orderOf(unknown) === 0) &&
    isLinear(residual, (e) => isUnknown(e) && e.derivative[3] > 0);
  if (hasValues && isExplicit) return true;
  return {
    reason: "explicit steps need an equation for dt(u), and values on every side",
    remedy: "Use the scheme bdf.",
  };
}

function approximations(problem: Posed, request: Request, options: RkhsOptions): Iterable<Approximation<RkhsDetails>> {
  const posed = onBlock(problem) as OnBlock;
  const { lengths, dimension } = posed.block;
  const smoothness = smoothnessOf(problem, options);
  const scheme = schemeOf(options);
  const { layout = scheme === "bdf" ? "graded" : "uniform", lifting = "values", step } = options;
  const nodesFor = layout === "uniform" ? uniformNodes : gradedNodes;
  const kernelOf = (count: number, axis: number): Omit<LineKernel, "conditions"> => ({
    smoothness,
    nodes: nodesFor(count).slice(1, -1),
    unit: (2 * (options.unit ?? lengths[axis])) / lengths[axis],
  });
  const own = lifting === "exact" && !isTwoPoint(problem) ? lifted(posed) : { posed, restore: (field: Field) => field };
  const gridOf = (counts: readonly number[]): Grid => {
    const conditions = [0, 1].map((side) => endCondition(smoothness, side, 0));
    const lines = counts.map((count, axis) =>
      nodal(kernelLine({ ...kernelOf(count, axis), conditions }, 1), nodesFor(count)),
    );
    return new Grid(own.posed, lines);
  };

  let before: (Solved & Partial<Evolved>) | undefined;
  let stepError: number | undefined;
  const solved = (counts: number[], index: number): Solved & Partial<Evolved> => {
    if (isTwoPoint(problem)) return solveTwoPoint(posed, kernelOf(counts[0], 0), request, before?.field);
    const grid = gridOf(counts);
    if (!problem.time) return solveOnGrid(grid, request, before?.field);
    if (scheme === "bdf") {
      // In a wave the errors of the steps add up. Each rung is stricter, so that the change between rungs shows them.
      const isWave = rateOrder(problem) === 2;
      const tolerance = Math.max(
        1e-13,
        (request.tol / (isWave ? Math.max(300, before?.steps ?? 0) : 20)) * 0.7 ** index,
      );
      const stepped = evolveImplicitly(grid, request, tolerance, before?.spread);
      return { ...stepped, hiddenError: (isWave ? 0.2 * stepped.steps : 2) * tolerance };
    }
    // Before a stated grid comes one coarser run, whose doubled step puts the error in time into the change.
    const isCoarser = options.grid !== undefined && counts[0] < options.grid[0] + 2;
    const evolved = evolveExplicitly(grid, request, scheme, step && (isCoarser ? 2 * step : step));
    if (step && !options.grid && stepError === undefined) {
      const halved = evolveExplicitly(grid, request, scheme, step / 2);
      stepError = 2 * distanceOn(posed, counts, own.restore(evolved.field), own.restore(halved.field));
    }
    return { ...evolved, hiddenError: stepError };
  };

  const roundOff = {
    code: "round-off",
    message: `With a smoothness of ${smoothness}, round-off in the matrices can limit the accuracy.`,
    remedy: "Keep the smoothness at 6 or below.",
  };
  const grids = {
    first: [12, 10, 8][dimension - 1],
    most: [problem.time ? 400 : 700, 160, 56][dimension - 1],
    growth: dimension === 1 ? 1.5 : 1.35,
    least: 3,
    stated: options.grid?.map((count) => count + 2),
  };
  return climb(posed, request, grids, (counts, index) => {
    const { field, spread, steps, ...rest } = solved(counts, index);
    before = { field, spread, steps };
    return {
      ...rest,
      nodes: productOf(counts),
      result: { kind: "field", field: own.restore(field) },
      options: {
        ...options,
        smoothness,
        layout,
        grid: counts.map((count) => count - 2),
        ...(problem.time && { scheme }),
      },
      warnings: smoothness > 6 && !isTwoPoint(problem) ? [roundOff] : [],
      details: { steps },
    };
  });
}

/** Collocation with reproducing kernels that meet the boundary conditions, on an interval or a box. */
export const rkhs = defineMethod<RkhsOptions, RkhsDetails>({
  name: "rkhs",
  summary:
    "Kernels with the conditions built in: two-point problems of any order, and nonlinear evolution on boxes in 1D to 3D",
  options: {
    smoothness: {
      type: "integer",
      min: 2,
      max: 10,
      about: "The m of the Sobolev space. By default the order plus 3, and at least 5.",
    },
    grid: gridSchema(1, "The inner nodes along each axis. By default it refines."),
    layout: {
      type: "text",
      choices: ["graded", "uniform"],
      about: "Nodes that crowd at the ends, or even ones. By default even only for explicit steps.",
    },
    unit: { type: "number", above: 0, about: "The length that counts as 1 in the norm. By default that of each axis." },
    lifting: {
      type: "text",
      choices: ["values", "exact"],
      about: "Takes the boundary data at the nodes (the default), or differentiates their formulas.",
    },
    scheme: {
      type: "text",
      choices: ["bdf", "euler", "heun", "rk4"],
      about: "The scheme in time. By default bdf, or rk4 with a step.",
    },
    step: { type: "number", above: 0, about: "A fixed time step, for an explicit scheme. By default a stable one." },
  },
  accepts,
  approximations,
});
