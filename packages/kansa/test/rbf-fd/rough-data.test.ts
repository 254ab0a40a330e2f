import { problem, solve, type ProblemDescription } from "@rbf/core";
import { interval, rectangle } from "@rbf/geometry";
import { expect, test } from "vitest";
import { rbfFd } from "../../src/index.js";

const line = interval({ from: -1, to: 1.3 });
const square = rectangle({ from: [0, 0], to: [1, 1] });
const tol = 1e-4;

/** An equation that takes its boundary values from its solution. */
const solvedBy = (equation: string, solution: string, more: Partial<ProblemDescription> = {}): ProblemDescription => ({
  domain: line,
  equation,
  boundary: { all: `u = ${solution}` },
  exact: `u = ${solution}`,
  ...more,
});

const steps = Array.from({ length: 14 }, (_, i) => ({ at: (i + 0.37) / 14, sign: (-1) ** i }));

test.each<[string, ProblemDescription]>([
  ["a kink in the conductivity", solvedBy("dx((1 + abs(x)) * dx(u)) = 0", "sign(x) * log(1 + abs(x))")],
  ["the same as a root", solvedBy("dx((1 + sqrt(x^2)) * dx(u)) = 0", "sign(x) * log(1 + abs(x))")],
  [
    "the same in a plane",
    solvedBy("div(max(1, 8 * x - 3) * grad(u)) = 0", "if(x < 0.5, x, 0.5 + log(8 * x - 3) / 8)", { domain: square }),
  ],
  ["a kink in the source", solvedBy("dxx(u) = 6 * abs(x)", "abs(x)^3")],
  [
    "a curved kink in the source",
    solvedBy("-lap(u) = 9 * max(0, 0.3 - r)", "if(r < 0.3, r^3 - 0.675 * r^2, -0.03375 - 0.0405 * log(r / 0.3))", {
      domain: square,
      define: { r: "hypot(x - 0.5, y - 0.45)" },
    }),
  ],
  [
    "many steps in the source",
    solvedBy(
      `dxx(u) = ${steps.map(({ at, sign }) => `if(x > ${at}, ${2 * sign}, 0)`).join(" + ")}`,
      steps.map(({ at, sign }) => `${sign} * max(x - ${at}, 0)^2`).join(" + "),
    ),
  ],
  ...[40, 82].map((k): [string, ProblemDescription] => [
    `a wave of ${k} half periods, which the first nodes take for a longer one`,
    solvedBy(`dxx(u) = -(${k} * pi)^2 * sin(${k} * pi * x)`, `x + sin(${k} * pi * x)`, {
      domain: interval({ from: 0, to: 1 }),
    }),
  ]),
  ["a kink under two derivatives", solvedBy("dxx((1 + abs(x)) * u) = 0", "(x + 2) / (1 + abs(x))")],
  ["the same with max", solvedBy("dxx(u) = dxx(max(x, 0))", "max(x, 0)")],
  ["the same with min", solvedBy("dxx(u) = dxx(min(x, 0))", "min(x, 0)")],
  [
    "a solubility that jumps",
    solvedBy("div(k * grad(u / S)) = 0", "S * if(x < 0.4, 2 * x, 0.4 + x)", {
      domain: square,
      define: { k: "if(x < 0.4, 1, 2)", S: "if(x < 0.4, 1, 5)" },
    }),
  ],
  [
    "the slope of a section whose two formulas meet",
    solvedBy("dxx(u) + dx(A) / A * dx(u) = 0", "if(x < 1, x, 1 + log(x))", { define: { A: "if(x < 1, 1, x)" } }),
  ],
  [
    "a periodic cell whose ends have different formulas",
    solvedBy("dx(k * (dx(u) + 1)) = 0", "if(x < 0.5, log(1 + x), log(2.25 / (2 - x))) / log(2.25) - x", {
      domain: interval({ from: 0, to: 1 }),
      define: { k: "if(x < 0.5, 1 + x, 2 - x)" },
      boundary: { "left, right": "periodic" },
    }),
  ],
  [
    "a source far narrower than the first nodes are apart",
    solvedBy("dxx(u) = exp(-s^2) / w", "x + w * (sqrt(pi) * s * erf(s) + exp(-s^2)) / 2", {
      define: { w: 2e-4, s: "(x - 0.4321) / w" },
    }),
  ],
  [
    "the same from a JavaScript function",
    solvedBy("dxx(u) = source", "x + w * (sqrt(pi) * s * erf(s) + exp(-s^2)) / 2", {
      define: { w: 2e-4, s: "(x - 0.4321) / w", source: ({ x }) => Math.exp(-(((x - 0.4321) / 2e-4) ** 2)) / 2e-4 },
    }),
  ],
  [
    "a reaction as narrow, which is not linear",
    solvedBy("dxx(u) = exp(-((x - 0.4321) / w)^2) / (w * sqrt(pi)) * u^2", "1 + max(0, x - 0.4321)", {
      define: { w: 2e-5 },
    }),
  ],
  ...["abs(x - a) < w", "(x - a)^2 < w^2"].map((isInFilm): [string, ProblemDescription] => [
    `an insulating film where ${isInFilm}`,
    solvedBy(`dx(if(${isInFilm}, 2 * w, 1) * dx(u)) = 0`, "if(x < a, x, x + 1 - 2 * w)", {
      define: { a: 0.430527, w: 5e-6 },
    }),
  ]),
  [
    "a smoothed step as narrow",
    solvedBy(
      "dx((2 + tanh(s)) * dx(u)) = 0",
      "2 * x - w * (abs(s) + log(if(s > 0, 3 + exp(-2 * s), 1 + 3 * exp(2 * s))))",
      {
        define: { w: 7e-4, s: "(x - 0.43) / w" },
      },
    ),
  ],
])("%s", (_, description) => {
  const solution = solve(problem(description), rbfFd(), { tol });
  expect(solution.converged, solution.failure).toBe(true);
  expect(solution.error()?.rms).toBeLessThan(2 * tol);
});

test("a kink at a value of the solution gives no false success", () => {
  const kinked = solvedBy(
    "dx(max(1, 1 + 8 * (u - 0.43)) * dx(u)) = 0",
    "if(x < 0.43, x, 0.43 + (sqrt(1 + 16 * (x - 0.43)) - 1) / 8)",
    {
      domain: interval({ from: 0, to: 1 }),
    },
  );
  const solution = solve(problem(kinked), rbfFd(), { tol });
  expect(solution.error()?.rms).toBeLessThan(3 * Math.max(tol, solution.errorEstimate));
});

test.each([
  "k * dxx(u) + dx(k) * dx(u) = 0",
  "dxx(u) + x * dx(k * u) = 0",
  "dxx(u) = dxx(k)",
  "dxx(u) + dxx(k * u) = 0",
])("%s is refused where k jumps", (equation) => {
  const unclear = problem(solvedBy(equation, "x", { define: { k: "if(x < 0.5, 1, 2)" } }));
  expect(() => solve(unclear, rbfFd())).toThrow(/has no meaning there/);
});
