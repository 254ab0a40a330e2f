import { disk, rectangle, union } from "@rbf/geometry";
import { expect, test } from "vitest";
import { pose, problem, ruleFor, type Problem, type ProblemDescription } from "../src/index.js";

const base = { domain: rectangle({ from: [0, 0], to: [2, 1] }), equation: "lap(u) = 1", boundary: { all: "u = 0" } };
const evolving = { equation: "dt(u) = lap(u)", time: [0, 1], initial: "u = 0" } as const;
const stated = (changes: Partial<ProblemDescription>): Problem => problem({ ...base, ...changes });

test.each<[Partial<ProblemDescription>, string[]]>([
  [{}, []],
  [{ equation: "div((1 + x) * grad(u)) = 0" }, ["variable-coefficients"]],
  [{ boundary: { all: "dn(u) = 1 - u^4" } }, ["nonlinear"]],
  [{ equation: "div(if(x < 1, 1, 5) * grad(u)) = 0" }, ["variable-coefficients", "jumps"]],
  [{ equation: "lap(u) = if(x < 1, 1, 0)" }, []],
  [
    { define: { k: ({ x }) => (x < 0.7 ? 1 : 5) }, equation: "div(k * grad(u)) = 0" },
    ["variable-coefficients", "hidden-jumps"],
  ],
  [evolving, ["transient"]],
  [
    { equation: "div((2 + tanh((x - 0.7) / 1e-5)) * grad(u)) = 0" },
    ["variable-coefficients", "hidden-jumps", "narrow-data"],
  ],
  [{ equation: "div((2 + tanh((x - 0.7) / 1e-2)) * grad(u)) = 0" }, ["variable-coefficients", "narrow-data"]],
  [{ equation: "div((2 + tanh((x - 0.7) / 0.05)) * grad(u)) = 0" }, ["variable-coefficients"]],
  [{ equation: "div((4 + atan2(y - 0.5, x - 1)) * grad(u)) = 0" }, ["variable-coefficients", "hidden-jumps"]],
  [{ equation: "div((4 + cos(atan2(y - 0.5, x - 1))) * grad(u)) = 0" }, ["variable-coefficients"]],
  [{ equation: "div((1 + exp(-x / 1e-5)) * grad(u)) = 0" }, ["variable-coefficients"]],
  [{ ...evolving, initial: "u = tanh((x - 0.7) / 1e-3)" }, ["transient"]],
  [{ ...evolving, equation: "dt(u) + lap(u) = 0" }, ["transient", "backward"]],
  [{ ...evolving, equation: "-dt(u) + lap(u) = 0" }, ["transient"]],
  [{ ...evolving, equation: "dt(u) + lap(u) = lap(dt(u))" }, ["transient"]],
  [
    { ...evolving, equation: "dt(if(t < 0.5, 1, 2) * u) = lap(u)" },
    ["transient", "variable-coefficients", "moving-jumps"],
  ],
  [{ ...evolving, equation: "dt(u) = lap(u) + dt(if(t < 0.5, 1, 2))" }, ["transient", "impulses"]],
  [{ ...evolving, boundary: { all: "dn(u) = dt(u + sign(t - 0.5))" } }, ["transient", "impulses"]],
  [{ equation: "lap(u) = -lambda * u", eigen: { count: 2 } }, ["eigenvalues"]],
])("a problem is classified by its structure: %#", (changes, features) => {
  expect([...stated(changes).features.keys()].sort()).toEqual(["2D", ...features].sort());
});

test.each<[string, boolean]>([
  ["dt(if(t < 1, 1, 2) * u) = 0", true],
  ["dt(if(t < 1, 1 + t, 2) * u) = 0", false],
  ["dt(if(t < 5, 1, 2) * u) = 0", false],
  ["dt(u) = if(t < 1, 1, 2)", false],
  ["dt(u) = dt(if(t > 0, 1, 0))", true],
  ["dt(u) = dt(if(t >= 0, 1, 0))", false],
  ["dt(u) = dt(sign(sin(5 * t)))", true],
  ["dt(u) = dt(abs(sin(5 * t)))", false],
  ["dt(u) = dtt(min(t, 1))", true],
  ["dt(u) = dt(record)", false],
  ["dt(u) = dtt(record)", true],
  ["caputo(if(t < 1, 1, 2) * u, 0.5) = 0", true],
  ["dt(u + if(u > 3, 1, 0)) = 1", true],
  ["dt(if(u > 3, 2 * u - 3, u)) = 1", false],
])("whether %s holds an impulse: %s", (equation, holds) => {
  const record = {
    of: ["t"],
    value: (t: number) => Math.min(t, 1),
    derivative: ([order]: readonly number[], t: number) => Number(order === 1 && t < 1),
    breakpoints: [1],
  };
  expect(problem({ time: [0, 2], define: { record }, equation, initial: "u = 1" }).features.has("impulses")).toBe(
    holds,
  );
});

test.each<[string, string, string, boolean]>([
  ["dt(u - u(t - 1) / 2) = 0", "u = 0", "u = 1", true],
  ["dt(u - u(t - 1) / 2) = 0", "u = cos(t)", "u = 1", false],
  ["dt(u - u(t - 1) / 2) = 0", "u = if(t < -0.5, 0, 1)", "u = 1", true],
  ["dt(u - u(t - 1) / 2) = 0", "u = if(t < -1.5, 0, 1)", "u = 1", false],
  ["dt(u - u(t - 1 - u^2) / 2) = 0", "u = cos(t)", "u = 1", false],
  ["dtt(u - u(t - 1) / 2) = 0", "u = 1", "dt(u) = 1", true],
  ["dt(u) = dt(u)(t - 1) / 2", "u = 0", "u = 1", false],
])("whether %s, after %s and from %s, holds an impulse: %s", (equation, history, initial, holds) => {
  expect(problem({ time: [0, 2], equation, history, initial }).features.has("impulses")).toBe(holds);
});

test.each<[Partial<ProblemDescription>, RegExp]>([
  [{ boundary: { left: "u = 0" } }, /No condition holds on "bottom"/],
  [{ boundary: { lefft: "u = 0", rest: "u = 1" } }, /no part "lefft".*"left"/],
  [{ boundary: { all: ["u = 0", "dn(u) = 0"] } }, /needs 1 condition/],
  [{ equation: "lap(u) = heat", define: { heats: 1 } }, /"heat" is not defined.*"heats"/s],
  [{ equation: "lap(u) = a", define: { a: "b", b: "a" } }, /circular/],
  [{ equation: "lap(u) = z" }, /no z/],
  [{ define: { x: 1 } }, /"x"/],
  [{ equation: "dtt(u) = lap(u)", time: [0, 1], initial: "u = 0" }, /initial rate dt\(u\) is missing/],
  [{ regions: { far: disk({ center: [9, 9], radius: 1 }) } }, /outside the domain/],
  [{ version: 99 }, /format/],
])("a mistake is named: %#", (changes, message) => expect(() => stated(changes)).toThrow(message));

test("the first key that matches wins, rest comes last, and an idle key gets a warning", () => {
  const { domain, boundary, warnings } = stated({
    boundary: { rest: "u = 0", "where x > 1.5": "u = 1", right: "u = 2" },
  });
  const keyAt = (point: number[]): string | undefined =>
    domain && ruleFor(boundary, domain.pieces[domain.nearestBoundary(point).piece])?.key;
  expect(
    [
      [2, 0.5],
      [1.51, 0],
      [1.49, 0],
    ].map(keyAt),
  ).toEqual(["where x > 1.5", "where x > 1.5", "rest"]);
  expect(warnings.map(({ code }) => code)).toEqual(["unused-boundary-key"]);
});

test("a method is never shown the exact solution", () => {
  expect(pose(stated({ exact: "u = x" }))).not.toHaveProperty("exact");
});

test("dn(u) = 0 draws a warning on an anisotropic material, and none on the clamped edge of a tapered plate", () => {
  const codesOf = (changes: Partial<ProblemDescription>): string[] => stated(changes).warnings.map(({ code }) => code);
  const layered = { equation: "dx(dx(u)) + 3 * dy(dy(u)) = 1", boundary: { left: "u = 0", rest: "dn(u) = 0" } };
  expect(codesOf(layered)).toEqual(["anisotropic-flux"]);
  const physics = { plate: { D: "(2 - y)^3", nu: 0.2, load: 1 } };
  expect(codesOf({ equation: undefined, physics, boundary: { left: "clamped", rest: "free" } })).toEqual([]);
});

test.each<[Partial<ProblemDescription>, RegExp | undefined]>([
  [{}, /2 separate bodies.*level of u on the one through \([234], /],
  [{ boundary: { all: "dn(u) = nx" } }, /, and on 1 more/],
  [{ boundary: { held: "u = 0", rest: "dn(u) = 1 - u" } }, undefined],
  [{ equation: "lap(u) = u" }, undefined],
  [evolving, undefined],
])("a separate body that nothing holds draws a warning: %#", (changes, message) => {
  const { warnings } = stated({
    domain: union(disk({ center: [0, 0], radius: 1, name: "held" }), disk({ center: [3, 0], radius: 1 })),
    equation: "lap(u) = 0",
    boundary: { held: "u = 0", rest: "dn(u) = nx" },
    ...changes,
  });
  expect(warnings).toMatchObject(message ? [{ code: "floating-body", message: expect.stringMatching(message) }] : []);
});
