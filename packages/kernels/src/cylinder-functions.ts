// Bessel functions of the orders 0 and 1 for inner loops: Chebyshev pieces, each fitted when it is first needed.
import { besselJ, besselK, besselY } from "@rbf/core";

/** Writes the orders 0 and 1 at x to the first two entries of `out`. */
export type CylinderPair = (x: number, out: Float64Array) => void;

const terms = 13;
const piecesPerUnit = 4;
/** Past this, K has underflowed and a table of J or Y would be too long to pay. */
const reach = 740;

function fitPiece(exact: (order: number, x: number) => number, piece: number): Float64Array {
  const coefficients = new Float64Array(2 * terms);
  for (let j = 0; j < terms; j++) {
    const angle = (Math.PI * (j + 0.5)) / terms;
    const x = (piece + (1 + Math.cos(angle)) / 2) / piecesPerUnit;
    for (const order of [0, 1]) {
      const value = exact(order, x) / terms;
      for (let k = 0; k < terms; k++) coefficients[2 * k + order] += (k === 0 ? 1 : 2) * value * Math.cos(k * angle);
    }
  }
  return coefficients;
}

function tabulated(exact: (order: number, x: number) => number): CylinderPair {
  let pieces: (Float64Array | undefined)[] | undefined;
  return (x, out) => {
    if (!(x < reach)) {
      out[0] = exact(0, x);
      out[1] = exact(1, x);
      return;
    }
    pieces ??= new Array<undefined>(reach * piecesPerUnit).fill(undefined);
    const piece = Math.floor(x * piecesPerUnit);
    const c = (pieces[piece] ??= fitPiece(exact, piece));
    const t = 2 * (x * piecesPerUnit - piece) - 1;
    let a = 0;
    let aNext = 0;
    let b = 0;
    let bNext = 0;
    for (let k = 2 * terms - 2; k > 0; k -= 2) {
      const p = 2 * t * a - aNext + c[k];
      const q = 2 * t * b - bNext + c[k + 1];
      aNext = a;
      bNext = b;
      a = p;
      b = q;
    }
    out[0] = t * a - aNext + c[0];
    out[1] = t * b - bNext + c[1];
  };
}

export const eulerGamma = 0.5772156649015329;

/** For x ≤ 1: K₀ and K₁ with sign 1, and −π/2 times Y₀ and Y₁ with sign −1. */
function nearOrigin(sign: number, x: number, out: Float64Array): void {
  const q = (sign * x * x) / 4;
  let bracket = -Math.log(x / 2) - eulerGamma;
  let value = bracket;
  let slope = 1;
  for (let k = 1, term = 1; Math.abs(term) > 1e-17; k++) {
    const inverse = 1 / k;
    term *= q * inverse * inverse;
    bracket += inverse;
    value += term * bracket;
    slope -= term * (2 * k * bracket - 1);
  }
  out[0] = value;
  out[1] = slope / x;
}

const farK = /* @__PURE__ */ tabulated(besselK);
const farY = /* @__PURE__ */ tabulated(besselY);

export const cylinderJ: CylinderPair = /* @__PURE__ */ tabulated(besselJ);

export const cylinderK: CylinderPair = (x, out) => {
  if (x <= 1) nearOrigin(1, x, out);
  else if (x >= reach) out[0] = out[1] = 0;
  else farK(x, out);
};

export const cylinderY: CylinderPair = (x, out) => {
  if (x > 1) return farY(x, out);
  nearOrigin(-1, x, out);
  out[0] *= -2 / Math.PI;
  out[1] *= -2 / Math.PI;
};
