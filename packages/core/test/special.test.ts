import cephes from "cephes";
import { expect, test } from "vitest";
import { besselI, besselJ, besselK, besselY, erf, erfc, gamma } from "../src/index.js";

// J comes from jv: the library's jn is wrong for large arguments.
await cephes.compiled;

const places = [1e-3, 0.1, 0.9, 1.99, 2.01, 5.3, 11.7, 24.5, 60.2];

test.each([0, 1, 2, 5])("Bessel functions of order %d agree with Cephes", (order) => {
  for (const x of places) {
    const size = Math.hypot(cephes.jv(order, x), cephes.yn(order, x));
    expect(Math.abs(besselJ(order, x) - cephes.jv(order, x))).toBeLessThan(1e-13 * Math.min(1, size));
    expect(Math.abs(besselY(order, x) - cephes.yn(order, x))).toBeLessThan(1e-13 * size);
  }
});

test("modified Bessel functions agree with Cephes, and obey their Wronskian at any order", () => {
  for (const x of places) {
    const ratios = [
      besselI(0, x) / cephes.i0(x),
      besselI(1, x) / cephes.i1(x),
      besselK(0, x) / cephes.k0(x),
      besselK(1, x) / cephes.k1(x),
    ];
    for (const ratio of ratios) expect(ratio).toBeCloseTo(1, 13);
    expect(x * (besselI(2.3, x) * besselK(3.3, x) + besselI(3.3, x) * besselK(2.3, x))).toBeCloseTo(1, 12);
  }
});

test("the gamma and error functions agree with Cephes", () => {
  for (const x of [...places.slice(0, 8), -0.4, -3.7]) {
    for (const ratio of [gamma(x) / cephes.gamma(x), erf(x) / cephes.erf(x), erfc(x) / cephes.erfc(x)])
      expect(ratio).toBeCloseTo(1, 12);
  }
});
