import { problem, solve, type Domain, type Problem, type ProblemDescription } from "@rbf/core";
import { difference, disk, interval, rectangle } from "@rbf/geometry";
import { expect, test } from "vitest";
import { rbfFd } from "../../src/index.js";

const round = disk({ center: [0, 0], radius: 1, name: "rim" });
const square = rectangle({ from: [0, 0], to: [1, 1] });
const plate = (domain: Domain, boundary: ProblemDescription["boundary"], load = "1"): Problem =>
  problem({ domain, boundary, physics: { plate: { D: 1, nu: 0.3, load } } });

test("a supported disk has the deflection, moment and reaction of the closed form", () => {
  const solution = solve(plate(round, { rim: "supported" }), rbfFd(), { tol: 1e-3 });
  expect(solution.at([0, 0])).toBeCloseTo(5.3 / 1.3 / 64, 5);
  expect(solution.at([0, 0], "Mx")).toBeCloseTo(3.3 / 16, 4);
  expect(solution.total("Vn", "rim")).toBeCloseTo(-Math.PI, 2);
});

test("the shear round a smooth rim balances the load where the twisting moment varies", () => {
  const given = problem({
    domain: round,
    physics: { plate: { D: "2 + x", nu: 0.3, load: 0 } },
    boundary: { rim: "clamped" },
    exact: "w = x^3 * y + x^2 * y^2",
    manufactured: true,
  });
  const solution = solve(given, rbfFd(), { tol: 1e-3 });
  expect(solution.error()?.rms).toBeLessThan(1e-6);
  // The load that this deflection needs is 16 plus terms that are odd in x or y.
  expect(solution.total("Vn", "rim")).toBeCloseTo(-16 * Math.PI, 3);
});

test("a ring with a free inner edge sags as Timoshenko's table says", () => {
  const ring = difference(round, disk({ center: [0, 0], radius: 1 / 3 }));
  const solution = solve(plate(ring, { rim: "supported", rest: "free" }), rbfFd(), { nodes: 900 });
  // The table gives 0.824 q a⁴/(E h³).
  expect((solution.at([1 / 3, 0]) * 12 * 0.91) / 0.824).toBeCloseTo(1, 1.7);
});

test("a cantilever beam is solved on an interval", () => {
  const boundary = { left: ["u = 0", "dx(u) = 0"], right: ["dxx(u) = 0", "dxxx(u) = 0"] };
  const beam = problem({ domain: interval({ from: 0, to: 1 }), equation: "dxxxx(u) = 1", boundary });
  expect(solve(beam, rbfFd()).at([1])).toBeCloseTo(1 / 8, 5);
});

test("a plate that nothing holds is refused, unless it lies on a foundation", () => {
  expect(() => plate(round, { rim: "free" })).toThrow(/Nothing holds the plate/);
  expect(() => plate(square, { left: "supported", rest: "free" })).toThrow(/swing/);
  expect(solve(plate(round, { rim: "free" }, "1 - 50 * w"), rbfFd(), { nodes: 300 }).at([0.3, 0])).toBeCloseTo(0.02, 6);
});

test("a free corner and an operator other than lap(lap(w)) are refused", () => {
  expect(() => solve(plate(square, { left: "clamped", rest: "free" }), rbfFd())).toThrow(/two free edges/);
  const skew = problem({
    domain: round,
    equation: "dxxxx(u) + dyyyy(u) = 1",
    boundary: { rim: ["u = 0", "dn(u) = 0"] },
  });
  expect(() => solve(skew, rbfFd())).toThrow(/those of lap/);
});
