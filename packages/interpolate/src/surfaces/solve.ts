import { RbfError, type Warning } from "@rbf/core";
import { solveSmallSystems, solveSplineSystems } from "@rbf/linalg";
import { valueScale, type Samples } from "../data/samples.js";
import { rounded, warn } from "../warnings.js";
import { kernelMatrix, type Expansion, type Setting } from "./expansion.js";
import { solveFlatGaussian } from "./flat-gaussian.js";
import type { Neighbourhood } from "./neighbourhood.js";
import { solveSystem, unlessSingular, type System } from "./system.js";
import type { Trend } from "./trend.js";

/** Misfits, as shares of the data's range: above the first a solve is suspect, then it is reported, then refused. */
const [suspect, reported, refused] = [1e-8, 1e-6, 1e-3];

/** A fit that meets its data, by RBF-QR if need be, or an error that says why there is none. */
export function checkedSystem(samples: Samples, setting: Setting, trend: Trend, warnings: Warning[]): System {
  const { kernel, epsilon, smoothing, isTrial } = setting;
  let system = unlessSingular(() => solveSystem(samples, setting, trend));
  const isSound = system !== undefined && system.isDefinite && system.misfit <= suspect;
  if (!isSound && !isTrial && kernel.form?.factor === "decay" && smoothing === 0 && !samples.directions) {
    const stable = unlessSingular(() => solveFlatGaussian(samples, setting, trend));
    if (stable && stable.misfit <= Math.max(suspect, system?.misfit ?? Infinity)) {
      system = stable;
      const polynomial = trend.degree < 0 ? "" : ", after a least-squares fit of the polynomial";
      warn(warnings, "flat-kernel", `This Gaussian is too flat for a plain solve, so RBF-QR was used${polynomial}.`);
    }
  }
  const remedy = kernel.hasShape
    ? "Use a larger `epsilon`, leave it out to have it chosen, or set `smoothing`."
    : "Use a less smooth kernel, or set `smoothing`.";
  const cause = kernel.hasShape
    ? `The ${kernel.name} kernel with epsilon ${rounded(epsilon)} is too flat for these sites`
    : `The ${kernel.name} kernel is too ill-conditioned on these sites`;
  if (!system || system.misfit > (isTrial ? reported : refused) || (isTrial && kernel.hasShape && !isSound)) {
    const outcome =
      system && system.misfit < Infinity
        ? `the fit misses its own data by ${rounded(system.misfit, 2)} of their range`
        : "its matrix is singular";
    throw new RbfError("singular", `${cause}: ${outcome}.`, { remedy });
  }
  if (system.misfit > reported) {
    warn(
      warnings,
      "misfit",
      `${cause}: the fit misses its own data by up to 1e${Math.ceil(Math.log10(system.misfit))} of their range.`,
      remedy,
    );
  }
  return system;
}

let kernelBuffer = new Float64Array(0);

function scaleInto(
  to: Float64Array,
  at: number,
  factor: number,
  from: Float64Array,
  first: number,
  count: number,
): void {
  for (let j = 0; j < count; j++) to[at + j] = factor * from[first + j];
}

/** Solves [K P; Pᵀ 0] in one pass. It gives up where rounding could make the fit miss its data. */
function solveDirectly(
  { samples, trend, polynomials, isDependent, members }: Neighbourhood,
  setting: Setting,
): Expansion | undefined {
  const { kernel, epsilon, smoothing } = setting;
  const { count: n, columns, values } = samples;
  const m = polynomials.columns;
  if (kernelBuffer.length < n * n) kernelBuffer = new Float64Array(n * n);
  const k = kernelMatrix(setting, samples, samples, kernelBuffer).data;
  // The kernel is brought to the polynomials' size. Any row has an entry near the largest.
  let size = smoothing;
  for (let j = 0; j < n; j++) size = Math.max(size, Math.abs(k[j]), Math.abs(k[(n - 1) * n + j]));
  const factor = 1 / (size || 1);
  const [weights, coefficients] = [new Float64Array(n * columns), new Float64Array(m * columns)];
  let isSound = true;
  solveSmallSystems({
    count: 1,
    size: n + m,
    sides: columns,
    fill(_, data, stride) {
      for (let i = 0; i < n; i++) {
        scaleInto(data, i * stride, factor, k, i * n, n);
        data[i * stride + i] += factor * kernel.sign * smoothing * (samples.smoothing?.[i] ?? 1);
        for (let c = 0; c < columns; c++) data[i * stride + n + m + c] = values[c * n + i];
      }
      for (let j = 0; j < m; j++) {
        if (isDependent[j]) data[(n + j) * (stride + 1)] = 1;
        else
          for (let i = 0; i < n; i++)
            data[i * stride + n + j] = data[(n + j) * stride + i] = polynomials.data[j * n + i];
      }
    },
    read(_, data, stride, solved) {
      for (let c = 0; c < columns; c++) {
        let sum = 0;
        for (let i = 0; i < n; i++) {
          sum += Math.abs(data[i * stride + n + m + c]);
          weights[c * n + i] = factor * data[i * stride + n + m + c];
        }
        for (let j = 0; j < m; j++) coefficients[c * m + j] = data[(n + j) * stride + n + m + c];
        isSound &&= solved && Number.EPSILON * sum <= suspect * valueScale(samples, c);
      }
    },
  });
  return isSound ? { kernel, epsilon, trend, weights, coefficients, members } : undefined;
}

/** The fits of a spline on many neighbourhoods of one degree, on all threads. Those that need more care are left out. */
export function quickExpansions(nears: readonly Neighbourhood[], setting: Setting): (Expansion | undefined)[] {
  const { kernel, epsilon, smoothing, degree } = setting;
  const expansions = new Array<Expansion | undefined>(nears.length).fill(undefined);
  const plain = [...nears.keys()].filter((k) => !nears[k].isDependent.includes(1) && !nears[k].samples.directions);
  if (plain.length === 0 || !kernel.form || kernel.hasShape || degree < kernel.leastDegree) return expansions;
  const {
    samples: { dimension, columns },
    polynomials: { columns: m },
  } = nears[plain[0]];
  solveSplineSystems({
    count: plain.length,
    dimension,
    size: Math.max(...plain.map((k) => nears[k].samples.count)),
    polynomials: m,
    sides: columns,
    form: kernel.form,
    scale: epsilon * epsilon,
    sign: kernel.sign,
    fill(index, { data, capacity, ...at }) {
      const { samples, polynomials } = nears[plain[index]];
      const { count: n, points, values } = samples;
      for (let i = 0; i < n; i++) {
        for (let axis = 0; axis < dimension; axis++)
          data[at.points + axis * capacity + i] = points[i * dimension + axis];
        data[at.diagonal + i] = kernel.sign * smoothing * (samples.smoothing?.[i] ?? 1);
      }
      for (let j = 0; j < m; j++) scaleInto(data, at.polynomials + j * capacity, 1, polynomials.data, j * n, n);
      for (let c = 0; c < columns; c++) scaleInto(data, at.sides + c * at.sideStep, 1, values, c * n, n);
      return n;
    },
    read(index, { data, capacity, sides, sideStep }) {
      const { samples, trend, members, radius } = nears[plain[index]];
      const n = samples.count;
      const [weights, coefficients] = [new Float64Array(n * columns), new Float64Array(m * columns)];
      // The kernel's largest entry is about its value across the neighbourhood.
      const across = Float64Array.of(radius * radius, 4 * radius * radius);
      kernel.values(across, 0, 2, epsilon);
      const size = Math.max(smoothing, Math.abs(across[0]), Math.abs(across[1]));
      for (let c = 0, at = sides; c < columns; c++, at += sideStep) {
        let sum = 0;
        for (let i = 0; i < n; i++) sum += Math.abs((weights[c * n + i] = data[at + i]));
        if (!(Number.EPSILON * size * sum <= suspect * valueScale(samples, c))) return;
        scaleInto(coefficients, c * m, 1, data, at + capacity, m);
      }
      expansions[plain[index]] = { kernel, epsilon, trend, weights, coefficients, members };
    },
  });
  return expansions;
}

/** The fit on one neighbourhood. */
export function localExpansion(near: Neighbourhood, setting: Setting, warnings: Warning[]): Expansion {
  return (
    solveDirectly(near, setting) ?? {
      ...checkedSystem(near.samples, setting, near.trend, warnings).expansion,
      members: near.members,
    }
  );
}
