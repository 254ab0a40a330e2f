// Names that every JavaScript object inherits are names like any other.
import { solve } from "@rbf/core";
import { interpolate } from "@rbf/interpolate";
import { loadProblem, methodFor, readTable, summarise } from "@rbf/suite";
import { describe, expect, test } from "vitest";
import { folderWith, rbf } from "./rbf.js";

const bar = `domain: { interval: { from: 0, to: 1 } }
define: { k: 2 }
equation: dxx(u) = k
boundary: { all: u = 0 }
outputs: { area: total(u) }
method: { name: kansa, kernel: cubic }`;

describe.each(["constructor", "toString", "__proto__"])("%s", (name) => {
  const refusal = expect.objectContaining({ code: "invalid-input", message: expect.stringContaining(`"${name}"`) });

  test.each([
    ["a key", "outputs", "#"],
    ["a shape", "interval", "#"],
    ["a shape's key", "from", "#"],
    ["a definition", "= k", "= #"],
    ["a function", "= k", "= #(x)"],
    ["a region", "= k", "= inside(#)"],
    ["a part", "all", "#"],
    ["a part of a total", "total(u)", '"total(u, #)"'],
    ["a preset", "outputs: { area: total(u) }", "physics: { #: {} }"],
    ["a method", "kansa", "#"],
    ["an option", "kernel", "#"],
    ["a kernel", "cubic", "#"],
  ])("is unknown as %s", (_, right, wrong) => {
    expect(() => {
      const { problem } = loadProblem(bar.replace(right, wrong.replace("#", name)));
      solve(problem, methodFor(problem), { nodes: 10 });
    }).toThrow(refusal);
  });

  test("is unknown as a column, a kernel of a fit and a name to set", () => {
    expect(() => readTable("x\n1", "t.csv").numbers(name)).toThrow(refusal);
    expect(() => interpolate([[0], [1], [2]], [0, 1, 4], { kernel: name })).toThrow(refusal);
    expect(() => loadProblem(bar, { set: { [name]: 1 } })).toThrow(refusal);
  });

  test.each([
    [
      "an unknown",
      `unknowns: [#]\nequation: dxx(#) = 2\nboundary: { all: # = 0 }\noutputs: { #2: total(#) }`,
      `${name}2`,
    ],
    [
      "a definition, a part and an output",
      `define: { #: 2 }\nparts: { #: { where: x < 2 } }\nequation: dxx(u) = #\nboundary: { #: u = 0 }\noutputs: { #: total(u) }`,
      name,
    ],
    [
      "a region",
      `regions: { #: { interval: { from: 0, to: 1 } } }\nequation: dxx(u) = 2 * inside(#)\nboundary: { all: u = 0 }\noutputs: { a: "total(u, #)" }`,
      "a",
    ],
  ])("can name %s", (_, text, output) => {
    const { problem } = loadProblem(`domain: { interval: { from: 0, to: 1 } }\n${text.replaceAll("#", name)}`);
    const { totals } = summarise(solve(problem, methodFor(problem), { nodes: 20 }));
    expect(Object.entries(totals)).toEqual([[output, expect.closeTo(-1 / 6, 8)]]);
  });
});

test("the command takes them as names too", () => {
  const folder = folderWith({
    "bar.yaml": bar.replace(/\bk\b/g, "__proto__").replace(/method.*/, ""),
    "t.csv": "x,__proto__\n0,1\n1,3\n2,5",
  });
  const printed = (args: string): string => rbf(folder, ...args.split(" "), "--json").stdout;
  expect(JSON.parse(printed("solve bar.yaml --set __proto__=12")).totals.area).toBeCloseTo(-1, 8);
  expect(printed("interpolate t.csv")).toContain('"values":{"__proto__":[');
  for (const args of [
    "reproduce constructor",
    "solve bar.yaml --option __proto__=1",
    "sweep bar.yaml --set toString=1",
  ]) {
    const { status, stderr } = rbf(folder, ...args.split(" "));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/"(constructor|__proto__|toString)"/)]);
  }
});
