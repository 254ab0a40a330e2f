import {
  constantValue,
  findNodes,
  isLinear,
  isUnknown,
  orderOf,
  RbfError,
  unknown,
  type Field,
  type Refusal,
  type Request,
  type Unknown,
} from "@rbf/core";
import { addScaled, denseMatrix, multiplyVector, scaled, type DenseMatrix } from "@rbf/linalg";
import { scaledSolver } from "../blocks/dense.js";
import { productField } from "../blocks/field.js";
import { acceptsLevel, type OnBlock } from "../blocks/scope.js";
import { Imposed, Stations, type Supply } from "../blocks/stations.js";
import { startFor, steadyState, type Solved } from "../grids/steady.js";
import { entry, lineMatrix } from "../lines/line.js";
import { endCondition, kernelSpace, type LineKernel } from "./kernel.js";

/** The end at which a condition reads the unknown: its own, or the one that it names as in u(1). Otherwise −1. */
function endOf({ args }: Unknown, own: number, { block }: OnBlock): number {
  if (args.length === 0) return own;
  const [s] = block.locate([constantValue(args[0]) ?? NaN]);
  return Math.abs(Math.abs(s) - 1) < 1e-9 ? Number(s > 0) : -1;
}

export function acceptsTwoPoint(posed: OnBlock): true | Refusal {
  const { problem, rules } = posed;
  const [{ residual }] = problem.equations;
  const order = orderOf(residual);
  const conditions = rules.flatMap((rule) => rule.conditions.map((condition) => condition.residual));
  const moved = (formulas: typeof conditions): Unknown[] =>
    findNodes(formulas, isUnknown).filter(({ args }) => args.length > 0);
  if (moved([residual]).length > 0 || moved(conditions).some((leaf) => endOf(leaf, 0, posed) < 0))
    return { reason: "it reads the unknown at another place only in a condition, and only at an end" };
  if (!conditions.every((formula) => isLinear(formula))) return { reason: "a boundary condition is nonlinear" };
  const count = rules[0].kind === "periodic" && rules[0] === rules[1] ? order : conditions.length;
  if (count !== order || order === 0)
    return { reason: `an equation of order ${order} needs as many conditions in all, and it has ${count}` };
  if (conditions.some((formula) => orderOf(formula) >= order))
    return { reason: "a condition is of the same order as the equation" };
  return acceptsLevel(posed);
}

/** Each condition as its factors for the kernel, and its datum. */
function conditionsAtEnds(posed: OnBlock, m: number): { factors: number[]; datum: number }[] {
  const { problem, block, rules } = posed;
  if (rules[0].kind === "periodic") {
    return Array.from({ length: orderOf(problem.equations[0].residual) }, (_, order) => ({
      factors: endCondition(m, 0, order).map((value, j) => value - endCondition(m, 1, order)[j]),
      datum: 0,
    }));
  }
  return rules.flatMap(({ conditions }, side) =>
    conditions.map((condition) => {
      const stations = new Stations(block, [[2 * side - 1]], side);
      const imposed = new Imposed(condition, stations);
      const columns = stations.evaluator(imposed.terms.map(({ coefficient }) => coefficient))();
      const factors = new Array<number>(2 * m).fill(0);
      imposed.terms.forEach(({ unknown: leaf }, k) => {
        const [[order], [value]] = [leaf.derivative, stations.checked(columns[k], condition.path)];
        factors[endOf(leaf, side, posed) * m + order] += value * (2 / block.lengths[0]) ** order;
      });
      const largest = Math.max(...factors.map(Math.abs));
      if (largest === 0) throw new RbfError("no-solution", "This says nothing at that end.", { path: condition.path });
      return { factors: factors.map((factor) => factor / largest), datum: -imposed.source()[0] / largest };
    }),
  );
}

/** A steady problem of any order on an interval. */
export function solveTwoPoint(
  posed: OnBlock,
  kernel: Omit<LineKernel, "conditions">,
  request: Request,
  coarser?: Field,
): Solved {
  const { problem, block } = posed;
  const { nodes } = kernel;
  const conditions = conditionsAtEnds(posed, kernel.smoothness);
  const { splines, closed, closingValues } = kernelSpace(
    { ...kernel, conditions: conditions.map(({ factors }) => factors) },
    conditions.length,
  );
  const closing = closingValues(Float64Array.from(conditions, ({ datum }) => datum));
  const stations = new Stations(
    block,
    Array.from(nodes, (s) => [s]),
  );
  const imposed = new Imposed(problem.equations[0], stations);
  const matrices: DenseMatrix[] = [];
  const matrixOf = (order: number): DenseMatrix => (matrices[order] ??= lineMatrix(splines, nodes, order));
  const supplyFor =
    (x: Float64Array): Supply =>
    (input) => {
      if (!isUnknown(input)) return undefined;
      const [order] = input.derivative;
      return scaled(multiplyVector(matrixOf(order), x), (2 / block.lengths[0]) ** order);
    };
  const interpolation = closed(matrixOf(0));
  const start = (): Float64Array => {
    const values = coarser?.values([unknown(problem.unknowns[0])], stations)[0] ?? startFor(posed, stations);
    return scaledSolver(closed(matrixOf(0))).solve(Float64Array.of(...values, ...closing));
  };

  const { x, solver, noise } = steadyState(
    {
      valuesOf: (at) => multiplyVector(matrixOf(0), at),
      check: (at) => imposed.source(supplyFor(at)),
      residual(at) {
        const all = multiplyVector(interpolation, at);
        addScaled(all.subarray(nodes.length), -1, closing);
        all.set(imposed.residual(supplyFor(at)));
        return all;
      },
      linearise(at) {
        const terms = imposed.operator(supplyFor(at));
        const rows = denseMatrix(nodes.length, splines.size, (i, j) =>
          terms.reduce((sum, { orders, weights }) => sum + weights[i] * entry(matrixOf(orders[0]), i, j), 0),
        );
        return scaledSolver(closed(rows));
      },
    },
    problem.features.has("nonlinear") ? start() : new Float64Array(splines.size),
    problem,
    request,
  );
  return {
    field: productField(block, [splines], [nodes], () => x),
    condition: () => solver.condition(),
    hiddenError: noise,
  };
}
