import { besselI, besselJ, besselK, besselY } from "../special/bessel.js";
import { erf, erfc } from "../special/error-function.js";
import { gamma, polygamma } from "../special/gamma.js";

/** The value of every operation on numbers. Conditions are 1 or 0, and NaN where an operand is. */
export const operations = {
  "+": (a: number, b: number) => a + b,
  "-": (a: number, b: number) => a - b,
  "*": (a: number, b: number) => a * b,
  "/": (a: number, b: number) => a / b,
  "^": (a: number, b: number) => (b === 2 ? a * a : a ** b),
  negate: (a: number) => -a,
  "<": (a: number, b: number) => (a < b ? 1 : a >= b ? 0 : NaN),
  "<=": (a: number, b: number) => (a <= b ? 1 : a > b ? 0 : NaN),
  "==": (a: number, b: number) => (a === b ? 1 : 0),
  and: (a: number, b: number) => (a === 0 || b === 0 ? 0 : Number.isNaN(a + b) ? NaN : 1),
  or: (a: number, b: number) => (a || b ? 1 : a + b),
  not: (a: number) => (a === 0 ? 1 : a ? 0 : NaN),
  if: (condition: number, a: number, b: number) => (condition ? a : condition === 0 ? b : NaN),
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  atan2: Math.atan2,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
  abs: Math.abs,
  sign: Math.sign,
  min: Math.min,
  max: Math.max,
  hypot: Math.hypot,
  gamma,
  polygamma,
  erf,
  erfc,
  besselj: besselJ,
  bessely: besselY,
  besseli: besselI,
  besselk: besselK,
} satisfies Record<string, (a: number, b: number, c: number) => number>;

export type Operation = keyof typeof operations;
