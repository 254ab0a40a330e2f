import { problem, refine, solve } from "@rbf/core";
import { polygon, rectangle } from "@rbf/geometry";
import { rbfFd } from "@rbf/kansa";
import type { Subject } from "./frame/subject.js";

const corner = "u = hypot(x, y)^(2 / 3) * cos(2 / 3 * atan2(y - x, x + y))";
const shape = problem({
  domain: polygon({
    points: [
      [0, 0],
      [0, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
      [-1, 0],
    ],
  }),
  equation: "lap(u) = 0",
  boundary: { all: corner },
  exact: corner,
});
const bratu = problem({
  domain: rectangle({ from: [0, 0], to: [1, 1] }),
  equation: "lap(u) + 6 * exp(u) = 0",
  boundary: { all: "u = 0" },
});

export default {
  title: "Adaptive against even spacing on the L shape, and what Newton's method reuses",
  *measure() {
    const adaptive = solve(shape, rbfFd(), { tol: 1e-5 });
    yield { name: "adaptive nodes for 1e-5", value: adaptive.nodes };
    yield { name: "their true error", value: adaptive.error()?.rms ?? NaN, atMost: 1e-5 };
    const [coarse, fine] = [1000, 16000].map((nodes) => solve(shape, rbfFd({ adaptive: false }), { nodes }));
    const [before, after] = [coarse, fine].map((solution) => solution.error()?.rms ?? NaN);
    const rate = Math.log(before / after) / Math.log(fine.nodes / coarse.nodes);
    const needed = fine.nodes * (after / 1e-5) ** (1 / rate);
    yield { name: `error with ${fine.nodes} even nodes`, value: after };
    yield { name: "even nodes for 1e-5, extrapolated", value: needed };
    yield { name: "ratio", value: needed / adaptive.nodes, unit: "times", atLeast: 10 };

    const rungs = [...refine(bratu, rbfFd(), { tol: 1e-5 })].map(({ details }) => details.factorisations);
    yield { name: "Bratu: Jacobians on the first nodes", value: rungs[0] };
    yield { name: "on the last, from the coarser solution", value: rungs[rungs.length - 1], atMost: 2 };
  },
} satisfies Subject;
