import type { Domain } from "../domain.js";
import { termsOf } from "../formula/classify.js";
import { compileFunction, inputsOf } from "../formula/compile.js";
import { alongAxis, axes, isUnknown, multiply, spaceOrder, variable, type Expression } from "../formula/expression.js";

const samples = 32;

/**
 * Whether an equation a·dt(u) + b·dxx(u) + … = 0 of one unknown has a·b > 0 all over, so that short waves grow without
 * bound. Only coefficients that are known before the solve are judged.
 */
export function runsBackwards(residual: Expression, domain: Domain, [start, end]: readonly [number, number]): boolean {
  const inputs = inputsOf([residual]);
  const isOfDiffusion = (e: Expression): boolean =>
    isUnknown(e) ? e.args.length === 0 && spaceOrder(e.derivative) + 2 * e.derivative[3] <= 2 : e.kind === "variable";
  if (!inputs.every(isOfDiffusion)) return false;
  const terms = termsOf(residual);
  const coefficientOf = (axis: number, order: number): Expression | undefined =>
    terms.find(({ unknown }) => String(unknown.derivative) === String(alongAxis(axis, order)))?.coefficient;
  const rate = coefficientOf(3, 1);
  const place = axes.map(variable);
  const { from, to } = domain.bounds;
  return from.some((_, axis) => {
    const diffusion = coefficientOf(axis, 2);
    const product = rate && diffusion && multiply(rate, diffusion);
    if (!product || !inputsOf([product]).every(({ key }) => place.some((e) => e.key === key))) return false;
    const evaluate = compileFunction(product, place);
    for (let i = 1; i <= samples; i++) {
      const shares = [2, 3, 5, 7].map((prime) => (i * Math.sqrt(prime)) % 1);
      const point = from.map((low, k) => low + (to[k] - low) * shares[k]);
      if (!(evaluate(Object.assign([0, 0, 0, start + (end - start) * shares[3]], point)) > 0)) return false;
    }
    return true;
  });
}
