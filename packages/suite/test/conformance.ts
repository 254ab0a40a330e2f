// What every method must do, whatever it solves.
import { isRbfError, pose, problem, refine, solve, type Method, type Problem, type Solution } from "@rbf/core";
import { interval } from "@rbf/geometry";
import { expect, test } from "vitest";
import { kinds, placed, plainFrame, problemIn, type Frame } from "./conformance-problems.js";

const plain = new Map(Object.entries(kinds).map(([name, kind]) => [name, problemIn(kind, plainFrame)]));
const frames: Readonly<Record<string, Frame>> = {
  "shifted and rescaled": { origin: 4e4, length: 300, angle: 0, duration: 3600, unit: 1e-5 },
  "turned and shrunk": { origin: 0.01, length: 1e-3, angle: 0.7, duration: 1e-3, unit: 1e6 },
};
const tol = 1e-3;

function valuesOf(solution: Solution, frame: Frame): number[] {
  const { domain, time } = solution.problem;
  return [
    [0.1, 0.2, 0.3],
    [-0.5, 0.4, 0.1],
    [0.6, -0.3, -0.2],
  ].map((local, i) => {
    const point = [
      ...(domain ? placed(frame, local.slice(0, domain.dimension)) : []),
      ...(time ? [(frame.duration * (i + 1)) / 3] : []),
    ];
    return solution.at(point) / frame.unit;
  });
}

function codeOf(work: () => unknown): string | undefined {
  try {
    work();
  } catch (error) {
    if (isRbfError(error)) return error.code;
    throw error;
  }
  return undefined;
}

/** Declares the tests of one method. */
export function conformance(method: Method): void {
  const accepts = (given: Problem): boolean => method.accepts(pose(given)) === true;
  const [kind, own] = [...plain].find(([, given]) => accepts(given)) ?? [];
  const solved = (given: Problem | undefined, tolerance = tol): Solution =>
    solve(given as Problem, method, { tol: tolerance });

  test("applies to one of the kinds, and refuses the others with a reason", () => {
    expect(kind).toBeDefined();
    const impossible = problem({
      domain: interval({ from: 0, to: 1 }),
      time: [0, 1],
      equation: "dt(u) = dxx(u) + u(x, t + 1)",
      boundary: { all: "u = 0" },
      initial: "u = x",
    });
    expect(accepts(impossible)).toBe(false);
    for (const refused of [...plain.values(), impossible].filter((given) => !accepts(given))) {
      expect(method.accepts(pose(refused))).toMatchObject({ reason: expect.stringMatching(/\w+ \w+ \w+/) });
      expect(codeOf(() => solved(refused))).toBe("not-applicable");
    }
  });

  test("meets tolerances honestly, and its error falls at least as fast as its spacing", () => {
    const [coarse, fine] = [1e-2, 2e-4].map((tolerance) => {
      const solution = solved(own, tolerance);
      const error = solution.error()?.rms as number;
      expect(solution.converged, solution.failure).toBe(true);
      expect(error).toBeLessThan(3 * tolerance);
      expect(error).toBeLessThan(10 * solution.errorEstimate + 1e-10);
      return { error, nodes: solution.nodes };
    });
    const refinement = (fine.nodes / coarse.nodes) ** (1 / (own?.domain?.dimension ?? 1));
    expect(fine.error).toBeLessThanOrEqual(Math.max(1e-8, coarse.error / Math.min(refinement, 30)));
  });

  test("gives the same numbers twice", () => {
    expect(valuesOf(solved(own, 1e-2), plainFrame)).toEqual(valuesOf(solved(own, 1e-2), plainFrame));
  });

  test("stops when it is cancelled in the middle of its work", () => {
    const signal = { aborted: false };
    const onProgress = ({ stage }: { stage: string }): void => void (signal.aborted = stage !== "start");
    expect(codeOf(() => [...refine(own as Problem, method, { tol: 1e-9, signal, onProgress })])).toBe("cancelled");
  });

  test.each(Object.entries(frames))("gives the same answer when the problem is %s", (_, frame) => {
    const turned = problemIn(kinds[kind as string], frame);
    // A method for boxes may refuse a turned one.
    const upright = accepts(turned) ? frame : { ...frame, angle: 0 };
    const solution = solved(problemIn(kinds[kind as string], upright));
    expect(solution.converged, solution.failure).toBe(true);
    expect(solution.error()?.rms).toBeLessThan(3 * tol);
    const reference = valuesOf(solved(own), plainFrame);
    valuesOf(solution, upright).forEach((value, i) => expect(Math.abs(value - reference[i])).toBeLessThan(10 * tol));
  });
}
