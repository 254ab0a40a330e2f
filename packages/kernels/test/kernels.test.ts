import { compileFunction, differentiate, parseFormula, variable } from "@rbf/core";
import { expect, test } from "vitest";
import { kernelDerivatives, kernelFrom, PolynomialBasis } from "../src/index.js";

const forms: Record<string, string> = {
  linear: "R",
  thin_plate_spline: "R^2 * log(R)",
  quintic: "R^5",
  polyharmonic6: "R^6 * log(R)",
  gaussian: "exp(-R^2)",
  multiquadric: "sqrt(1 + R^2)",
  "inverse-multiquadric": "1 / sqrt(1 + R^2)",
  inverse_quadratic: "1 / (1 + R^2)",
  matern2: "(1 + R) * exp(-R)",
  matern6: "(1 + R + 2 * R^2 / 5 + R^3 / 15) * exp(-R)",
  wendland2: "(1 - R)^4 * (4 * R + 1)",
  wendland: "(1 - R)^6 * (35 * R^2 + 18 * R + 3) / 3",
  wendland6: "(1 - R)^8 * (32 * R^3 + 25 * R^2 + 8 * R + 1)",
  "cos(epsilon * r) / (2 + (epsilon * r)^2)": "cos(R) / (2 + R^2)",
};
const derivatives = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 2, 0],
  [1, 0, 1],
  [2, 1, 0],
  [1, 1, 1],
  [0, 0, 4],
  [2, 2, 0],
  [1, 2, 1],
];
const axes = ["a", "b", "c"];

function symbolic(text: string, derivative: number[], at: number[]): number {
  let formula = parseFormula(text, axes);
  derivative.forEach((order, axis) => {
    for (let k = 0; k < order; k++) formula = differentiate(formula, variable(axes[axis]));
  });
  return compileFunction(formula, axes.map(variable))(at);
}

test.each(Object.entries(forms))(
  "%s has the derivatives of its formula, and their limits at the centre",
  (name, form) => {
    const kernel = kernelFrom(name);
    const evaluate = kernelDerivatives(kernel, derivatives, 3);
    const [away, centre, near] = [
      [0.2, -0.3, 0.1],
      [0, 0, 0],
      [2e-5, 1e-5, -2e-5],
    ].map((at) => {
      const out = new Float64Array(derivatives.length);
      evaluate(at, 1.3, out);
      return out;
    });
    derivatives.forEach((derivative, k) => {
      expect(away[k]).toBeCloseTo(
        symbolic(form.replaceAll("R", "(1.3 * sqrt(a^2 + b^2 + c^2))"), derivative, [0.2, -0.3, 0.1]),
        8,
      );
      if (derivative[0] + derivative[1] + derivative[2] > kernel.smoothness) return;
      expect(Math.abs(centre[k] - near[k])).toBeLessThan(0.3 + 1e-3 * Math.abs(centre[k]));
    });
    const values = Float64Array.of(0.14);
    kernel.values(values, 0, 1, 1.3);
    expect(values[0]).toBeCloseTo(away[0], 13);
  },
);

test("a misspelt kernel gets a suggestion, and a formula knows its smoothness", () => {
  expect(() => kernelFrom("gausian")).toThrow(/gaussian/);
  expect(["r^3", "exp(-epsilon * r)"].map((text) => kernelFrom(text).smoothness)).toEqual([2, 0]);
});

test("Chebyshev products have the derivatives of their closed form", () => {
  const basis = new PolynomialBasis(5, 2, "chebyshev");
  const out = new Float64Array(basis.count);
  basis.evaluate([0.3, -0.6], [2, 1], out);
  out.forEach((value, m) => {
    const text = `cos(${basis.exponents[2 * m]} * acos(a)) * cos(${basis.exponents[2 * m + 1]} * acos(b))`;
    expect(value).toBeCloseTo(symbolic(text, [2, 1], [0.3, -0.6, 0]), 10);
  });
});
