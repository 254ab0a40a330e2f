// One deterministic solve, for one value of each random input.
import { assess, isRbfError, RbfError, withInputs } from "@rbf/core";
import type { Assessed, Field, Inputs, Method, Posed, RandomInput, Refusal, Request, Warning } from "@rbf/core";

export type Parameter = Exclude<RandomInput, { kind: "noise" }>;

export const parametersOf = ({ random }: Posed): Parameter[] => random.filter((input) => input.kind !== "noise");

/** The middle and the width that turn a standard variable, on [−1, 1] or of deviation 1, into the parameter. */
export const frameOf = (law: Parameter): [middle: number, width: number] =>
  law.kind === "uniform" ? [(law.from + law.to) / 2, (law.to - law.from) / 2] : [law.mean, law.deviation];

export const inputsAt = (laws: readonly Parameter[], standard: readonly number[]): Inputs =>
  Object.fromEntries(laws.map((law, k) => [law.name, frameOf(law)[0] + frameOf(law)[1] * standard[k]]));

/** Whether `inner` applies to a typical sample. A sample at the very middle might lose a term that is zero there. */
export function acceptsSamples(problem: Posed, inner: Method): true | Refusal {
  const laws = parametersOf(problem);
  if (problem.random.length === 0) return { reason: "the problem has no random input" };
  if (problem.eigen)
    return { reason: "it does not handle eigenvalue problems", remedy: "Use rbf sweep over a defined constant." };
  return passedOn(
    inner,
    withInputs(
      problem,
      inputsAt(
        laws,
        laws.map((_, k) => 0.1 / (k + 1)),
      ),
    ),
  );
}

export function passedOn(inner: Method, problem: Posed): true | Refusal {
  const verdict = inner.accepts(problem);
  return verdict === true || { ...verdict, reason: `it relies on ${inner.name}, and ${verdict.reason}` };
}

export type Solved = Assessed & { readonly field: Field };

/** The best that a method gives for a deterministic problem. `label` names the problem in a failure. */
export function bestOf(problem: Posed, inner: Method, request: Request, label: string): Solved {
  let best: Assessed | undefined;
  try {
    const verdict = inner.accepts(problem);
    if (verdict !== true) throw new RbfError("not-applicable", `${inner.name} does not apply: ${verdict.reason}.`);
    // Every time is kept, for the solutions are compared over the whole span.
    for (const next of assess(problem, inner.approximations(problem, { ...request, keep: undefined }))) {
      if (!best || request.nodes !== undefined || next.errorEstimate <= best.errorEstimate) best = next;
      if (request.nodes === undefined && next.errorEstimate <= request.tol) break;
    }
  } catch (error) {
    if (!isRbfError(error) || error.code === "cancelled" || error.code === "out-of-time") throw error;
    if (!best || !(best.errorEstimate < 0.1)) throw new RbfError(error.code, `${label}: ${error.reason}`, error);
  }
  if (best?.result.kind === "field") return { ...best, field: best.result.field };
  throw new RbfError("not-converged", `${label}: ${inner.name} gave no solution.`);
}

export function realise(problem: Posed, inner: Method, inputs: Inputs, request: Request): Solved {
  const values = Object.entries(inputs).map(([name, value]) => `${name} = ${Number(value.toPrecision(6))}`);
  return bestOf(withInputs(problem, inputs), inner, request, `With ${values.join(", ")}`);
}

/** Each kind of warning once. */
export const warningsOf = (solves: readonly Solved[]): Warning[] => [
  ...new Map(
    solves.flatMap(({ warnings = [] }) => warnings.map((warning) => [warning.code, warning] as const)),
  ).values(),
];
