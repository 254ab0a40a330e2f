// Bessel functions of real order, after Temme, "On the numerical evaluation of the modified Bessel function of the
// third kind": two neighbouring orders μ, μ + 1 with |μ| ≤ 1/2 first, then recurrence in the stable direction.
import { gamma, reciprocalGammaParts, sinPi } from "./gamma.js";

type Pair = [number, number];
/** +1 for the modified functions I and K, −1 for J and Y. */
type Family = 1 | -1;

const smallArgument = 2;
const largestOrder = 1e5;
const cosPi = (x: number): number => sinPi(x + 0.5);

/** K or Y of the orders μ and μ + 1, by Temme's series for small x. */
function secondKindSeries(family: Family, mu: number, x: number): Pair {
  const { even, odd } = reciprocalGammaParts(mu);
  const log = Math.log(2 / x);
  const sigma = mu * log;
  const sinhc = sigma === 0 ? 1 : Math.sinh(sigma) / sigma;
  let f = (mu === 0 ? 1 : (mu * Math.PI) / sinPi(mu)) * (sinhc * log * even - Math.cosh(sigma) * odd);
  let p = Math.exp(sigma) / (2 * (even + mu * odd));
  let q = Math.exp(-sigma) / (2 * (even - mu * odd));
  const mixing = family === 1 || mu === 0 ? 0 : (2 / mu) * sinPi(mu / 2) ** 2;
  let first = f + mixing * q;
  let second = p;
  for (let k = 1, c = 1; Math.abs(c) > 1e-18; k++) {
    f = (k * f + p + q) / (k * k - mu * mu);
    p /= k - mu;
    q /= k + mu;
    c *= (family * x * x) / (4 * k);
    const g = f + mixing * q;
    first += c * g;
    second += c * (p - k * g);
  }
  const factor = family === 1 ? 1 : -2 / Math.PI;
  return [factor * first, (factor * 2 * second) / x];
}

/**
 * For z = re + i·im, the complex numbers A and B in K_μ(z) = √(π/2z) e⁻ᶻ A and K_{μ+1}(z) = √(π/2z) e⁻ᶻ B,
 * by backward recurrence of the confluent functions U(μ + 1/2 + n, 2μ + 1, 2z).
 */
function amplitudes(mu: number, re: number, im: number): [number, number, number, number] {
  let [ratioRe, ratioIm, sumRe, sumIm] = [0, 0, 1, 0];
  for (let n = Math.ceil(12 + (re === 0 ? 360 : 190) / Math.abs(re + im)); n >= 1; n--) {
    const a = (n + 0.5) ** 2 - mu * mu;
    const dRe = 2 * (n + re) - a * ratioRe;
    const dIm = 2 * im - a * ratioIm;
    const norm = dRe * dRe + dIm * dIm;
    ratioRe = dRe / norm;
    ratioIm = -dIm / norm;
    const c = ((n - 0.5) ** 2 - mu * mu) / n;
    const nextRe = 1 + c * (ratioRe * sumRe - ratioIm * sumIm);
    sumIm = c * (ratioRe * sumIm + ratioIm * sumRe);
    sumRe = nextRe;
  }
  const sumNorm = sumRe * sumRe + sumIm * sumIm;
  const [aRe, aIm] = [sumRe / sumNorm, -sumIm / sumNorm];
  const topRe = mu + 0.5 + (mu * mu - 0.25) * ratioRe;
  const topIm = (mu * mu - 0.25) * ratioIm;
  const zNorm = re * re + im * im;
  const stepRe = 1 + (topRe * re + topIm * im) / zNorm;
  const stepIm = (topIm * re - topRe * im) / zNorm;
  return [aRe, aIm, aRe * stepRe - aIm * stepIm, aRe * stepIm + aIm * stepRe];
}

/** J and Y of the orders μ and μ + 1 for large x, as the parts of the Hankel function K_μ(−ix). */
function hankel(mu: number, x: number): { j: Pair; y: Pair } {
  const [aRe, aIm, bRe, bIm] = amplitudes(mu, 0, -x);
  const size = Math.sqrt(2 / (Math.PI * x));
  const lag = mu / 2 + 0.25;
  const cos = size * (Math.cos(x) * cosPi(lag) + Math.sin(x) * sinPi(lag));
  const sin = size * (Math.sin(x) * cosPi(lag) - Math.cos(x) * sinPi(lag));
  return { j: [cos * aRe - sin * aIm, cos * bIm + sin * bRe], y: [sin * aRe + cos * aIm, sin * bIm - cos * bRe] };
}

/** From the orders μ, μ + 1 up to ν, ν + 1. */
function raise(family: Family, [low, high]: Pair, mu: number, order: number, x: number): Pair {
  for (let k = 1; k <= Math.round(order - mu); k++) {
    const next = Number.isFinite(high) ? ((2 * (mu + k)) / x) * high + family * low : high;
    low = high;
    high = next;
  }
  return [low, high];
}

/** Y, or eˣK where x is large, of the orders ν and ν + 1. */
function secondKind(family: Family, order: number, x: number): Pair {
  const mu = order - Math.round(order);
  if (x <= smallArgument) return raise(family, secondKindSeries(family, mu, x), mu, order, x);
  if (family === -1) return raise(family, hankel(mu, x).y, mu, order, x);
  const [a, , b] = amplitudes(mu, x, 0);
  const size = Math.sqrt(Math.PI / (2 * x));
  return raise(family, [size * a, size * b], mu, order, x);
}

/** I or J for ν ≥ 0 and x ≥ 0. */
function firstKind(family: Family, order: number, x: number): number {
  if (x <= smallArgument) {
    let sum = 1;
    for (let k = 1, term = 1; Math.abs(term) > 1e-18; k++) sum += term *= (family * x * x) / (4 * k * (k + order));
    return (sum * (x / 2) ** order) / gamma(order + 1);
  }
  const mu = order - Math.round(order);
  if (family === -1 && order <= x) return raise(family, hankel(mu, x).j, mu, order, x)[0];
  if (x > largestOrder) return family === 1 ? Infinity : NaN;
  // The ratio of the orders ν + 1 and ν from its continued fraction, then the Wronskian.
  let ratio = 0;
  for (let k = Math.ceil(30 + 8 * Math.sqrt(x)); k >= 1; k--) ratio = 1 / ((2 * (order + k)) / x + family * ratio);
  const [low, high] = secondKind(family, order, x);
  if (!Number.isFinite(high)) return 0;
  return family === 1 ? Math.exp(x) / (x * (high + ratio * low)) : 2 / (Math.PI * x * (ratio * low - high));
}

const isOutOfRange = (order: number, x: number): boolean => !(Math.abs(order) <= largestOrder) || Number.isNaN(x);
const withParity = (order: number, value: number): number => (Number.isInteger(order) ? cosPi(order) * value : NaN);

export function besselJ(order: number, x: number): number {
  if (isOutOfRange(order, x)) return NaN;
  if (x < 0) return withParity(order, besselJ(order, -x));
  if (order >= 0) return firstKind(-1, order, x);
  return cosPi(order) * besselJ(-order, x) + (Number.isInteger(order) ? 0 : sinPi(order) * besselY(-order, x));
}

export function besselY(order: number, x: number): number {
  if (isOutOfRange(order, x) || x < 0) return NaN;
  if (order < 0) return cosPi(order) * besselY(-order, x) - sinPi(order) * besselJ(-order, x);
  return x === 0 ? -Infinity : secondKind(-1, order, x)[0];
}

export function besselI(order: number, x: number): number {
  if (isOutOfRange(order, x)) return NaN;
  if (x < 0) return withParity(order, besselI(order, -x));
  if (order >= 0) return firstKind(1, order, x);
  return besselI(-order, x) - (Number.isInteger(order) ? 0 : (2 / Math.PI) * sinPi(order) * besselK(order, x));
}

export function besselK(order: number, x: number): number {
  if (isOutOfRange(order, x) || x < 0) return NaN;
  if (x === 0 || x === Infinity) return 1 / x;
  return secondKind(1, Math.abs(order), x)[0] * (x > smallArgument ? Math.exp(-x) : 1);
}
