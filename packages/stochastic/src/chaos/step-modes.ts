import { erfc } from "@rbf/core";
import { families, orthonormal } from "./families.js";

/**
 * The orthonormal modes at x of the step H(x − ξ), for a standard ξ: the solution of u' = δ(x − ξ). Mode l is the
 * integral of ρ p(l) up to x, in closed form.
 */
export function stepModes(law: keyof typeof families, degree: number, x: number): Float64Array {
  const family = families[law];
  if (law === "normal") {
    const p = orthonormal(family, degree, x);
    return p.map((_, l) => (l === 0 ? erfc(-x / Math.SQRT2) / 2 : (-family.density(x) * p[l - 1]) / Math.sqrt(l)));
  }
  const within = Math.max(-1, Math.min(1, x));
  const legendre = orthonormal(family, degree + 1, within).map((value, l) => value / Math.sqrt(2 * l + 1));
  return Float64Array.from({ length: degree + 1 }, (_, l) =>
    l === 0 ? (within + 1) / 2 : (legendre[l + 1] - legendre[l - 1]) / (2 * Math.sqrt(2 * l + 1)),
  );
}
