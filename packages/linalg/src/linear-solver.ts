import { invalid } from "@rbf/core";
import { maxNorm } from "./vector.js";

/** A matrix made ready for many right-hand sides, whether by factors or by a preconditioner. */
export interface LinearSolver {
  /** `accuracy` is a relative residual that is good enough; without it, the solution is as good as can be had. */
  solve(b: Float64Array, accuracy?: number): Float64Array;
  /** An estimate of the condition number in the 1-norm, or NaN where none can be had. */
  condition(): number;
}

type Apply = (x: Float64Array) => Float64Array;

export function checkLength(b: Float64Array, rows: number): void {
  if (b.length !== rows) throw invalid(`The vector has ${b.length} entries, but the matrix needs ${rows}.`);
}

/** The 1-norm of an operator from a few products (Hager, "Condition estimates"). It is a lower bound, and mostly sharp. */
export function estimateNorm(size: number, apply: Apply, applyTransposed: Apply): number {
  const sum = (v: Float64Array): number => v.reduce((total, entry) => total + Math.abs(entry), 0);
  let x = new Float64Array(size).fill(1 / size);
  let estimate = 0;
  for (let round = 0; round < 5; round++) {
    const y = apply(x);
    if (!(sum(y) > estimate)) break;
    estimate = sum(y);
    const slopes = applyTransposed(y.map((entry) => (entry < 0 ? -1 : 1))).map(Math.abs);
    x = new Float64Array(size);
    x[Math.max(0, slopes.indexOf(maxNorm(slopes)))] = 1;
  }
  // An alternating vector catches the matrices on which the climb stops early.
  const alternating = Float64Array.from({ length: size }, (_, i) => (i % 2 ? -1 : 1) * (1 + i / size));
  return Math.max(estimate, sum(apply(alternating)) / sum(alternating));
}
