import { problem, refine } from "@rbf/core";
import { disk } from "@rbf/geometry";
import { rbfFd } from "@rbf/kansa";
import type { Subject } from "./frame/subject.js";

const heat = problem({
  domain: disk({ center: [0, 0], radius: 1 }),
  time: [0, 1],
  equation: "dt(u) = lap(u)",
  boundary: { all: "dn(u) = (1 + x) * sin(12 * t)^2 - u" },
  initial: "u = 0",
});

/** The last rung alone. */
function run(nodes: number, tol: number): { steps: number; factorisations: number; kept: number; cost: number } {
  const rungs = refine(heat, rbfFd(), { nodes, tol });
  rungs.next();
  const before = process.cpuUsage();
  const [last] = rungs;
  const { steps = NaN, factorisations } = last.details;
  return {
    steps,
    factorisations,
    kept: last.field.times?.length ?? NaN,
    cost: process.cpuUsage(before).user / last.nodes / steps,
  };
}

export default {
  title: "Time steps of rbf-fd on the heat equation",
  *measure() {
    const [few, many, large] = [run(1000, 1e-3), run(1000, 1e-7), run(6000, 1e-3)];
    yield { name: "steps at 1e-7", value: many.steps };
    yield { name: "their factorisations", value: many.factorisations, atMost: 25 };
    yield { name: "spans of time kept in memory", value: many.kept, atMost: many.steps / 3 };
    yield { name: "cost of a node and step, 1e3 nodes", value: few.cost, unit: "µs" };
    yield { name: "its growth to 6e3 nodes", value: large.cost / few.cost, unit: "times", atMost: 2 };
  },
} satisfies Subject;
