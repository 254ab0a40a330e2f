import { problem, solve, type Solution } from "@rbf/core";
import { difference, disk } from "@rbf/geometry";
import { auto } from "@rbf/suite";
import { findPeers } from "./frame/peers.js";
import { elapsedOf, type Subject } from "./frame/subject.js";

const tol = 1e-8;

/** peers/ring.py has the same two problems. */
const cases = [
  { kind: "constant", equation: "-lap(u) = 0", inner: "u = 0", targets: { 2: 30, 4: 1 / 3 } },
  { kind: "variable", equation: "-div((1 + x^2 / 2 + y / 4) * grad(u)) = 0", inner: "dn(u) = 0", targets: { 2: 5 } },
] as const;

function fromGeometry({ equation, inner }: (typeof cases)[number]): Solution {
  const domain = difference(disk({ center: [0, 0], radius: 1 }), disk({ center: [0, 0], radius: 0.5, name: "inner" }));
  const boundary = { inner, rest: "u = 0" };
  const ring = problem({ domain, equation, boundary, exact: "u = exp(x) * sin(2 * y)", manufactured: true });
  return solve(ring, auto(), { tol });
}

export default {
  title: `Poisson on a ring to ${tol}: auto from the geometry, against scikit-fem handed its mesh`,
  *measure() {
    const peers = findPeers();
    for (const own of cases) {
      const first = elapsedOf(() => fromGeometry(own));
      const ours = elapsedOf(() => fromGeometry(own), own.kind === "constant" ? 20 : 5);
      const { method, nodes, error } = fromGeometry(own);
      yield { name: `${own.kind} coefficient: ${method}, ${nodes} nodes`, value: ours, unit: "s" };
      yield { name: "  the first time in the process", value: first, unit: "s" };
      yield { name: "  its true error", value: error()?.rms ?? NaN, atMost: tol };
      for (const degree of peers ? [4, 2] : []) {
        const theirs = peers?.run<{ unknowns: number }>("ring", [degree, own.kind, tol]);
        const [seconds, targets]: [number, Record<number, number>] = [theirs?.seconds ?? NaN, own.targets];
        yield { name: `  P${degree}, ${theirs?.unknowns} unknowns`, value: seconds, unit: "s" };
        yield { name: "  our speed over its", value: seconds / ours, unit: "times", atLeast: targets[degree] };
      }
    }
  },
} satisfies Subject;
