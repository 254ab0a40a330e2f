// The worked examples of the contributors' page, used as the page says.
import { solve, type Method } from "@rbf/core";
import { interpolate, openInterpolant } from "@rbf/interpolate";
import { kansa } from "@rbf/kansa";
import { formulaKernel, type Kernel } from "@rbf/kernels";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { kernelsByName } from "../../../packages/kernels/src/families.js";
import { kinds, plainFrame, problemIn } from "../../../packages/suite/test/conformance-problems.js";
import { conformance } from "../../../packages/suite/test/conformance.js";
import { blocksOf } from "./pages.js";

async function exampleNamed<Exports>(name: string): Promise<Exports> {
  const folder = mkdtempSync(join(tmpdir(), "rbf-example-"));
  try {
    writeFileSync(join(folder, name), blocksOf("docs/contributing.md").find(({ file }) => file === name)?.code ?? "");
    return await import(join(folder, name));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const { powerSeries } = await exampleNamed<{ powerSeries(): Method }>("method.ts");
const { inverseQuartic } = await exampleNamed<{ inverseQuartic(): Kernel }>("inverse-quartic.ts");

describe("the new method", () => conformance(powerSeries()));

describe("the new kernel", () => {
  test("has the derivatives of its formula", () => {
    const [own, symbolic] = [inverseQuartic(), formulaKernel("1 / (1 + (epsilon * r)^2)^2")].map((kernel) => {
      const out = new Float64Array(5);
      kernel.radial(0.3, 1.7, 4, out);
      return out;
    });
    own.forEach((value, k) => expect(value / symbolic[k]).toBeCloseTo(1, 10));
  });

  test("solves a problem as it is", () => {
    const solution = solve(problemIn(kinds["two-point"], plainFrame), kansa({ kernel: inverseQuartic() }));
    expect(solution.options.kernel).toBe("inverse_quartic");
    expect(solution.error()?.rms).toBeLessThan(3e-4);
  });

  test("is known to options and saved models once its family's table names it", () => {
    const sites = Array.from({ length: 12 }, (_, i) => [i / 11]);
    const values = sites.map(([x]) => Math.sin(x));
    const fitted = (): string => interpolate(sites, values, { kernel: "inverse_quartic", epsilon: 1 }).save();
    expect(fitted).toThrow("inverse_quartic");
    kernelsByName.inverse_quartic = inverseQuartic;
    onTestFinished(() => void delete kernelsByName.inverse_quartic);
    expect(openInterpolant(fitted()).at([0.5])).toBeCloseTo(Math.sin(0.5), 4);
    const method = kansa({ kernel: "inverse_quartic" });
    expect(solve(problemIn(kinds["two-point"], plainFrame), method).error()?.rms).toBeLessThan(3e-4);
  });
});
