import { gamma } from "@rbf/core";
import { expect, test } from "vitest";
import { gaussJacobi } from "../src/index.js";

test.each([-0.9, -0.5, 0, 1.5])("the rule for the exponent %d is exact to degree 2n − 1", (exponent) => {
  const { points, weights } = gaussJacobi(6, exponent);
  for (let k = 0; k < 12; k++) {
    const beta = (gamma(k + 1) * gamma(exponent + 1)) / gamma(k + exponent + 2);
    expect(weights.reduce((sum, w, i) => sum + w * points[i] ** k, 0) / beta).toBeCloseTo(1, 12);
  }
});
