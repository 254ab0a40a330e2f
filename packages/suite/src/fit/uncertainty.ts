import type { Warning } from "@rbf/core";
import { denseMatrix, dot, eigensystem, norm } from "@rbf/linalg";
import type { BoundedFit } from "@rbf/numerics";

/**
 * Standard errors in the fit's own variables, from s²(JᵀJ)⁻¹. A constant is idle if its whole range moves the residuals
 * by less than `noise`, and columns of J that agree to `resolution` cannot be told apart.
 */
export function uncertaintyOf(
  names: readonly string[],
  { x, residuals, slopes }: BoundedFit,
  noise: number,
  resolution: number,
): { errors: number[]; warnings: Warning[] } {
  const lengths = slopes.map((column) => norm(column));
  const active = [...names.keys()].filter((k) => lengths[k] > noise);
  const cosine = (i: number, j: number): number =>
    dot(slopes[active[i]], slopes[active[j]]) / (lengths[active[i]] * lengths[active[j]]);
  const n = active.length;
  const system = n > 0 ? eigensystem(denseMatrix(n, n, (i, j) => cosine(Math.min(i, j), Math.max(i, j)))) : undefined;
  const modes = (system?.real ?? []).map((value, m) => {
    const vector = (system?.vectors.data as Float64Array).slice(m * n, (m + 1) * n);
    return { value, vector: vector.map((entry) => entry / norm(vector)) };
  });
  const isFlat = ({ value }: { value: number }): boolean => value < resolution ** 2;
  const firm = modes.filter((mode) => !isFlat(mode));
  const isTied = (i: number): boolean => modes.some((mode) => isFlat(mode) && Math.abs(mode.vector[i]) > 0.05);
  const covariance = (i: number, j: number): number =>
    firm.reduce((sum, { value, vector }) => sum + (vector[i] * vector[j]) / value, 0);
  const freedom = residuals.length - firm.length;
  const scatter = freedom > 0 ? norm(residuals) / Math.sqrt(freedom) : NaN;
  const errors = names.map((_, k) => {
    const i = active.indexOf(k);
    return i < 0 || isTied(i) ? Infinity : (scatter * Math.sqrt(covariance(i, i))) / lengths[k];
  });

  const warnings: Warning[] = [];
  const remedy = "Hold one of them at a known value, or add measurements of another kind, place or time.";
  const tied = active.filter((_, i) => isTied(i)).map((k) => names[k]);
  if (tied.length > 0) {
    const message = `The data cannot tell ${tied.join(" and ")} apart: other values of them fit equally well.`;
    warnings.push({ code: "not-identifiable", message, remedy });
  }
  active.forEach((k, i) =>
    active.slice(0, i).forEach((l, j) => {
      const correlation = covariance(i, j) / Math.sqrt(covariance(i, i) * covariance(j, j));
      if (isTied(i) || isTied(j) || Math.abs(correlation) < 0.995) return;
      const message = `The data can hardly tell ${names[l]} and ${names[k]} apart: their correlation is ${correlation.toFixed(4)}.`;
      warnings.push({ code: "correlated", message, remedy });
    }),
  );
  names.forEach((name, k) => {
    if (!active.includes(k))
      warnings.push({
        code: "not-identifiable",
        message: `The measurements do not depend on ${name}, so its value is arbitrary.`,
      });
    else if (x[k] <= 0 || x[k] >= 1) {
      const message = `${name} ended on its ${x[k] <= 0 ? "lower" : "upper"} bound, where its standard error means little.`;
      warnings.push({ code: "on-bound", message, remedy: "Widen the range, or question the model." });
    }
  });
  if (freedom <= 0)
    warnings.push({ code: "no-freedom", message: "No measurement is left over to give standard errors." });
  return { errors, warnings };
}
