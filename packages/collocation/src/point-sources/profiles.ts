// Free-space solutions for a unit source, as functions of the distance ρ in the material's own metric.
import { besselK, besselY, erfc } from "@rbf/core";
import { eulerGamma } from "@rbf/kernels";

/** Writes g, g′, g″ and ∂g/∂t. */
export type Profile = (distance: number, out: Float64Array) => void;

/** The exponential integral E₁, by its series or its continued fraction. */
function wellFunction(z: number): number {
  if (z > 2) {
    let tail = 0;
    for (let n = Math.ceil(8 + 90 / z); n > 0; n--) tail = (n * n) / (z + 2 * n + 1 - tail);
    return Math.exp(-z) / (z + 1 - tail);
  }
  let sum = -eulerGamma - Math.log(z);
  for (let n = 1, term = z; Math.abs(term) > 1e-17; term *= -z / ++n) sum += term / n;
  return sum;
}

/** Solves −Δg + decay·g = δ. The logarithm is zero at `length`. */
export function steadyProfile(dimension: number, decay: number, length: number): Profile {
  const mu = Math.sqrt(Math.abs(decay));
  return (r, out) => {
    if (dimension === 3) {
      const wave = decay < 0 ? Math.cos(mu * r) : Math.exp(-mu * r);
      out[0] = wave / (4 * Math.PI * r);
      out[1] = (-mu * (decay < 0 ? Math.sin(mu * r) : wave)) / (4 * Math.PI * r) - out[0] / r;
    } else if (decay === 0) {
      out[0] = -Math.log(r / length) / (2 * Math.PI);
      out[1] = -1 / (2 * Math.PI * r);
    } else {
      out[0] = decay < 0 ? -besselY(0, mu * r) / 4 : besselK(0, mu * r) / (2 * Math.PI);
      out[1] = decay < 0 ? (mu * besselY(1, mu * r)) / 4 : (-mu * besselK(1, mu * r)) / (2 * Math.PI);
    }
    out[2] = decay * out[0] - ((dimension - 1) * out[1]) / r;
    out[3] = 0;
  };
}

/** Solves storage·∂g/∂t − Δg = δ, a time `age` after the source began. In 2D it is Theis's solution. */
export function startedProfile(dimension: number, storage: number, age: number, r: number, out: Float64Array): void {
  const z = (storage * r * r) / (4 * age);
  if (z > 45) return void out.fill(0);
  const bell = Math.exp(-z);
  if (dimension === 2) {
    out[0] = wellFunction(z) / (4 * Math.PI);
    out[1] = -bell / (2 * Math.PI * r);
    out[3] = bell / (4 * Math.PI * age);
  } else {
    const front = (bell * Math.sqrt(z / Math.PI)) / (4 * Math.PI * r);
    out[0] = erfc(Math.sqrt(z)) / (4 * Math.PI * r);
    out[1] = -(out[0] + 2 * front) / r;
    out[3] = front / age;
  }
  out[2] = storage * out[3] - ((dimension - 1) * out[1]) / r;
}
