import type { RadialTerms } from "@rbf/linalg";
import type { Kernel } from "./kernel.js";

/** A kernel about each centre, ready for `radialSums` and `radialMatrix`. */
export function kernelTerms(kernel: Kernel, epsilon: number, centres: Float64Array, dimension: number): RadialTerms {
  return {
    dimension,
    centers: centres,
    form: kernel.form,
    scale: epsilon * epsilon,
    values: (data, from, to) => kernel.values(data, from, to, epsilon),
  };
}
