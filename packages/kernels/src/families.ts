import { checkSchema } from "@rbf/core";
import { defineKernel, type Kernel } from "./kernel.js";

const splineNames = ["linear", "thin_plate_spline", "cubic", "polyharmonic4", "quintic"];

/** rᵐ for odd m, and rᵐ log r for even m. */
export function polyharmonic(power: number): Kernel {
  checkSchema({ type: "integer", min: 1, max: 15 }, power, ["power"]);
  const [half, isOdd] = [power >> 1, power % 2 === 1];
  const leading = (r2: number): number => {
    let value = isOdd ? Math.sqrt(r2) : 1;
    for (let i = 0; i < half; i++) value *= r2;
    return value;
  };
  return defineKernel(
    splineNames[power - 1] ?? `polyharmonic${power}`,
    (r2, order, out) => {
      if (r2 === 0) return void out.fill(0, 0, order + 1);
      // Each step takes rᵐ(a log r + b) to rᵐ⁻²(m a log r + m b + a).
      const log = isOdd ? 0 : Math.log(r2) / 2;
      let a = isOdd ? 0 : 1;
      let b = 1 - a;
      for (let k = 0, size = leading(r2); k <= order; k++, size /= r2) {
        out[k] = size * (a * log + b);
        b = (power - 2 * k) * b + a;
        a *= power - 2 * k;
      }
    },
    {
      hasShape: false,
      leastDegree: half,
      sign: half % 2 === 1 ? 1 : -1,
      smoothness: power - 1,
      form: { factor: isOdd ? "root" : "log", power: half, shift: 0 },
      values(data, from, to, epsilon) {
        // The default of every stencil has a loop of its own.
        if (power === 5 && epsilon === 1) {
          for (let i = from; i < to; i++) data[i] *= data[i] * Math.sqrt(data[i]);
          return;
        }
        for (let i = from; i < to; i++) {
          const r2 = data[i] * epsilon * epsilon;
          data[i] = isOdd || r2 === 0 ? leading(r2) : (leading(r2) * Math.log(r2)) / 2;
        }
      },
    },
  );
}

/** exp(−ε²r²) */
export function gaussian(): Kernel {
  return defineKernel(
    "gaussian",
    (r2, order, out) => {
      out[0] = Math.exp(-r2);
      for (let k = 1; k <= order; k++) out[k] = -2 * out[k - 1];
    },
    { form: { factor: "decay", power: 0, shift: 0 } },
  );
}

/** (1 + ε²r²)^β for β = 1/2, −1/2 or −1. */
function quadric(name: string, beta: number): Kernel {
  return defineKernel(
    name,
    (r2, order, out) => {
      const base = 1 + r2;
      out[0] = beta === -1 ? 1 / base : beta > 0 ? Math.sqrt(base) : 1 / Math.sqrt(base);
      for (let k = 1; k <= order; k++) out[k] = (2 * (beta - k + 1) * out[k - 1]) / base;
    },
    {
      ...(beta > 0 && { leastDegree: 0, sign: -1 }),
      form: { factor: beta === -1 ? "one" : "root", power: Math.floor(beta), shift: 1 },
    },
  );
}

export const multiquadric = (): Kernel => quadric("multiquadric", 0.5);
export const inverseMultiquadric = (): Kernel => quadric("inverse_multiquadric", -0.5);
export const inverseQuadratic = (): Kernel => quadric("inverse_quadratic", -1);

/** Coefficients of r⁻⁸, r⁻⁷, …: enough room below r⁰ for four reduced derivatives. */
type Laurent = readonly number[];
const lowest = 8;

/** p(r)·envelope(r, k), where `step` takes the p of one reduced derivative to r times that of the next. */
function laurentKernel(
  name: string,
  smoothness: number,
  polynomial: readonly number[],
  step: (p: Laurent, i: number, k: number) => number,
  envelope: (r: number, k: number) => number,
): Kernel {
  const series: Laurent[] = [[...new Array<number>(lowest).fill(0), ...polynomial.map((c) => c / polynomial[0])]];
  for (let k = 0; k < 4; k++) {
    series.push(series[k].map((_, i) => step(series[k], i + 1, k)).map((c) => (Math.abs(c) < 1e-11 ? 0 : c)));
  }
  const firsts = series.map((p) =>
    Math.min(
      lowest,
      p.findIndex((c) => c !== 0),
    ),
  );
  return defineKernel(
    name,
    (r2, order, out) => {
      const r = Math.sqrt(r2);
      for (let k = 0; k <= order; k++) {
        let sum = 0;
        for (let i = series[k].length - 1; i >= firsts[k]; i--) sum = sum * r + series[k][i];
        const isBounded = firsts[k] === lowest;
        out[k] = isBounded ? sum * envelope(r, k) : r === 0 ? 0 : sum * r ** (firsts[k] - lowest) * envelope(r, k);
      }
    },
    { smoothness },
  );
}

const term = (p: Laurent, i: number): number => p[i] ?? 0;
const slopeTerm = (p: Laurent, i: number): number => (i + 1 - lowest) * term(p, i + 1);

function pick(table: Readonly<Record<number, readonly number[]>>, smoothness: number): readonly number[] {
  checkSchema({ type: "text", choices: Object.keys(table) }, String(smoothness), ["smoothness"]);
  return table[smoothness];
}

/** The Matérn kernel with 0, 2, 4 or 6 derivatives (ν = 1/2 to 7/2): a polynomial times exp(−εr). */
export function matern(smoothness = 4): Kernel {
  const polynomial = pick({ 0: [1], 2: [1, 1], 4: [3, 3, 1], 6: [15, 15, 6, 1] }, smoothness);
  return laurentKernel(
    `matern${smoothness}`,
    smoothness,
    polynomial,
    (p, i) => slopeTerm(p, i) - term(p, i),
    (r) => Math.exp(-r),
  );
}

/** Wendland's kernel with 0, 2, 4 or 6 derivatives: zero beyond εr = 1, and positive definite up to 3D. */
export function wendland(smoothness = 4): Kernel {
  const polynomial = pick({ 0: [1], 2: [1, 4], 4: [3, 18, 35], 6: [1, 8, 25, 32] }, smoothness);
  const power = smoothness + 2;
  return laurentKernel(
    `wendland${smoothness}`,
    smoothness,
    polynomial,
    (p, i, k) => slopeTerm(p, i) - slopeTerm(p, i - 1) - (power - k) * term(p, i),
    (r, k) => (r < 1 ? (1 - r) ** (power - k) : 0),
  );
}

/** The kernels that options, files and saved models can name. The first eight names are SciPy's. */
export const kernelsByName: Record<string, () => Kernel> = {
  linear: () => polyharmonic(1),
  thin_plate_spline: () => polyharmonic(2),
  cubic: () => polyharmonic(3),
  quintic: () => polyharmonic(5),
  multiquadric,
  inverse_multiquadric: inverseMultiquadric,
  inverse_quadratic: inverseQuadratic,
  gaussian,
};
