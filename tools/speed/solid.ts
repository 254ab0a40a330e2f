import { problem, solve } from "@rbf/core";
import { cylinder } from "@rbf/geometry";
import { rbfFd } from "@rbf/kansa";
import { peakGigabytes, secondsOf, type Subject } from "./frame/subject.js";

const cell = problem({
  domain: cylinder({ from: [0, 0, 0], to: [0, 0, 2], radius: 1 }),
  equation: "lap(u) = 0",
  boundary: { base: "u = 0", rest: "dn(u) + u = 0" },
  exact: "u = cos(x + 0.3) * cos(1.2 * y) * cos(z)",
  manufactured: true,
});

export default {
  title: "rbf-fd on a cylinder with 1e5 nodes",
  *measure() {
    let error = NaN;
    const seconds = secondsOf(() => (error = solve(cell, rbfFd(), { nodes: 1e5 }).error()?.rms ?? NaN));
    yield { name: "time, with the estimate", value: seconds, unit: "s" };
    yield { name: "true error", value: error };
    yield { name: "peak memory", value: peakGigabytes(), unit: "GB", atMost: 3 };
  },
} satisfies Subject;
