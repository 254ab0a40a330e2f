import { compileFunction, constant, differentiate, parseFormula, variable } from "@rbf/core";
import { expect, test } from "vitest";
import { taylorArithmetic } from "../src/index.js";

test.each([
  "s^3 * exp(-s) / (1 + s^2)",
  "tan(s) + atan2(s, 1 + s^2) - sqrt(s) * log(s)",
  "s^s + tanh(sin(s))^2",
  "erf(s) * besselj(1, 2 * s) + gamma(s)",
  "max(s^2, cos(s)) + if(s < 1, abs(-s^3), 0) + hypot(s, s)",
])("the coefficients of %s agree with repeated differentiation", (text) => {
  const s = variable("s");
  const formula = parseFormula(text, ["s"]);
  const coefficient = taylorArithmetic([{ input: s, coefficients: [constant(1)] }]);
  let [derivative, factorial] = [formula, 1];
  for (let k = 1; k <= 4; k++) {
    [derivative, factorial] = [differentiate(derivative, s), factorial * k];
    const [fast, plain] = [coefficient(formula, k), derivative].map((e) => compileFunction(e, [s])([0.7]));
    expect((fast * factorial) / plain).toBeCloseTo(1, 11);
  }
});

test("a whole power has finite coefficients at zero", () => {
  const s = variable("s");
  const coefficient = taylorArithmetic([{ input: s, coefficients: [constant(2), constant(1)] }]);
  const cube = parseFormula("s^3", ["s"]);
  expect([1, 2, 3, 4].map((k) => compileFunction(coefficient(cube, k), [s])([0]))).toEqual([0, 0, 8, 12]);
});
