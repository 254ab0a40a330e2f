import { besselJ, besselK, besselY } from "@rbf/core";
import { describe, expect, test } from "vitest";
import { cylinderJ, cylinderK, cylinderY } from "../src/cylinder-functions.js";
import { fundamentalSolution, particularSolution, regularSolution, wendlandPotential } from "../src/index.js";
import type { Kernel } from "../src/index.js";

function reduced(kernel: Kernel, r: number): Float64Array {
  const out = new Float64Array(5);
  kernel.radial(r * r, 1, 4, out);
  return out;
}

/** Δ of a radial function, by differences of its values alone. */
function laplacian(f: (r: number) => number, dimension: number, r: number, h = 3e-3 * r): number {
  const [a, b, c, d, e] = [-2, -1, 0, 1, 2].map((k) => f(r + k * h));
  return (16 * (b + d) - a - e - 30 * c) / (12 * h * h) + ((dimension - 1) * (8 * (d - b) + a - e)) / (12 * h * r);
}

function expectSolves(kernel: Kernel, dimension: number, shift: number, source: (r: number) => number): void {
  for (const r of [0.03, 0.11, 0.3, 0.9]) {
    const own = reduced(kernel, r);
    const size = Math.abs(own[0]) * (1 / r ** 2 + Math.abs(shift));
    const image = laplacian((at) => reduced(kernel, at)[0], dimension, r) - shift * own[0];
    expect(Math.abs(image - source(r))).toBeLessThan(1e-6 * size);
    for (let k = 0; k < 3; k++) {
      const slope = (reduced(kernel, r * 1.0001)[k] - reduced(kernel, r * 0.9999)[k]) / (2e-4 * r * r);
      expect(Math.abs(slope - own[k + 1])).toBeLessThanOrEqual(
        1e-5 * (Math.abs(own[k + 1]) + Math.abs(own[k]) / r ** 2),
      );
    }
  }
}

test.each([
  ["K", cylinderK, besselK],
  ["J", cylinderJ, besselJ],
  ["Y", cylinderY, besselY],
])("the tables of %s are good to 1e-14", (name, pair, exact) => {
  const out = new Float64Array(2);
  for (let x = 1e-6; x < 30; x = Math.min(x * 1.3, x + 0.037)) {
    pair(x, out);
    for (const order of [0, 1]) {
      const size = Math.max(Math.abs(exact(order, x)), name === "K" ? 0 : Math.min(1, x ** -0.5));
      expect(Math.abs(out[order] - exact(order, x))).toBeLessThan(1e-14 * size);
    }
  }
});

describe.each([2, 3])("in %dD", (dimension) => {
  test.each([0, 3, 150, -3, -150])("radial solutions solve the equation with the shift %d", (shift) => {
    expectSolves(fundamentalSolution(dimension, shift), dimension, shift, () => 0);
    expectSolves(regularSolution(dimension, shift, 1), dimension, shift, () => 0);
    const flux = -reduced(fundamentalSolution(dimension, shift), 1e-6)[1] * 1e-6 ** dimension;
    expect(flux * 2 * (dimension - 1) * Math.PI).toBeCloseTo(1, 8);
  });

  test.each([0, 3, 150, 4000, -3, -150])("particular solutions give their source with the shift %d", (shift) => {
    for (const power of dimension === 2 ? [2, 4, 8] : [1, 3, 7]) {
      const kernel = particularSolution(dimension, shift, { power, log: dimension === 2, reach: 1 });
      expectSolves(kernel, dimension, shift, (r) => r ** power * (dimension === 2 ? Math.log(r) : 1));
      const seam = 1 / Math.sqrt(Math.abs(shift) || 1);
      expect(reduced(kernel, seam * (1 - 1e-12))[0] / reduced(kernel, seam * (1 + 1e-12))[0]).toBeCloseTo(1, 9);
    }
    expectSolves(particularSolution(dimension, shift, { power: 4, reach: 1 }), dimension, shift, (r) => r ** 4);
  });

  test.each([0, 2, 4, 6] as const)("the potential of Wendland's C%d function has Δ²F = −φ", (smoothness) => {
    const { source, potential } = wendlandPotential(dimension, smoothness);
    const once = (r: number): number => r * r * reduced(potential, r)[2] + dimension * reduced(potential, r)[1];
    for (const r of [0.2, 0.7, 1.6]) expect(laplacian(once, dimension, r)).toBeCloseTo(-reduced(source, r)[0], 6);
    for (let k = 0; k < 4; k++) expect(reduced(potential, 1 - 1e-12)[k]).toBeCloseTo(reduced(potential, 1)[k], 9);
    expect(reduced(source, 0.999)[0]).toBeLessThan(2e-6);
  });
});
