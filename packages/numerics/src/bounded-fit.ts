// Levenberg and Marquardt's method in the unit box, for a few parameters and costly residuals.
import { addScaled, denseMatrix, dot, lu, norm } from "@rbf/linalg";

export interface BoundedFitOptions {
  /** The step of each parameter's difference quotient at a point. */
  steps(at: Float64Array): ArrayLike<number>;
  /** A change of the residuals whose norm is below this is not worth having. */
  readonly noise: number;
  readonly mostIterations?: number;
}

export interface BoundedFit {
  readonly x: Float64Array;
  readonly residuals: Float64Array;
  /** The derivatives of the residuals by each parameter, at or close to x. */
  readonly slopes: readonly Float64Array[];
  readonly converged: boolean;
}

/** The damped step, with every parameter held that it would push through the bound on which it stands. */
function stepFrom(
  x: Float64Array,
  residuals: Float64Array,
  slopes: readonly Float64Array[],
  damping: number,
): Float64Array {
  const lengths = slopes.map((column) => norm(column));
  const pushesOut = (k: number, step: number): boolean => (x[k] <= 0 && step < 0) || (x[k] >= 1 && step > 0);
  let free = [...x.keys()].filter((k) => lengths[k] > 0 && !pushesOut(k, -dot(slopes[k], residuals)));
  while (free.length > 0) {
    const own = free;
    const cosine = (i: number, j: number): number =>
      dot(slopes[own[i]], slopes[own[j]]) / lengths[own[i]] / lengths[own[j]];
    const normal = lu(denseMatrix(own.length, own.length, (i, j) => (i === j ? 1 + damping : cosine(i, j))));
    const scaled = normal.solve(Float64Array.from(own, (k) => -dot(slopes[k], residuals) / lengths[k]));
    free = own.filter((k, i) => !pushesOut(k, scaled[i]));
    if (free.length === own.length) return x.map((_, k) => scaled[own.indexOf(k)] / lengths[k] || 0);
  }
  return x.map(() => 0);
}

/** Minimises the sum of squares over 0 ≤ x ≤ 1. `residualsAt` gives nothing where the model fails. */
export function boundedFit(
  residualsAt: (x: Float64Array) => Float64Array | undefined,
  start: Pick<BoundedFit, "x" | "residuals">,
  { steps, noise, mostIterations = 50 }: BoundedFitOptions,
): BoundedFit {
  let { x, residuals } = start;
  let slopes: Float64Array[] = [];
  let damping = 1e-4;
  const slopeBy = (k: number, length: number): Float64Array | undefined => {
    for (const step of [length, -length].filter((by) => x[k] + by >= 0 && x[k] + by <= 1)) {
      const moved = residualsAt(x.map((value, i) => (i === k ? value + step : value)));
      if (moved) return moved.map((value, i) => (value - residuals[i]) / step);
    }
    return undefined;
  };
  const effectOf = (step: Float64Array): number =>
    norm(slopes.reduce((sum, column, k) => addScaled(sum, step[k], column), new Float64Array(residuals.length)));

  for (let iteration = 0; iteration < mostIterations; iteration++) {
    const found = Array.from(steps(x), (length, k) => slopeBy(k, length));
    // A column of mere round-off would take part in the step like any other.
    slopes = found.map((column) => (column && norm(column) > noise ? column : new Float64Array(residuals.length)));
    if (found.includes(undefined)) break;
    // A step far below the standard errors changes nothing that the data can tell.
    const negligible = Math.max(noise, (0.01 * norm(residuals)) / Math.sqrt(residuals.length));
    const promise = effectOf(stepFrom(x, residuals, slopes, 1e-8));
    for (;;) {
      const step = stepFrom(x, residuals, slopes, promise <= negligible ? 1e-8 : damping);
      const next = x.map((value, k) => Math.max(0, Math.min(1, value + step[k])));
      const trial = residualsAt(next);
      const isBetter = trial !== undefined && norm(trial) < norm(residuals);
      if (isBetter) [x, residuals] = [next, trial];
      if (promise <= negligible) return { x, residuals, slopes, converged: true };
      damping = isBetter ? Math.max(1e-8, damping / 10) : Math.max(1e-4, damping * 10);
      if (isBetter) break;
      // No step helps: the model's own noise has been reached, or else it fails all round.
      if (effectOf(step) <= negligible) return { x, residuals, slopes, converged: trial !== undefined };
    }
  }
  return { x, residuals, slopes, converged: false };
}
