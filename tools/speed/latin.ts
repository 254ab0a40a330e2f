import { disk } from "@rbf/geometry";
import {
  conductivity,
  enthalpy,
  linearStorage,
  lineElements,
  solveLatin,
  triangleElements,
  type LatinResult,
  type Operators,
} from "@rbf/latin";
import { addScaled, analyse, bandedLu, maxNorm, multiplySparse, sparseLu, sparseMatrix } from "@rbf/linalg";
import { secondsOf, type Subject } from "./frame/subject.js";

const [steps, end, tol] = [50, 0.1, 1e-6];

/** Each law also as ∂e/∂t = Δβ(e), the form that suits Newton's method best. It starts at −½, and the walls go to 1. */
const laws = {
  "a smooth law": {
    storage: linearStorage(1),
    flux: conductivity((u) => 2 + 2 * u),
    wall: 1,
    beta: (e: number) => 2 * e + e * e,
    slope: (e: number) => 2 + 2 * e,
    temperature: (e: number) => e,
  },
  melting: {
    storage: enthalpy({ latentHeat: 2 }),
    flux: conductivity(1),
    wall: 3,
    beta: (e: number, outer: number) => Math.min(e, 0) + (outer > 2 ? e - 2 : 0),
    slope: (e: number, outer: number) => Number(e <= 0) + Number(outer > 2),
    temperature: (e: number) => Math.min(e, 0) + Math.max(e - 2, 0),
  },
};

/** Backward Euler with a full Newton iteration in each step, on the same elements. */
function newtonMarch(
  { mass, gradient, balance, walls, nodes, dimension }: Operators,
  law: (typeof laws)["melting"],
): { values: Float64Array; factorisations: number } {
  const [n, fixed] = [mass.length, new Set(walls.map(({ node }) => node))];
  const stiffness = sparseMatrix(n, n, (i, add) => {
    for (let a = balance.rowStart[i]; a < balance.rowStart[i + 1]; a++) {
      const j = balance.columnIndex[a];
      for (let b = gradient.rowStart[j]; b < gradient.rowStart[j + 1]; b++)
        add(gradient.columnIndex[b], balance.values[a] * gradient.values[b]);
    }
  });
  const analysis = dimension > 1 ? analyse(stiffness, { points: nodes, dimension }) : undefined;
  const e = mass.map((_, i) => (fixed.has(i) ? law.wall : -0.5));
  const jacobian = { ...stiffness, values: stiffness.values.slice() };
  let factorisations = 0;
  for (let step = 0; step < steps; step++) {
    const [before, outer] = [e.slice(), e.slice()];
    for (let change = Infinity; change > tol; ) {
      if (++factorisations > 200 * steps) throw new Error("Newton's iteration cycles.");
      const residual = multiplySparse(
        stiffness,
        e.map((value, i) => law.beta(value, outer[i])),
      );
      for (let i = 0; i < n; i++) {
        const [inertia, isFree] = [(mass[i] * steps) / end, !fixed.has(i)];
        residual[i] = isFree ? residual[i] + inertia * (e[i] - before[i]) : 0;
        for (let at = stiffness.rowStart[i]; at < stiffness.rowStart[i + 1]; at++) {
          const j = stiffness.columnIndex[at];
          jacobian.values[at] =
            (isFree ? stiffness.values[at] * law.slope(e[j], outer[j]) : 0) + (i === j ? inertia : 0);
        }
      }
      const correction = (analysis ? sparseLu(jacobian, { analysis }) : bandedLu(jacobian)).solve(residual);
      addScaled(e, -1, correction);
      change = maxNorm(correction);
      // Plain Newton cycles on a jump. Nested, it cannot: which nodes are liquid changes only once the rest is solved.
      const isSolved =
        change <= tol || (law === laws.melting && e.every((value, i) => value <= 0 === value + correction[i] <= 0));
      if (!isSolved) continue;
      change = law === laws.melting && e.some((value, i) => value > 2 !== outer[i] > 2) ? Infinity : 0;
      outer.set(e);
    }
  }
  return { values: e.map(law.temperature), factorisations };
}

export default {
  title: `LATIN against Newton marching, ${steps} backward Euler steps on the same elements`,
  *measure() {
    const spaces = {
      line: lineElements(Array.from({ length: 401 }, (_, i) => i / 200)),
      disk: triangleElements(disk({ center: [0, 0], radius: 1 }), 0.03),
    };
    const times = Array.from({ length: steps + 1 }, (_, k) => (end * k) / steps);
    for (const [place, space] of Object.entries(spaces)) {
      for (const [name, law] of Object.entries(laws)) {
        const operators = space.operators(() => true);
        const byLatin = (): LatinResult =>
          solveLatin({
            storage: law.storage,
            flux: law.flux,
            space,
            times,
            order: 1,
            tol,
            initial: -0.5,
            boundary: () => ({ value: 1 }),
          });
        const [ours, theirs] = [byLatin(), newtonMarch(operators, law)];
        const [own, other] = [byLatin, () => newtonMarch(operators, law)].map((work) =>
          secondsOf(work, place === "line" ? 5 : 1),
        );
        const label = `${name}, ${place} of ${operators.mass.length} nodes`;
        yield { name: `${label}: LATIN's factorisations`, value: ours.factorisations, atMost: 2 };
        yield { name: "  its iterations", value: ours.mismatches.flat().length };
        yield { name: "  Newton's factorisations", value: theirs.factorisations };
        yield {
          name: "  largest difference of the two",
          value: maxNorm(addScaled(theirs.values, -1, ours.values[steps])),
          atMost: 1e-3,
        };
        yield { name: "  Newton's time over LATIN's", value: other / own, unit: "times" };
      }
    }
  },
} satisfies Subject;
