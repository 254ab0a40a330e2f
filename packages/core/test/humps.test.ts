import { disk, rectangle } from "@rbf/geometry";
import { expect, test } from "vitest";
import { narrowDataOf, problem, type Hump, type ProblemDescription } from "../src/index.js";

const domain = rectangle({ from: [0, 0], to: [2, 1] });
const define = { w: 1e-4, r: "hypot(x - 0.431, y - 0.612)" };

function humpsIn(changes: Partial<ProblemDescription>): Hump[] {
  const stated = problem({ domain, define, equation: "lap(u) = 0", boundary: { all: "u = 0" }, ...changes });
  const humps = narrowDataOf({ ...stated, domain: stated.domain ?? domain });
  expect(stated.features.has("narrow-data")).toBe(humps.length > 0);
  return humps;
}

test.each<Partial<ProblemDescription>>([
  { equation: "lap(u) = exp(-(r / w)^2)" },
  { equation: "lap(u) = exp(u - r / w)" },
  { equation: "lap(u) = 1 / cosh(r / w)" },
  { equation: "lap(u) = if(r < w, 1, 0)" },
  { equation: "lap(u) = if(r > w, 0, 1)" },
  { equation: "lap(u) = max(0, 1 - (r / w)^2)" },
  { equation: "lap(u) = if(x > 0.431 - w and x < 0.431 + w and y > 0.612 - w and y < 0.612 + w, 1, 0)" },
  { equation: "lap(u) = if(inside(dot), 1, 0)", regions: { dot: disk({ center: [0.431, 0.612], radius: 1e-4 }) } },
  { equation: "dt(u) = lap(u) + exp(-(r / w)^2 - t^2)", time: [0, 1], initial: "u = 0" },
  { equation: "dt(u) = lap(u) + if(t < 0.1, exp(-(r / w)^2), 0)", time: [0, 1], initial: "u = 0" },
  { equation: "dt(u) = lap(u)", time: [0, 1], initial: "u = exp(-(r / w)^2)" },
])("a spot that no grid would meet is found, with its width: %o", (changes) => {
  const isSpot = ({ point: [x, y], width }: Hump): boolean =>
    Math.hypot(x - 0.431, y - 0.612) < 1e-4 && width > 0.5e-4 && width < 2.5e-4;
  expect(humpsIn(changes).some(isSpot)).toBe(true);
});

test("a condition's hump counts on its own part alone", () => {
  const spot = "u = exp(-((x - 0.431)^2 + (y - 1)^2) / w^2)";
  expect(humpsIn({ boundary: { top: spot, rest: "u = 0" } }).map(({ point }) => point)).toEqual([
    [expect.closeTo(0.431, 6), 1],
  ]);
  expect(humpsIn({ boundary: { top: "u = 0", rest: spot } })).toEqual([]);
});

test.each([
  "exp(-(r / 0.05)^2)",
  "exp(-x / w)",
  "exp(-((x - 3)^2 + y^2) / w^2)",
  "if(x < 1, 1, 0)",
  "if(r < 0.2, 1, 0)",
  "abs(sin(9 * x) * sin(7 * y))",
  "exp(sin(20 * x))",
])("%s has none", (source) => expect(humpsIn({ equation: `lap(u) = ${source}` })).toEqual([]));
