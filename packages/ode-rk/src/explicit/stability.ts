import { invalid } from "@rbf/core";
import { findSwitch } from "@rbf/numerics";
import { completed, schemes, tableauOf, type SchemeChoice } from "./schemes.js";
import { rows } from "./order-eight-table.js";
import { ShapeParameter } from "./shape.js";

/** Real and imaginary part. */
export type Complex = readonly [number, number];
/** The factor R(z) by which one step multiplies the solution of u′ = λu, where z = λh. */
export type StabilityFunction = (z: Complex) => Complex;

const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const plus = ([a, b]: Complex, [c, d]: Complex, factor = 1): Complex => [a + factor * c, b + factor * d];
const exp = ([a, b]: Complex): Complex => [Math.exp(a) * Math.cos(b), Math.exp(a) * Math.sin(b)];
const [zero, one]: Complex[] = [
  [0, 0],
  [1, 0],
];

const polynomial =
  (coefficients: readonly number[]): StabilityFunction =>
  (z) =>
    coefficients.reduceRight((sum, coefficient) => plus(times(sum, z), one, coefficient), zero);

export function stabilityFunction(choice: SchemeChoice = {}): StabilityFunction {
  if (choice.classical === "dormand-prince") return polynomial([1, 1, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 600]);
  const rbf = choice.classical === undefined ? completed(choice) : undefined;
  if (rbf?.derivatives === "backward")
    throw invalid("With backward derivatives a step has no single factor of growth.");
  const { a, b } =
    choice.classical === "dormand-prince-8"
      ? { a: rows.slice(0, 11), b: rows[11] }
      : tableauOf(choice.classical ?? completed(choice).scheme);
  let pulls = a.map(() => 0);
  if (rbf) {
    // ε²/λ², from the scheme's own rule at λ = u = 1.
    const shape = new ShapeParameter(1, rbf);
    shape.derivatives.j.fill(1);
    shape.update(Float64Array.of(1), Float64Array.of(1));
    pulls = a.map((row, i) => -schemes[rbf.scheme].kappa[i] * shape.w[0] * row.reduce((c, entry) => c + entry) ** 2);
  }
  return (z) => {
    const stages = [one];
    const advance = (from: Complex, row: readonly number[]): Complex =>
      plus(
        from,
        times(
          z,
          row.reduce((sum, entry, k) => plus(sum, stages[k], entry), zero),
        ),
      );
    a.forEach((row, i) => {
      const pull = plus(zero, times(z, z), pulls[i]);
      stages.push(advance(rbf?.form === "exponential" ? exp(pull) : plus(one, pull), row));
    });
    return advance(one, b);
  };
}

/** How far |R| stays at most 1 from z = 0, along a direction of length 1. */
export function stableLength(R: StabilityFunction, direction: Complex): number {
  const isStable = (length: number): boolean => Math.hypot(...R(plus(zero, direction, length))) <= 1 + 1e-14;
  let length = 0;
  while (length < 20 && isStable(length + 0.01)) length += 0.01;
  return findSwitch(isStable, length, length + 0.01, 30);
}

/** The edge of the stable region, followed from z = 0 until it closes, in strides of the given length. */
export function stabilityOutline(R: StabilityFunction, stride = 0.05): { x: number[]; y: number[] } {
  const growth = (z: Complex): number => Math.log(Math.hypot(...R(z)));
  const slope = (z: Complex, along: Complex): number =>
    (growth(plus(z, along, 1e-6)) - growth(plus(z, along, -1e-6))) / 2e-6;
  const gradient = (z: Complex): Complex => [slope(z, one), slope(z, [0, 1])];
  const outline = [zero];
  for (
    let z = zero;
    outline.length < 100 / stride && (outline.length < 4 || Math.hypot(...z) > stride);
    outline.push(z)
  ) {
    const [dx, dy] = gradient(z);
    z = plus(z, [-dy, dx], stride / Math.hypot(dx, dy));
    for (let round = 0; round < 4; round++) {
      const uphill = gradient(z);
      z = plus(z, uphill, -growth(z) / Math.hypot(...uphill) ** 2);
    }
  }
  outline.push(zero);
  return { x: outline.map(([x]) => x), y: outline.map(([, y]) => y) };
}
