// Radial solutions of (Δ − shift)u = 0. A positive shift is μ², and a negative one is −κ².
import { cylinderJ, cylinderK, cylinderY } from "./cylinder-functions.js";
import { defineKernel, type Kernel, type Radial } from "./kernel.js";
import { antiLaplacianOf, powerSeries, timesTerm, type PowerTerm } from "./power-series.js";

/** With D = d / r dr, the equation gives r² Dᵏ⁺² = shift Dᵏ − (dimension + 2k) Dᵏ⁺¹. */
function raise(dimension: number, shift: number, r2: number, order: number, out: Float64Array): void {
  for (let k = 0; k + 2 <= order; k++) out[k + 2] = (shift * out[k] - (dimension + 2 * k) * out[k + 1]) / r2;
}

export function fundamentalRadial(dimension: number, shift: number): Radial {
  const rate = Math.sqrt(Math.abs(shift));
  const pair = new Float64Array(2);
  const [cylinder, factor] = shift > 0 ? [cylinderK, 1 / (2 * Math.PI)] : [cylinderY, -1 / 4];
  return (r2, order, out) => {
    if (r2 === 0) {
      out.fill(0, 0, order + 1);
      return;
    }
    const r = Math.sqrt(r2);
    const z = rate * r;
    if (dimension === 3) {
      const wave = shift === 0 ? 1 : shift > 0 ? Math.exp(-z) : Math.cos(z);
      out[0] = wave / (4 * Math.PI * r);
      if (order > 0) out[1] = -(wave + z * (shift < 0 ? Math.sin(z) : wave)) / (4 * Math.PI * r * r2);
    } else if (shift === 0) {
      out[0] = -Math.log(r) / (2 * Math.PI);
      out[1] = -1 / (2 * Math.PI * r2);
    } else {
      cylinder(z, pair);
      out[0] = factor * pair[0];
      out[1] = (-factor * rate * pair[1]) / r;
    }
    if (order > 1) raise(dimension, shift, r2, order, out);
  };
}

/**
 * G with (Δ − shift)G = −δ, in 2 or 3 dimensions: −ln r / 2π, K₀(μr) / 2π or −Y₀(κr) / 4, and 1, exp(−μr) or cos κr
 * over 4πr. At r = 0 it is written as 0.
 */
export function fundamentalSolution(dimension: number, shift: number): Kernel {
  return defineKernel("fundamental", fundamentalRadial(dimension, shift), { smoothness: -1 });
}

/** The terms from `first` on, each `shift` times the anti-Laplacian of the last, until they vanish out to `reach`. */
export function ascendingTerms(first: PowerTerm, dimension: number, shift: number, reach: number): PowerTerm[] {
  const size = ({ power, log, plain }: PowerTerm): number => (Math.abs(log) + Math.abs(plain)) * reach ** power;
  const terms = [first];
  for (let term = first; shift !== 0 && size(term) > 1e-19 * size(first); terms.push(term))
    term = timesTerm(antiLaplacianOf(term, dimension), shift);
  return terms;
}

/** The solution that is 1 at its centre: I₀(μr) or J₀(κr), and in 3D sinh(μr) / μr or sin(κr) / κr. For r ≤ `reach`. */
export function regularSolution(dimension: number, shift: number, reach: number): Kernel {
  const rate = Math.sqrt(Math.abs(shift));
  const near = shift < 0 ? 2 / rate : reach;
  const series = powerSeries(ascendingTerms({ power: 0, log: 0, plain: 1 }, dimension, shift, near));
  const pair = new Float64Array(2);
  return defineKernel("regular", (r2, order, out) => {
    if (shift >= 0 || r2 <= near * near) return series(r2, order, out);
    const z = rate * Math.sqrt(r2);
    if (dimension === 2) cylinderJ(z, pair);
    out[0] = dimension === 2 ? pair[0] : Math.sin(z) / z;
    out[1] = (dimension === 2 ? -z * pair[1] : Math.cos(z) - out[0]) / r2;
    raise(dimension, shift, r2, order, out);
  });
}
