// Two grids that both step over a narrow source agree with each other, and are both wrong.
import { constant, hasUnknown, sourceOf, substitute, termsOf, usesVariable, type Equation } from "@rbf/core";
import { spanOf } from "@rbf/numerics";
import { lattice } from "../lines/line.js";
import { lobattoNodes } from "../lines/polynomials.js";
import type { OnBlock } from "./scope.js";
import { named, Stations } from "./stations.js";

/** By the dimension of the body or face: the points along each axis at which the data are looked at. */
const looks = [1, 2000, 60, 22];
/** Data may stray this far from their values at the corners of a cell, as a share of their range. */
const allowed = 0.15;

const dataOf = (equations: readonly Equation[]): Equation["residual"][] =>
  equations
    .flatMap(({ residual }) => [sourceOf(residual), ...termsOf(residual).map(({ coefficient }) => coefficient)])
    .map((formula) => substitute(formula, (e) => (e.kind === "delta" ? constant(0) : undefined)));

/** A test of whether a grid of these counts shows every hump of the sources, coefficients and initial values. */
export function featureTest({ problem, block, rules }: OnBlock): (counts: readonly number[]) => boolean {
  const { time, eigen, equations, initial } = problem;
  const moments = time ? [0, 0.13, 0.37, 0.71, 1].map((share) => time[0] + share * (time[1] - time[0])) : [1];
  const parts = [
    { face: undefined, formulas: [...dataOf(equations), ...initial.map(({ value }) => value)] },
    ...rules.map(({ conditions }, face) => ({ face, formulas: dataOf(conditions) })),
  ];
  const tests = parts.flatMap(({ face, formulas: all }) => {
    const formulas = all.filter((formula) => usesVariable(formula, "x", "y", "z") && !hasUnknown(formula));
    if (formulas.length === 0) return [];
    const onPart = (nodes: (axis: number) => Float64Array): Float64Array[] =>
      block.lengths.map((_, axis) =>
        face !== undefined && axis === face >> 1 ? Float64Array.of(2 * (face % 2) - 1) : nodes(axis),
      );
    const valuesAt = (references: number[][]): Float64Array[] => {
      const evaluate = new Stations(block, references, face).evaluator(formulas);
      return moments.flatMap((moment) => evaluate(named(eigen?.name ?? "t", moment)));
    };
    const free = block.dimension - Number(face !== undefined);
    const count = face !== undefined && free === 1 ? 300 : looks[free];
    // Each look has a place of its own in its cell, so that a thin strip along an axis cannot lie between the rows.
    const fine = lattice(onPart(() => Float64Array.from({ length: count }, (_, i) => (2 * i + 1) / count - 1))).map(
      (at, i) =>
        at.map((s, axis) =>
          Math.abs(s) === 1 ? s : s + (2 * (((i + 1) * Math.sqrt([2, 3, 5][axis])) % 1) - 1) / count,
        ),
    );
    const truth = valuesAt(fine);
    const slacks = truth.map((column) => {
      const [low, high] = [column.reduce((a, b) => Math.min(a, b)), column.reduce((a, b) => Math.max(a, b))];
      return allowed * (high - low) + 1e-9 * Math.max(-low, high);
    });
    // What is round-off at one moment is judged by its size at the others.
    const slackOf = (k: number): number => Math.max(...slacks.filter((_, j) => (j - k) % formulas.length === 0));

    return (counts: readonly number[]): boolean => {
      const axes = onPart((axis) => lobattoNodes(counts[axis]));
      const strides = axes.map((_, axis) => axes.slice(0, axis).reduce((product, { length }) => product * length, 1));
      const corners = lattice(axes.map(({ length }, axis) => (length > 1 ? [0, strides[axis]] : [0]))).map((steps) =>
        steps.reduce((sum, step) => sum + step),
      );
      const cells = fine.map((at) => at.reduce((sum, s, axis) => sum + strides[axis] * spanOf(axes[axis], s), 0));
      return valuesAt(lattice(axes)).every((seen, k) => {
        const slack = slackOf(k);
        return cells.every((cell, i) => {
          let low = Infinity;
          let high = -Infinity;
          for (const corner of corners) {
            low = Math.min(low, seen[cell + corner]);
            high = Math.max(high, seen[cell + corner]);
          }
          return !(truth[k][i] < low - slack || truth[k][i] > high + slack);
        });
      });
    };
  });
  return (counts) => tests.every((test) => test(counts));
}
