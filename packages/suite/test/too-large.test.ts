// A dense method refuses a resolution that it cannot hold, before it places a node.
import { problem, solve, type Problem } from "@rbf/core";
import { ball, disk, interval, rectangle } from "@rbf/geometry";
import { expect, test } from "vitest";
import { methodNamed } from "../src/index.js";

const steady = { equation: "lap(u) = 1", boundary: { all: "u = 0" } };
const heat = { equation: "dt(u) = lap(u)", boundary: { all: "u = 0" }, time: [0, 1], initial: "u = x" } as const;
const round = disk({ center: [0, 0], radius: 1 });
const square = rectangle({ from: [0, 0], to: [1, 1] });
const problems: Readonly<Record<string, Problem>> = {
  ball: problem({ ...steady, domain: ball({ center: [0, 0, 0], radius: 1 }) }),
  disk: problem({ ...steady, domain: round }),
  square: problem({ ...steady, domain: square }),
  "warm disk": problem({ ...heat, domain: round }),
  "warm rod": problem({ ...heat, domain: interval({ from: 0, to: 1 }) }),
  memory: problem({ equation: "caputo(u, 0.5) = -u", time: [0, 1], initial: "u = 1" }),
  lag: problem({ equation: "dt(u) = -u(t - 1)", time: [0, 3], history: "u = 1" }),
};

test.each<[string, string, Record<string, unknown>?]>([
  ["mfs", "ball"],
  ["mfs", "warm disk"],
  ["sbm", "ball"],
  ["mafs", "disk"],
  ["kansa", "ball"],
  ["bdie", "disk"],
  ["mbem", "disk"],
  ["stable-gaussian", "square"],
  ["rkhs", "warm rod"],
  ["dim", "warm rod"],
  ["space-time", "warm rod"],
  ["modified-gaussian", "warm rod"],
  ["fractional", "memory"],
  ["delay", "lag", { variant: "paper" }],
])("%s refuses 100,000 nodes on the %s at once, with a remedy", (name, kind, options) => {
  const stages: string[] = [];
  const run = (): unknown =>
    solve(problems[kind], methodNamed(name, options), { nodes: 1e5, onProgress: ({ stage }) => stages.push(stage) });
  expect(run).toThrow(expect.objectContaining({ code: "too-large", remedy: expect.any(String) }));
  expect(stages).toEqual(["start"]);
});
