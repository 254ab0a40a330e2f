// A plate by the Ritz method in the same functions. Free edges, free corners and point loads then need no rows of their own.
import {
  add,
  constant,
  constantValue,
  differentiate,
  divide,
  expand,
  findNodes,
  hasUnknown,
  invalid,
  isZero,
  multiply,
  orderOf,
  sourceOf,
  substitute,
  substituteVariables,
  subtract,
  termsOf,
  unknown,
  variable,
  type Equation,
  type Expression,
  type Physics,
} from "@rbf/core";
import { addScaled, denseMatrix, multiply as times, transpose, type DenseMatrix } from "@rbf/linalg";
import { gaussLegendre } from "@rbf/numerics";
import type { OnBlock } from "../blocks/scope.js";
import { Imposed, Stations, weightsAlong, type ReferenceTerm } from "../blocks/stations.js";
import { alongAxes, entry, lattice, lineMatrix, productOf, type Line } from "../lines/line.js";
import { lagrangeLine, lobattoNodes, recurrenceLine } from "../lines/polynomials.js";
import type { Discretised } from "./collocation.js";
import { mercerLine, type MercerBasis } from "./mercer.js";

/** An edge holds its deflection or bears a given shear, and holds its slope or bears a given moment. */
interface PlateEdge {
  readonly shear?: Expression;
  readonly moment?: Expression;
}

const slopeOf = (order: readonly [number, number]): Expression => unknown("w", [order[0], order[1], 0, 0]);
const normalSlope = (): Expression =>
  add(multiply(variable("nx"), slopeOf([1, 0])), multiply(variable("ny"), slopeOf([0, 1])));

/** The value that a condition gives to a quantity, if it says nothing else. */
function givenValue({ stated }: Equation, quantity: Expression): Expression | undefined {
  const mark = variable("#given");
  const marked = expand(substitute(stated, (e) => (e.key === quantity.key ? mark : undefined)));
  if (hasUnknown(marked)) return undefined;
  return divide(
    substituteVariables(marked, { "#given": constant(0) }),
    multiply(constant(-1), differentiate(marked, mark)),
  );
}

/** The four edges of a plate, if each is clamped, supported or free, and bears at most given loads. */
export function plateEdges({ problem: { physics }, rules }: OnBlock): PlateEdge[] | undefined {
  if (physics?.name !== "plate" || orderOf(expand(physics.quantities.load)) > 2) return undefined;
  const edges = rules.flatMap(({ conditions }) => {
    const [shear, moment] = [physics.quantities.Vn, physics.quantities.Mn].map((quantity) =>
      conditions.map((condition) => givenValue(condition, quantity)).find(Boolean),
    );
    const isLevel = conditions.some(({ residual }) => orderOf(residual) === 0 && isZero(sourceOf(residual)));
    const isFlat = conditions.some(
      ({ residual }) =>
        isZero(sourceOf(residual)) &&
        termsOf(residual)
          .map(({ coefficient }) => coefficient.key)
          .join() ===
          termsOf(normalSlope())
            .map(({ coefficient }) => coefficient.key)
            .join(),
    );
    return (isLevel && (isFlat || moment)) || (shear && moment) ? { shear, moment } : [];
  });
  return edges.length === 4 ? edges : undefined;
}

/** Functions that meet what the two ends hold: Hermite's cubics, and Legendre's polynomials integrated twice. */
function heldLine(size: number, ends: readonly PlateEdge[], basis: MercerBasis): Line {
  const cubics = ends.flatMap(({ shear, moment }, side) => {
    const sign = 2 * side - 1;
    return [
      ...(shear ? [(s: number) => ((1 + sign * s) ** 2 * (2 - sign * s)) / 4] : []),
      ...(moment ? [(s: number) => ((1 + sign * s) ** 2 * (1 - sign * s)) / 4] : []),
    ];
  });
  const gegenbauer = recurrenceLine(
    size - 4,
    (k) => (2 * k + 3) / k,
    (k) => (k + 3) / k,
  );
  const nodes = lobattoNodes(size);
  const bubbles = lineMatrix(gegenbauer, nodes, 0);
  const values = denseMatrix(size, size - 4 + cubics.length, (i, j) => {
    const k = j - cubics.length;
    return k < 0 ? cubics[j](nodes[i]) : ((1 - nodes[i] ** 2) ** 2 * entry(bubbles, i, k)) / (k + 2) ** 3.5;
  });
  const { at } = mercerLine(size, { ...basis, basis: "chebyshev" });
  return { size: values.columns, coefficients: times(lagrangeLine(nodes).coefficients, values), at };
}

/** The matrix of Σ trial·test over a product of points, by sums along one axis at a time. */
function galerkin(
  matrices: readonly (readonly DenseMatrix[])[],
  pairs: readonly { trial: readonly ReferenceTerm[]; test: readonly ReferenceTerm[] }[],
): DenseMatrix {
  const [[{ rows: q0, columns: n0 }], [{ rows: q1, columns: n1 }]] = matrices;
  const productsAlong = (axis: number, test: number, trial: number): DenseMatrix => {
    const [a, b] = [matrices[axis][test], matrices[axis][trial]];
    const n = a.columns;
    return denseMatrix(a.rows, n * n, (q, j) => entry(a, q, j % n) * entry(b, q, Math.floor(j / n)));
  };
  const sums = new Float64Array(n0 * n0 * n1 * n1);
  for (let first = 0; first < 9; first++) {
    let across: DenseMatrix | undefined;
    for (let second = 0; second < 9; second++) {
      const has = (pick: (code: number) => number) => (term: ReferenceTerm) =>
        term.orders[0] === pick(first) && term.orders[1] === pick(second);
      let data: Float64Array | undefined;
      for (const { trial, test } of pairs) {
        const [u, v] = [trial.find(has((code) => code % 3)), test.find(has((code) => Math.floor(code / 3)))];
        if (u && v) data = u.weights.map((weight, i) => (data?.[i] ?? 0) + weight * v.weights[i]);
      }
      if (!data) continue;
      const part = times({ rows: q0, columns: q1, data }, productsAlong(1, Math.floor(second / 3), second % 3));
      across = across ? { ...part, data: addScaled(part.data, 1, across.data) } : part;
    }
    if (across) addScaled(sums, 1, times(productsAlong(0, Math.floor(first / 3), first % 3), across, { a: true }).data);
  }
  return denseMatrix(
    n0 * n1,
    n0 * n1,
    (i, j) => sums[(i % n0) + n0 * ((j % n0) + n0 * (Math.floor(i / n0) + n1 * Math.floor(j / n0)))],
  );
}

/** The place of delta(x − a, y − b). */
function placeOf(delta: Expression, path: Equation["path"]): number[] {
  return ["x", "y"].map((name, axis) => {
    const place = constantValue(substituteVariables(delta.args[axis], { [name]: constant(0) }));
    if (place !== undefined && constantValue(differentiate(delta.args[axis], variable(name))) === 1) return -place;
    throw invalid("Write a point load as delta(x - a, y - b), with constants a and b.", { path });
  });
}

export function byEnergy(posed: OnBlock, counts: readonly number[], basis: MercerBasis): Discretised {
  const { problem, block } = posed;
  const edges = plateEdges(posed) as PlateEdge[];
  const lines = counts.map((count, axis) => heldLine(count + 2, edges.slice(2 * axis, 2 * axis + 2), basis));
  const rules = counts.map((count) => gaussLegendre(Math.ceil(1.25 * count) + 6));
  const axes = rules.map(({ points }) => points.map((share) => 2 * share - 1));
  const matrices = lines.map((line, axis) => [0, 1, 2].map((order) => lineMatrix(line, axes[axis], order)));
  const inner = new Stations(block, lattice(axes));
  const areas = Float64Array.from(
    lattice(rules.map(({ weights }) => weights)),
    (weights, i) => 4 * productOf(weights) * block.density(inner.references[i]),
  );

  const [{ residual, path }] = problem.equations;
  const { D, nu, load, mass } = (problem.physics as Physics).quantities;
  const [xx, xy, yy] = (
    [
      [2, 0],
      [1, 1],
      [0, 2],
    ] as const
  ).map(slopeOf);
  const inertia = problem.eigen ? multiply(variable(problem.eigen.name), mass, unknown("w")) : constant(0);
  const work = [
    { trial: multiply(D, add(xx, multiply(nu, yy))), orders: [2, 0] },
    { trial: multiply(D, add(yy, multiply(nu, xx))), orders: [0, 2] },
    { trial: multiply(constant(2), D, subtract(constant(1), nu), xy), orders: [1, 1] },
    { trial: subtract(constant(0), add(load, inertia)), orders: [0, 0] },
  ];
  const deltas = findNodes(residual, (e) => e.kind === "delta");
  const smooth = (formula: Expression): Expression =>
    substitute(formula, (e) => (e.kind === "delta" ? constant(0) : undefined));

  /** The work that given forces at a product of points do on each function, or on its derivatives. */
  const workAt = (at: readonly ArrayLike<number>[], terms: readonly ReferenceTerm[], into: Float64Array): void => {
    for (const { orders, weights } of terms) {
      const tests = lines.map((line, axis) => transpose(lineMatrix(line, at[axis], orders[axis])));
      addScaled(
        into,
        1,
        alongAxes(
          tests,
          weights,
          at.map(({ length }) => length),
        ),
      );
    }
  };
  return {
    lines,
    whole: (x) => x,
    matrix: (change) =>
      galerkin(
        matrices,
        work.map(({ trial, orders }) => ({
          trial: new Imposed({ residual: change(smooth(expand(trial))), path }, inner).operator(),
          test: inner.inReference([{ orders, weights: areas }]),
        })),
      ),
    load() {
      const forces = new Float64Array(productOf(lines.map(({ size }) => size)));
      const pressure = new Imposed({ residual: smooth(residual), path }, inner).source();
      workAt(axes, [{ orders: [0, 0], weights: pressure.map((value, i) => -value * areas[i]) }], forces);
      for (const delta of deltas) {
        const place = placeOf(delta, path);
        if (!problem.domain?.contains(place)) throw invalid("A point load lies outside the plate.", { path });
        const at = block.locate(place);
        const strength = new Imposed({ residual: differentiate(residual, delta), path }, new Stations(block, [at]));
        workAt(
          at.map((s) => [s]),
          [{ orders: [0, 0], weights: strength.source().map((value) => -value) }],
          forces,
        );
      }
      edges.forEach(({ shear = constant(0), moment = constant(0) }, face) => {
        const [own, end] = [face >> 1, Float64Array.of(2 * (face % 2) - 1)];
        const at = axes.map((nodes, axis) => (axis === own ? end : nodes));
        const rim = new Stations(block, lattice(at), face);
        const operatorOf = (formula: Expression): ReferenceTerm[] =>
          new Imposed({ residual: formula, path: posed.rules[face].conditions[0].path }, rim).operator();
        // An element of the rim is one of area, times the rate at which the normal crosses the reference axis.
        const crossing = weightsAlong(operatorOf(normalSlope()), own, 1, rim.count);
        const lengths = crossing.map(
          (rate, i) => 2 * rules[1 - own].weights[i] * Math.abs(rate) * block.density(rim.references[i]),
        );
        const terms = operatorOf(subtract(multiply(shear, unknown("w")), multiply(moment, normalSlope())));
        workAt(
          at,
          terms.map(({ orders, weights }) => ({ orders, weights: weights.map((w, i) => w * lengths[i]) })),
          forces,
        );
      });
      return forces;
    },
  };
}
