import fc from "fast-check";
import { expect, test } from "vitest";
import { compileFunction, differentiate, formatExpression, parseFormula, variable } from "../src/index.js";

const a = variable("a");
const valueOf = (text: string, at = 0): number => compileFunction(parseFormula(text, ["a"]), [a])([at]);

test.each<[string, number]>([
  ["-2^2", -4],
  ["2^3^2", 512],
  ["2 ** -1", 0.5],
  ["1 - 2 - 3", -4],
  ["12 / 3 / 2", 2],
  ["1.5e2 + .5", 150.5],
  ["if(1 < 2 and not 3 <= 2, 7, 8)", 7],
  ["if(a == 0, 1, log(a) / a)", 1],
  ["hypot(1, 2, 2) + max(1, 5, 2) + atan2(0, -1) / pi", 9],
  ["dot([1, 2], [[1, 0], [3, 4]] * [1, 1])", 15],
])("%s is %d", (text, value) => expect(valueOf(text)).toBeCloseTo(value, 13));

test.each<[string, RegExp]>([
  ["2a", /2 ?\* ?a/],
  ["0 < a < 1", /and/],
  ["sin(a", /\)/],
  ["e^a", /exp/],
  ["sine(a)", /"sin"|"sinh"/],
  ["constructor(a)", /no function "constructor"/],
  ["atan2(a)", /2 arguments/],
])("%s is an error that shows the fix", (text, message) => expect(() => valueOf(text)).toThrow(message));

const { formula } = fc.letrec<{ formula: string }>((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom("a", "a", "0.7", "2"),
    fc.tuple(tie("formula"), fc.constantFrom("+", "-", "*"), tie("formula")).map(([x, op, y]) => `(${x} ${op} ${y})`),
    fc.tuple(fc.constantFrom("sin", "cos", "tanh", "atan", "erf", "-"), tie("formula")).map(([f, x]) => `${f}(${x})`),
    fc.tuple(fc.constantFrom("log", "sqrt", "gamma", "1 / "), tie("formula")).map(([f, x]) => `(${f}(2 + sin(${x})))`),
    fc.tuple(fc.constantFrom("j", "y", "i", "k"), tie("formula")).map(([kind, x]) => `bessel${kind}(1, 2 + cos(${x}))`),
    fc.tuple(tie("formula"), tie("formula")).map(([x, y]) => `((2 + sin(${x}))^cos(${y}))`),
  ),
}));

test("a symbolic derivative agrees with differences", () => {
  const holds = (text: string): void => {
    const slope = compileFunction(differentiate(parseFormula(text, ["a"]), a), [a])([0.4]);
    const differences = (valueOf(text, 0.4 + 1e-6) - valueOf(text, 0.4 - 1e-6)) / 2e-6;
    expect(Math.abs(slope - differences)).toBeLessThan(1e-6 * (1 + Math.abs(slope)));
  };
  fc.assert(fc.property(formula, holds), { seed: 1, numRuns: 300 });
});

test("a printed formula reads back to the same value", () => {
  const holds = (text: string): void => {
    expect(valueOf(formatExpression(parseFormula(text, ["a"]), 1e6), 0.4)).toBeCloseTo(valueOf(text, 0.4), 3);
  };
  fc.assert(fc.property(formula, holds), { seed: 2, numRuns: 200 });
});
