import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { follow } from "./follow.js";
import { filesIn, textOf } from "./pages.js";

/** Follows a tutorial, and gives a reader of what its commands wrote. */
function resultsOf(name: string): (file: string) => string {
  const folder = follow(`docs/tutorials/${name}`);
  return (file) => readFileSync(join(folder, file), "utf8");
}

test.each(filesIn("docs/tutorials", /\.md$/))("%s has a test here", (page) => {
  expect(textOf("tools/test/manual/tutorials.test.ts")).toContain(
    `resultsOf("${page.replace("docs/tutorials/", "")}")`,
  );
});

test("two materials: the peaks are those of a shrink fit", () => {
  const { peaks } = JSON.parse(resultsOf("two-materials.md")("ring.json"));
  const pressure = 1.1e-3 / ((5 / 3 + 0.33) / 70000 + 0.72 / 205000);
  expect(peaks.inPin.value / pressure).toBeCloseTo(1, 2);
  expect(peaks.worst.value / ((7 / 3) * pressure)).toBeCloseTo(1, 2);
  expect(Math.hypot(...peaks.worst.at)).toBeCloseTo(20, 1);
});

test("the aquifer: the fit finds the constants, and says when it cannot", () => {
  const read = resultsOf("aquifer.md");
  const { fitted, standardErrors, totals } = JSON.parse(read("fit.json"));
  for (const [name, truth] of Object.entries({ T: 300, recharge: 8e-4 }))
    expect(Math.abs(fitted[name] - truth)).toBeLessThan(Math.min(0.01 * truth, 4 * standardErrors[name]));
  expect(totals.toRiver / (Math.PI * 1e6 * fitted.recharge - 1100)).toBeCloseTo(1, 2);
  const tied = JSON.parse(read("tied.json"));
  expect(tied.warnings.join()).toContain("cannot tell T and recharge and share apart");
  expect(tied.standardErrors).toEqual({ T: null, recharge: null, share: null });
});

test("a new method: it converges beside the others, in tables and charts", () => {
  const read = resultsOf("new-method.md");
  expect(JSON.parse(read("solved.json")).error).toBeLessThan(1e-5);
  const runs: { method: string; order?: number }[] = JSON.parse(read("study.json")).runs;
  expect(runs.filter(({ order = 0 }) => order > 3).map(({ method }) => method)).toContain("polynomials");
  expect(read("study.md").match(/^\| (polynomials|kansa|rbf-fd) /gm)).toHaveLength(6);
  expect(read("study.tex")).toMatch(/^polynomials & \d+ & \$\d\.\d\d \\times 10\^\{-\d+\}\$/m);
  const [flat, , , sharp] = JSON.parse(read("shape.json")).runs;
  expect(flat.condition).toBeGreaterThan(sharp.condition);
  expect(flat.error).toBeLessThan(sharp.error);
  expect(read("shape.svg")).toContain(">condition<");
});
