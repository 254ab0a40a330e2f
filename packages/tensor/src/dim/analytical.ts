// With constant coefficients on a box, the equations of the lines part into modes, and each has a closed form.
import { orderOf, termsOf, usesVariable, type Field } from "@rbf/core";
import { multiply, multiplyVector, transpose } from "@rbf/linalg";
import { contract, fieldFrom, type Probe } from "../blocks/field.js";
import type { OnBlock } from "../blocks/scope.js";
import { weightsAlong } from "../blocks/stations.js";
import { Grid } from "../grids/grid.js";
import { lineModes } from "../grids/separable.js";
import { alongAxes, lattice } from "../lines/line.js";
import { lagrangeLine, lobattoNodes } from "../lines/polynomials.js";

/** The first axis along which the source and the values on the sides are constant, or −1 if the route does not apply. */
export function closedAxis({ problem, block, rules }: OnBlock): number {
  const [{ residual }] = problem.equations;
  const isPlain = termsOf(residual).every(({ unknown }) => orderOf(unknown) === 0 || unknown.derivative.includes(2));
  const hasValues = rules.every(({ conditions }) => orderOf(conditions[0].residual) === 0);
  if (!block.isBox || block.dimension < 2 || problem.time || !isPlain || !hasValues) return -1;
  if (problem.features.has("variable-coefficients")) return -1;
  return block.lengths.findIndex((_, axis) => {
    const sides = rules.filter((__, face) => face >> 1 !== axis).map(({ conditions }) => conditions[0].residual);
    return ![residual, ...sides].some((formula) => usesVariable(formula, "xyz"[axis]));
  });
}

/** A derivative of the solution of u″ = λu that is 0 at −1 and 1 at 1. It cannot overflow. */
function rising(lambda: number, s: number, order: number): number {
  const mu = Math.sqrt(Math.abs(lambda));
  if (lambda < 0) return (mu ** order * Math.sin(mu * (s + 1) + (order * Math.PI) / 2)) / Math.sin(2 * mu);
  if (mu * (1 - s) > 50) return 0;
  const fall = Math.expm1(-2 * mu * (s + 1));
  return (mu ** order * Math.exp(mu * (s - 1)) * (order % 2 === 0 ? fall : -2 - fall)) / Math.expm1(-4 * mu);
}

/** `spectrum` holds, ascending, the rate μ of each mode exp(±μx) along the closed axis. Oscillating ones are negative. */
export function solveInClosedForm(posed: OnBlock, counts: readonly number[]): { field: Field; spectrum: Float64Array } {
  const { block } = posed;
  const axis = closedAxis(posed);
  const others = [...counts.keys()].filter((k) => k !== axis);
  const lines = counts.map((count, k) => lagrangeLine(lobattoNodes(k === axis ? 3 : count)));
  const grid = new Grid(posed, lines);
  const operator = grid.operator(0, [], [1]);
  const coefficient = (k: number, order: number): number => weightsAlong(operator[0], k, order, 1)[0];
  const data = grid.gather(({ imposed }, g) =>
    imposed.source().map((value, i) => (g === 0 ? -value : -value / operator[g][0].weights[i])),
  );
  const shape = others.map((k) => counts[k]);
  const places = lattice(shape.map((count) => Array.from({ length: count }, (_, i) => i)));
  const [low, middle, high] = [0, 1, 2].map((level) =>
    Float64Array.from(
      places,
      (at) => data[at.reduce((sum, i, k) => sum + i * grid.strides[others[k]], level * grid.strides[axis])],
    ),
  );

  const isInner = places.map((at) => at.every((i, k) => i > 0 && i < shape[k] - 1));
  const sides = middle.map((value, i) => (isInner[i] ? 0 : value));
  const bends = others.map((own) =>
    alongAxes(
      others.map((k) => (k === own ? lines[k].derivative(2) : undefined)),
      sides,
      shape,
    ),
  );
  const source = middle.map((value, i) =>
    others.reduce((left, own, k) => left - coefficient(own, 2) * bends[k][i], value),
  );
  const modes = others.map((k) =>
    lineModes(lines[k], [
      [1, 0],
      [1, 0],
    ]),
  );
  const diagonal = lattice(modes.map(({ eigenvalues }) => eigenvalues)).map((own) =>
    own.reduce((sum, value, k) => sum + coefficient(others[k], 2) * value, coefficient(0, 0)),
  );
  const modal = (values: Float64Array): Float64Array =>
    alongAxes(
      modes.map(({ into }) => into),
      values,
      shape,
    );
  const particular = modal(source).map((value, i) => value / diagonal[i]);
  const [starts, ends] = [low, high].map((values) => modal(values).map((value, i) => value - particular[i]));
  const lambdas = diagonal.map((value) => -value / coefficient(axis, 2));

  const series = alongAxes(
    others.map((k) => lines[k].coefficients),
    sides,
    shape,
  );
  const toModes = others.map((k, i) => transpose(multiply(lines[k].coefficients, modes[i].back)));
  const inner = shape.map((count) => count - 2);
  const probeAt = (reference: readonly number[], order: number): Probe => {
    const jets = others.map((k) => lines[k].at(reference[k], order));
    const ofModes = jets.map(({ rows }, k) => ({ first: 0, rows: rows.map((row) => multiplyVector(toModes[k], row)) }));
    return (orders) => {
      const [p, s, across] = [orders[axis], reference[axis], others.map((k) => orders[k])];
      const amplitudes = particular.map(
        (steady, i) =>
          (p === 0 ? steady : 0) +
          (-1) ** p * starts[i] * rising(lambdas[i], -s, p) +
          ends[i] * rising(lambdas[i], s, p),
      );
      return contract(amplitudes, inner, ofModes, across) + (p === 0 ? contract(series, shape, jets, across) : 0);
    };
  };
  return {
    field: fieldFrom(block, counts.map(lobattoNodes), probeAt),
    spectrum: Float64Array.from(
      lambdas,
      (lambda) => (Math.sign(lambda) * 2 * Math.sqrt(Math.abs(lambda))) / block.lengths[axis],
    ).sort(),
  };
}
