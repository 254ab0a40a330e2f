// The mean and the deviation of any formula. The mean of u^2 is not the square of the mean, so that takes the ensemble.
import { invalid } from "../errors.js";
import { isLinear } from "../formula/classify.js";
import { hasNode, isUnknown, spaceOrder, substitute, usesVariable, type Expression } from "../formula/expression.js";
import { formatExpression } from "../formula/format.js";
import type { Formula } from "../formula/scope.js";
import type { Problem } from "../problem/types.js";
import { inputFormulas, type Ensemble, type RandomResult } from "./random.js";
import { viewOf, type Estimated, type FieldView, type Peak } from "./view.js";

type Statistic = "mean" | "deviation";

/** Whether the mean of a formula is that formula of the mean. */
export function followsMean(problem: Problem, formula: Expression): boolean {
  const opened = (e: Expression): Expression =>
    substitute(e, (part) => (part.kind === "total" ? opened(part.args[0]) : undefined));
  const names = problem.random.map(({ name }) => name);
  return isLinear(opened(formula)) && !usesVariable(formula, ...names) && !hasNode(formula, (e) => e.kind === "peak");
}

export function randomView(
  problem: Problem,
  result: RandomResult,
  statistic: Statistic,
  evidence: Parameters<typeof viewOf>[2],
): FieldView {
  const plain = viewOf(problem, result[statistic], evidence);
  const read = (formula: Formula): Expression =>
    problem.outputs.find(({ name }) => name === formula)?.formula ?? problem.read(formula);
  const isPlain = (e: Expression): boolean =>
    statistic === "mean" ? followsMean(problem, e) : isUnknown(e) && spaceOrder(e.derivative) + e.derivative[3] === 0;

  const ensembleFor = (formula: Expression): Ensemble => {
    if (result.ensemble) return result.ensemble;
    throw invalid(`This method cannot give the ${statistic} of ${formatExpression(formula)}.`);
  };
  const viewsOf = (ensemble: Ensemble, outputs = problem.outputs): FieldView[] =>
    ensemble
      .members()
      .map(({ field, inputs }) =>
        viewOf({ ...problem, outputs }, field, { relativeError: evidence.relativeError }, inputFormulas(inputs)),
      );
  const gathered = (ensemble: Ensemble, each: readonly Estimated[]): Estimated => {
    const statistics = ensemble.statistics(each.map(({ value }) => Float64Array.of(value)));
    const sampling = statistics.deviation[0] / Math.sqrt(ensemble.samples ?? Infinity);
    return {
      value: statistics[statistic][0],
      errorEstimate: Math.max(...each.map((one) => one.errorEstimate)) + 2 * sampling,
    };
  };
  /** The statistic of the peak's height. Its place is that in the first member. */
  const gatheredPeak = (ensemble: Ensemble, each: readonly Peak[]): Peak => ({
    ...each[0],
    ...gathered(ensemble, each),
  });

  const evaluateAll: FieldView["evaluateAll"] = (formulas, points) => {
    const [easy, hard] = [true, false].map((wanted) => formulas.filter((formula) => isPlain(read(formula)) === wanted));
    const columns = plain.evaluateAll(easy, points);
    if (hard.length === 0) return columns;
    const ensemble = ensembleFor(read(hard[0]));
    const each = viewsOf(ensemble).map((view) => view.evaluateAll(hard, points));
    return formulas.map(
      (formula) =>
        columns[easy.indexOf(formula)] ?? ensemble.statistics(each.map((own) => own[hard.indexOf(formula)]))[statistic],
    );
  };

  return {
    field: plain.field,
    evaluateAll,
    evaluate: (formula, points) => evaluateAll([formula], points)[0],
    at: (point, formula = problem.unknowns[0]) =>
      evaluateAll([formula], [typeof point === "number" ? [point] : point])[0][0],
    total(formula, over, time) {
      if (statistic === "mean" && isPlain(read(formula))) return plain.total(formula, over, time);
      const ensemble = ensembleFor(read(formula));
      return ensemble.statistics(viewsOf(ensemble).map((view) => Float64Array.of(view.total(formula, over, time))))[
        statistic
      ][0];
    },
    peak(formula, over, time) {
      const ensemble = ensembleFor(read(formula));
      return gatheredPeak(
        ensemble,
        viewsOf(ensemble).map((view) => view.peak(formula, over, time)),
      );
    },
    outputs(time) {
      const wanted = problem.outputs.filter(({ kind }) => kind !== "pointwise");
      const hard = wanted.filter(({ formula }) => !isPlain(formula));
      const easy = viewOf(
        { ...problem, outputs: wanted.filter((output) => !hard.includes(output)) },
        plain.field,
        evidence,
      ).outputs(time);
      if (hard.length === 0) return easy;
      const ensemble = ensembleFor(hard[0].formula);
      const each = viewsOf(ensemble, hard).map((view) => view.outputs(time));
      const [totals, peaks] = [new Map(easy.totals), new Map<string, Peak>()];
      for (const { name, kind } of hard) {
        if (kind === "peak")
          peaks.set(
            name,
            gatheredPeak(
              ensemble,
              each.map((own) => own.peaks.get(name) as Peak),
            ),
          );
        else
          totals.set(
            name,
            gathered(
              ensemble,
              each.map((own) => own.totals.get(name) as Estimated),
            ),
          );
      }
      return { totals, peaks };
    },
  };
}
