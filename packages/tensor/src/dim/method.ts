import {
  acceptOnly,
  defineMethod,
  RbfError,
  residualsOf,
  termsOf,
  usesVariable,
  type Approximation,
  type Posed,
  type Refusal,
  type Request,
} from "@rbf/core";
import { climb, gridSchema, type Rung } from "../blocks/climb.js";
import { acceptsSecondOrder, onBlock, type OnBlock } from "../blocks/scope.js";
import { Grid } from "../grids/grid.js";
import { productOf } from "../lines/line.js";
import { differenceLine, lagrangeLine, lobattoNodes, uniformNodes } from "../lines/polynomials.js";
import { closedAxis, solveInClosedForm } from "./analytical.js";
import { solveByTransform, type DurbinOptions } from "./laplace.js";
import { integrated, isIntegrable, pointwise } from "./routes.js";

export interface DimOptions extends DurbinOptions {
  readonly route?: "integration" | "analytical" | "differences" | "collocation";
  readonly layout?: "lobatto" | "uniform";
  readonly grid?: readonly number[];
}

export interface DimDetails {
  /** On the analytical route, the rate μ of each mode exp(±μx), ascending. */
  readonly spectrum?: Float64Array;
}

/** Beyond this many nodes, integration's dense matrix costs more than iterating on the same lines. */
const mostIntegrated = 900;

function accepts(problem: Posed, { route, layout, period }: DimOptions): true | Refusal {
  const verdict = acceptOnly(problem, ["1D", "2D", "3D", "transient", "variable-coefficients"]);
  if (verdict !== true) return verdict;
  const posed = onBlock(problem);
  if ("reason" in posed) return posed;
  const terms = residualsOf(problem).flatMap(termsOf);
  if (terms.some(({ coefficient }) => usesVariable(coefficient, "t")))
    return {
      reason: "the Laplace transform needs coefficients that do not change in time",
      remedy: "Use rkhs or rbf-fd.",
    };
  if (problem.time && period !== undefined && period <= problem.time[1] - problem.time[0])
    return { reason: "the period of the series must be longer than the time span" };
  const shape = acceptsSecondOrder(posed);
  if (shape !== true) return shape;
  if (route === "integration" && posed.block.dimension !== 2)
    return { reason: "the route integration works only in 2D" };
  if (route !== "analytical") return true;
  if (layout === "uniform") return { reason: "on uniform lines the modes of the route analytical are complex" };
  return (
    closedAxis(posed) >= 0 || {
      reason:
        "the route analytical needs a steady problem on a rectangle or box, constant coefficients of u and its unmixed second derivatives, values on every side, and one axis along which the source and the side values are constant",
      remedy: "Leave the route out.",
    }
  );
}

function approximations(problem: Posed, request: Request, options: DimOptions): Iterable<Approximation<DimDetails>> {
  const posed = onBlock(problem) as OnBlock;
  const { dimension } = posed.block;
  const { layout = "lobatto" } = options;
  const nodesFor = layout === "lobatto" ? lobattoNodes : uniformNodes;
  const most =
    layout === "uniform"
      ? 24
      : options.route === "integration"
        ? 52
        : [300, problem.time ? 66 : 112, problem.time ? 40 : 66][dimension - 1];

  return climb(posed, request, { first: 8, most, least: 3, stated: options.grid }, (counts): Rung<DimDetails> => {
    const nodes = productOf(counts);
    const used = (route: DimOptions["route"]): Record<string, unknown> => ({ ...options, route, layout, grid: counts });
    if (options.route === "analytical") {
      const { field, spectrum } = solveInClosedForm(posed, counts);
      return { nodes, result: { kind: "field", field }, options: used("analytical"), details: { spectrum } };
    }
    const grid = new Grid(
      posed,
      counts.map((count, axis) =>
        axis === 0 && options.route === "differences" ? differenceLine(count) : lagrangeLine(nodesFor(count)),
      ),
    );
    const route =
      options.route ??
      (dimension === 2 && nodes <= mostIntegrated && isIntegrable(grid) ? "integration" : "collocation");
    if (options.route === "integration" && !isIntegrable(grid)) {
      throw new RbfError(
        "not-applicable",
        "The equation is singular or loses its order on a line, so it cannot be integrated.",
        {
          remedy: "Use the route collocation.",
        },
      );
    }
    const pencil = route === "integration" ? integrated(grid) : pointwise(grid);
    if (problem.time) {
      const { field, error, terms } = solveByTransform(grid, pencil, request, options);
      return {
        nodes,
        result: { kind: "field", field },
        options: { ...used(route), terms },
        hiddenError: error,
        details: {},
      };
    }
    const load = pencil.load(0);
    const solver = pencil.solver([1], () => request.tick({ stage: "iteration", nodes }));
    const values = solver.solve(load);
    return {
      nodes,
      result: { kind: "field", field: grid.field(() => values) },
      options: used(route),
      condition: () => solver.condition(),
      details: {},
    };
  });
}

/** Reduces a linear equation of order 2 to ordinary ones along lines, and time to a Laplace transform. */
export const dim = defineMethod<DimOptions, DimDetails>({
  name: "dim",
  summary:
    "Polynomial lines on a four-sided block or a box: linear equations of order 2, with heat and waves by the Laplace transform",
  options: {
    route: {
      type: "text",
      choices: ["integration", "analytical", "differences", "collocation"],
      about: "How each line is solved. By default integration on small 2D grids, and otherwise collocation.",
    },
    layout: { type: "text", choices: ["lobatto", "uniform"], about: "The spacing of the lines. By default lobatto." },
    grid: gridSchema(3, "The nodes along each axis, ends included. By default it refines."),
    inversion: {
      type: "text",
      choices: ["filtered", "plain"],
      about: "Durbin's series with a filter (the default), or bare.",
    },
    terms: {
      type: "integer",
      min: 4,
      max: 20000,
      about: "The terms of the series. By default as many as the tolerance needs.",
    },
    period: {
      type: "number",
      above: 0,
      about: "The period of one series for all times. By default each window has its own.",
    },
    damping: {
      type: "number",
      above: 0,
      about: "The period times the real part of s. By default it follows the tolerance.",
    },
  },
  accepts,
  approximations,
});
