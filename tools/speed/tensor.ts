import { problem, refine, solve, type Method, type Problem } from "@rbf/core";
import { box, outline } from "@rbf/geometry";
import { rbfFd } from "@rbf/kansa";
import { dim, rkhs, stableGaussian } from "@rbf/tensor";
import { peakGigabytes, secondsOf, type Subject } from "./frame/subject.js";

const target = 1e-10;

/** The time until the true error meets the target, or until the method ends or runs out of time, and that error. */
function timeToTarget(given: Problem, method: Method): { seconds: number; error: number } {
  const found = { seconds: 0, error: Infinity };
  const rungs = refine(given, method, { tol: target / 100 });
  while (found.error > target && found.seconds < 60) {
    let next: ReturnType<typeof rungs.next> | undefined;
    found.seconds += secondsOf(() => (next = rungs.next()));
    if (!next || next.done) break;
    found.error = Math.min(found.error, next.value.error()?.rms ?? Infinity);
  }
  return found;
}

export default {
  title: "Product grids: memory in 3D, and ten digits on a mapped block",
  *measure() {
    const front = "u = 1 / (1 + exp(2 * (x + 2 * y + 2 * z) / 3 - 20 * t))^2";
    const cube = problem({
      domain: box({ from: [0, 0, 0], to: [1, 1, 1] }),
      time: [0, 0.1],
      equation: "dt(u) = lap(u) + 24 * u * (1 - u)",
      boundary: { all: front },
      initial: front,
    });
    const seconds = secondsOf(() => solve(cube, rkhs({ grid: [40, 40, 40] }), { tol: 1e-5 }));
    yield { name: "rkhs, Fisher's equation on 40³ inner nodes", value: seconds, unit: "s" };
    yield { name: "peak memory of the process", value: 1000 * peakGigabytes(), unit: "MB", atMost: 500 };

    const duct = problem({
      domain: outline([
        { x: "1 + s", y: 0 },
        { x: "2 * cos(s)", y: "1.5 * sin(s)", range: [0, Math.PI / 2], name: "outer" },
        { x: 0, y: "1.5 - s" },
        { x: "sin(s)", y: "0.5 * cos(s)", range: [0, Math.PI / 2] },
      ]),
      equation: "div((1 + x * y) * grad(u)) = 0",
      boundary: { outer: "dn(u) + u = 0", rest: "u = 0" },
      exact: "u = sin(x + 2 * y) * exp(x / 2)",
      manufactured: true,
    });
    const methods: Record<string, Method> = { "stable-gaussian": stableGaussian(), dim: dim(), "rbf-fd": rbfFd() };
    const times: number[] = [];
    for (const [name, method] of Object.entries(methods)) {
      solve(duct, method, { tol: 1e-4 });
      const { seconds: own, error } = timeToTarget(duct, method);
      times.push(own);
      yield { name: `${name} to 1e-10 on a curved duct`, value: own, unit: "s" };
      yield { name: "its error", value: error, ...(name !== "rbf-fd" && { atMost: target }) };
    }
    yield {
      name: "rbf-fd over the better of the two",
      value: times[2] / Math.min(times[0], times[1]),
      unit: "times",
      atLeast: 10,
    };
  },
} satisfies Subject;
