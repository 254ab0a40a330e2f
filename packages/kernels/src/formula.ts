import {
  compile,
  differentiate,
  divide,
  invalid,
  isRecord,
  parseFormula,
  suggestName,
  usesVariable,
  variable,
  type Expression,
} from "@rbf/core";
import { valuesBy, type Kernel } from "./kernel.js";
import { kernelNames, namedKernel } from "./names.js";

/** Below this εr the reduced derivatives cancel to noise, and their limits are used. */
const nearCentre = 1e-5;

/** A user's own kernel, as a formula of `r` and `epsilon`. It is differentiated symbolically. */
export function formulaKernel(text: string): Kernel {
  const [r, epsilon] = ["r", "epsilon"].map(variable);
  const formula = parseFormula(text, ["r", "epsilon"], ["kernel"]);
  if (!usesVariable(formula, "r")) throw invalid(`The kernel "${text}" does not depend on r.`, { path: ["kernel"] });
  const chain = (next: (e: Expression) => Expression): Expression[] =>
    [1, 2, 3, 4].reduce((list) => [...list, next(list[list.length - 1])], [formula]);
  const reduced = chain((e) => divide(differentiate(e, r), r));
  const plain = chain((e) => differentiate(e, r));
  const programs = reduced.map((_, order) => compile(reduced.slice(0, order + 1), [r, epsilon]));
  const limits = compile(plain, [r, epsilon]);

  const atCentre = (shape: number): number[] => {
    // Not quite 0, which would make r² log r NaN.
    limits.registers.set([1e-60, shape]);
    limits.run();
    return Array.from(limits.outputs, (at) => limits.registers[at]);
  };
  const radial: Kernel["radial"] = (squaredDistance, shape, order, out) => {
    const distance = Math.sqrt(squaredDistance);
    if (distance * shape < nearCentre && (order > 0 || distance === 0)) {
      // The k-th reduced derivative tends to φ⁽²ᵏ⁾(0) / (2k − 1)!!.
      const [value, , second, , fourth] = atCentre(shape);
      return out.set([value, second, fourth / 3, 0, 0].slice(0, order + 1));
    }
    const { registers, outputs, run } = programs[order];
    registers[0] = distance;
    registers[1] = shape;
    run();
    for (let k = 0; k <= order; k++) out[k] = registers[outputs[k]];
  };
  const kink = atCentre(1).findIndex((value, k) => !(Math.abs(value) < (k % 2 === 1 ? 1e-9 : 1e30)));
  if (kink === 0) throw invalid(`The kernel "${text}" has no finite value at r = 0.`, { path: ["kernel"] });
  const smoothness = kink < 0 ? Infinity : kink - 1;
  return {
    name: text,
    hasShape: usesVariable(formula, "epsilon"),
    leastDegree: -1,
    sign: 1,
    smoothness,
    radial,
    values: valuesBy(radial),
  };
}

/** What a method's `kernel` option may be: a kernel, its name, or a formula of `r` and `epsilon`. */
export function kernelFrom(given: Kernel | string): Kernel {
  if (typeof given !== "string") {
    if (isRecord(given) && typeof given.radial === "function") return given;
    throw invalid("A kernel is a name, a formula of r and epsilon, or a value such as multiquadric().", {
      path: ["kernel"],
    });
  }
  const named = namedKernel(given);
  if (named) return named;
  if (!/^[a-z][\w -]+$/i.test(given)) return formulaKernel(given);
  throw invalid(`There is no kernel "${given}".`, { path: ["kernel"], remedy: suggestName(given, kernelNames) });
}
