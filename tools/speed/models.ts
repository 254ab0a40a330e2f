import { problem, solve, type Problem, type Solution } from "@rbf/core";
import { disk } from "@rbf/geometry";
import { rbfFd } from "@rbf/kansa";
import { fit } from "@rbf/suite";
import { secondsOf, type Subject } from "./frame/subject.js";

/** Places on a sunflower's spiral, which fill a disk evenly. */
const spiral = (count: number, radius: number): number[][] =>
  Array.from({ length: count }, (_, i) =>
    [Math.cos, Math.sin].map((wave) => radius * Math.sqrt((i + 0.5) / count) * wave(2.39996 * i + count)),
  );

function aquifer(wells: number, constants: Readonly<Record<string, number>>): Problem {
  const terms = spiral(wells, 800).map(([x, y]) => `${900 / wells} * delta(x - (${x}), y - (${y}))`);
  const groups = Array.from(
    { length: Math.ceil(wells / 10) },
    (_, i) => `(${terms.slice(10 * i, 10 * i + 10).join(" + ")})`,
  );
  return problem({
    domain: disk({ center: [0, 0], radius: 1000 }),
    define: { ...constants, pumping: groups.join(" + ") },
    equation: "-T * lap(u) = recharge - pumping",
    boundary: { all: "T * dn(u) = bed * (20 - u)" },
  });
}

const truth = { T: 300, recharge: 8e-4, bed: 0.5 };

export default {
  title: "Many wells against one, and a fit of three constants against a solve",
  *measure() {
    const solved = (wells: number): Solution => solve(aquifer(wells, truth), rbfFd());
    const [, one, hundred] = [1, 1, 100].map((wells) => secondsOf(() => solved(wells), 3));
    yield { name: "one well", value: one, unit: "s" };
    yield { name: "a hundred wells", value: hundred / one, unit: "times", atMost: 3 };

    const points = spiral(12, 900);
    const seen = {
      points,
      values: {
        u: solved(5)
          .evaluate("u", points)
          .map((value, i) => value + 2e-3 * Math.sin(7 * i)),
      },
    };
    const vary = { T: [50, 5000], recharge: [0, 3e-3], bed: [0.02, 5] } as const;
    let solves = 0;
    const once = secondsOf(() => solved(5), 3);
    const whole = secondsOf(
      () => ({ solves } = fit((constants) => aquifer(5, constants), seen, { vary, method: rbfFd() })),
    );
    yield { name: "solves in the fit, most on frozen nodes", value: solves, atMost: 29 };
    yield { name: "time of the fit", value: whole / once, unit: "solves", atMost: 29 };
  },
} satisfies Subject;
