// Radial particular solutions: of (Δ − shift)Φ = φ for powers of r, and of Δ²F = −φ for Wendland's functions.
import { eulerGamma } from "./cylinder-functions.js";
import { ascendingTerms, fundamentalRadial } from "./fundamental.js";
import { defineKernel, type Kernel, type Radial } from "./kernel.js";
import { antiLaplacianOf, laplacianOf, powerSeries, timesTerm, type PowerTerm } from "./power-series.js";

/** Below this μr the closed form is mostly a large multiple of the regular solution, so the series is taken. */
export const seriesLimit = 4;

/** −Σ Δⁱφ / shiftⁱ⁺¹, down to the power 0 or −1. */
function descendingTerms(source: PowerTerm, dimension: number, shift: number): PowerTerm[] {
  const terms = [timesTerm(source, -1 / shift)];
  while (terms[0].power > 0) terms.unshift(timesTerm(laplacianOf(terms[0], dimension), 1 / shift));
  return terms;
}

function closedForm(source: PowerTerm, dimension: number, shift: number): Radial {
  const terms = descendingTerms(source, dimension, shift);
  const [lowest] = terms;
  const far = powerSeries(terms);
  // A fundamental solution cancels the singularity of the lowest term.
  const strength = dimension === 2 ? 2 * Math.PI * lowest.log : lowest.power < 0 ? -4 * Math.PI * lowest.plain : 0;
  if (strength === 0) return far;
  const rate = Math.sqrt(Math.abs(shift));
  const centre =
    dimension === 2
      ? lowest.plain - lowest.log * (Math.log(rate / 2) + eulerGamma)
      : shift > 0
        ? lowest.plain * rate
        : 0;
  const near = powerSeries([
    ...ascendingTerms({ power: 0, log: 0, plain: centre }, dimension, shift, 1 / rate),
    ...ascendingTerms(antiLaplacianOf(source, dimension), dimension, shift, 1 / rate),
  ]);
  const fundamental = fundamentalRadial(dimension, shift);
  const singular = new Float64Array(5);
  return (r2, order, out) => {
    const z2 = r2 * Math.abs(shift);
    if (z2 < 1) return near(r2, order, out);
    far(r2, order, out);
    if (shift > 0 && z2 > 1600) return;
    fundamental(r2, order, singular);
    for (let k = 0; k <= order; k++) out[k] += strength * singular[k];
  };
}

export interface PowerSource {
  /** φ is rᵖᵒʷᵉʳ, times ln r with `log`. Logarithms go with even powers in 2D, and odd powers with 3D. */
  readonly power: number;
  readonly log?: boolean;
  /** The largest distance at which the solution will be needed. */
  readonly reach: number;
  /** Forces the power series or the closed form. They differ by a solution of the homogeneous equation. */
  readonly expansion?: "series" | "closed";
}

/** Φ with (Δ − shift)Φ = φ, smooth at its centre. */
export function particularSolution(dimension: number, shift: number, source: PowerSource): Kernel {
  const { power, log, reach } = source;
  const term = { power, log: log ? 1 : 0, plain: log ? 0 : 1 };
  const { expansion = Math.sqrt(Math.abs(shift)) * reach < seriesLimit ? "series" : "closed" } = source;
  return defineKernel(
    "particular",
    expansion === "series" || shift === 0
      ? powerSeries(ascendingTerms(antiLaplacianOf(term, dimension), dimension, shift, reach))
      : closedForm(term, dimension, shift),
  );
}

/** Wendland's functions for up to 3 dimensions, as (1 − r)ᵉˣᵖᵒⁿᵉⁿᵗ times a polynomial. */
const wendlandFactors = {
  0: { exponent: 2, polynomial: [1] },
  2: { exponent: 4, polynomial: [1, 4] },
  4: { exponent: 6, polynomial: [3, 18, 35] },
  6: { exponent: 8, polynomial: [1, 8, 25, 32] },
} as const;

/** A Wendland function φ with unit support, and the Galerkin potential F with Δ²F = −φ that elasticity needs. */
export function wendlandPotential(dimension: number, smoothness: 0 | 2 | 4 | 6): { source: Kernel; potential: Kernel } {
  const { exponent, polynomial } = wendlandFactors[smoothness];
  let coefficients: readonly number[] = polynomial;
  for (let k = 0; k < exponent; k++) coefficients = [...coefficients, 0].map((c, n, all) => c - (all[n - 1] ?? 0));
  const source = coefficients.map((plain, power) => ({ power, log: 0, plain }));

  // Outside the support, a harmonic term and a constant carry on the value and the slope at r = 1.
  const solve = (inner: readonly PowerTerm[], outer: readonly PowerTerm[]): [PowerTerm[], PowerTerm[]] => {
    const [within, beyond] = [inner, outer].map((terms) => terms.map((term) => antiLaplacianOf(term, dimension)));
    const jump = (of: (term: PowerTerm) => number): number =>
      within.reduce((sum, term) => sum + of(term), 0) - beyond.reduce((sum, term) => sum + of(term), 0);
    const slope = jump(({ power, log, plain }) => power * plain + log);
    beyond.push(dimension === 2 ? { power: 0, log: slope, plain: 0 } : { power: -1, log: 0, plain: -slope });
    beyond.push({ power: 0, log: 0, plain: jump(({ plain }) => plain) });
    return [within, beyond];
  };
  const piecewise = (name: string, inner: PowerTerm[], outer: PowerTerm[]): Kernel => {
    const [within, beyond] = [powerSeries(inner), powerSeries(outer)];
    return defineKernel(name, (r2, order, out) => (r2 < 1 ? within : beyond)(r2, order, out));
  };
  const negated = source.map((term) => timesTerm(term, -1));
  return {
    source: piecewise("wendland", source, [{ power: 0, log: 0, plain: 0 }]),
    potential: piecewise("galerkin", ...solve(...solve(negated, []))),
  };
}
