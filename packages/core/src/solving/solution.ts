import type { Warning } from "../errors.js";
import { evaluateAt } from "../formula/compile.js";
import { constant } from "../formula/expression.js";
import type { Problem } from "../problem/types.js";
import { fieldDistance, resultDistance, type Distance } from "./accuracy.js";
import type { Assessed } from "./assess.js";
import { balancesOf, type Balance } from "./balance.js";
import { mainField, type Field, type Result } from "./method.js";
import { randomView } from "./random-view.js";
import { viewOf, type FieldView } from "./view.js";

/** An answer, with the evidence for trusting it. As a field it is the first mode, or the mean, where there are several. */
export interface Solution<Details = unknown> extends FieldView {
  readonly problem: Problem;
  /** The method that was asked for, or the one that `auto` chose. */
  readonly method: string;
  /** Why `auto` chose it. */
  readonly choice: string | undefined;
  /** The options really used. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly nodes: number;
  /** The time taken, every coarser solve included. */
  readonly seconds: number;
  readonly converged: boolean;
  /** Why it did not converge. */
  readonly failure: string | undefined;
  /** The root-mean-square error of the worst unknown, relative to its spread about its mean. */
  readonly errorEstimate: number;
  readonly warnings: readonly Warning[];
  /** Ascending, and repeated by multiplicity. */
  readonly eigenvalues: Float64Array | undefined;
  readonly modes: readonly FieldView[] | undefined;
  /** The standard deviation, in a random problem. */
  readonly deviation: FieldView | undefined;
  /** What only this method knows. */
  readonly details: Details;
  /** Where the method offers it, what `solve` takes as `frozen` to use these nodes again. */
  readonly frozen?: unknown;
  readonly result: Result;
  /** The true error, from the problem's exact solution or from a better solution. Undefined without either. */
  error(reference?: Solution): Distance | undefined;
  /** An estimate of the condition number of the linear system, where the method has one. */
  condition(): number | undefined;
  /** Boundary fluxes against sources, for each steady equation that is written as a divergence: an independent check. */
  balances(): Balance[];
}

function exactError(problem: Problem, result: Result): Distance | undefined {
  const { exact, coordinates } = problem;
  if (exact.length === 0 || result.kind !== "field") return undefined;
  // One path of a random problem has no exact solution.
  if (problem.random.length > 0) return undefined;
  const truth: Field = {
    values: (_, sites) =>
      evaluateAt(
        exact.map(({ value }) => value),
        coordinates,
        sites,
      ),
  };
  return fieldDistance(
    problem,
    result.field,
    truth,
    exact.map(({ unknown }) => unknown),
  );
}

export function solutionOf<Details>(
  problem: Problem,
  approximation: Assessed<Details>,
  run: { method: string; seconds: number; converged: boolean },
): Solution<Details> {
  const { result, errorEstimate, comparison, chosen } = approximation;
  const alone = { relativeError: errorEstimate };
  const modes =
    result.kind === "modes"
      ? result.modes.map((mode, i) =>
          viewOf(problem, mode, alone, { [problem.eigen?.name ?? ""]: constant(result.eigenvalues[i]) }),
        )
      : undefined;
  return {
    ...(result.kind === "random"
      ? randomView(problem, result, "mean", { ...alone, comparison })
      : (modes?.[0] ?? viewOf(problem, mainField(result), { ...alone, comparison }))),
    ...run,
    problem,
    method: chosen?.method ?? run.method,
    choice: chosen?.reason,
    options: approximation.options,
    nodes: approximation.nodes,
    failure: undefined,
    errorEstimate,
    warnings: [...problem.warnings, ...(approximation.warnings ?? [])],
    eigenvalues: result.kind === "modes" ? result.eigenvalues : undefined,
    modes,
    deviation: result.kind === "random" ? randomView(problem, result, "deviation", alone) : undefined,
    details: approximation.details,
    frozen: approximation.frozen,
    result,
    error: (reference) => (reference ? resultDistance(problem, result, reference.result) : exactError(problem, result)),
    condition: () => approximation.condition?.(),
    balances: () => (result.kind === "random" ? [] : balancesOf(problem, mainField(result))),
  };
}
