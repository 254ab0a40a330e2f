import {
  add,
  apply,
  compile,
  compileFunction,
  constant,
  differentiate,
  divide,
  formatExpression,
  isLinear,
  isZero,
  multiply,
  substitute,
  subtract,
  variable,
  type Expression,
  type Posed,
  type Refusal,
} from "@rbf/core";
import { taylorArithmetic } from "@rbf/numerics";
import type { HigherDerivatives, OdeSystem } from "../system.js";
import { initialState, rateOf, type State } from "./state.js";

/** The rate of each component as a formula, by elimination on the formulas where equations share their highest rates. */
export function explicitRates(problem: Posed, state: State): Expression[] | Refusal {
  const remedy = "Use the method stiff, which takes implicit equations.";
  const { unknowns, equations, time } = problem;
  if (state.orders.includes(0)) return { reason: `no equation holds dt(${unknowns[state.orders.indexOf(0)]})`, remedy };
  const highest = unknowns.map((name, k) => rateOf(name, state.orders[k]));
  const isHighest = (e: Expression): boolean => highest.some(({ key }) => key === e.key);
  if (!equations.every(({ residual }) => isLinear(residual, isHighest))) {
    return { reason: "the equations are not linear in their highest rates", remedy };
  }
  const rows = equations.map(({ residual }) => [
    ...highest.map((rate) => differentiate(residual, rate)),
    apply(
      "negate",
      substitute(residual, (e) => (isHighest(e) ? constant(0) : undefined)),
    ),
  ]);
  const sizeAtStart = (e: Expression): number =>
    Math.abs(
      compileFunction(e, [variable("t"), ...state.components])([time?.[0] ?? 0, ...initialState(problem, state)]),
    );

  const n = unknowns.length;
  for (let k = 0; k < n; k++) {
    const sizes = rows.map((row, i) => (i < k || isZero(row[k]) ? 0 : sizeAtStart(row[k])));
    const largest = Math.max(...sizes);
    if (!(largest > 0))
      return { reason: `at the start the equations do not fix ${formatExpression(highest[k])}`, remedy };
    // The written order is kept where it can be: the diagonal of a mass matrix never vanishes later on.
    const pivot = sizes[k] > 1e-6 * largest ? k : sizes.indexOf(largest);
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    for (let i = k + 1; i < n; i++) {
      if (isZero(rows[i][k])) continue;
      const factor = divide(rows[i][k], rows[k][k]);
      rows[i] = rows[i].map((entry, j) => subtract(entry, multiply(factor, rows[k][j])));
    }
  }
  const solved = new Map<string, Expression>();
  for (let k = n - 1; k >= 0; k--) {
    const later = highest.flatMap((rate, j) =>
      j > k && !isZero(rows[k][j]) ? multiply(rows[k][j], solved.get(rate.key) ?? rate) : [],
    );
    solved.set(highest[k].key, divide(subtract(rows[k][n], add(...later)), rows[k][k]));
  }
  return state.rates.map((rate) => solved.get(rate.key) ?? rate);
}

/** Compiles the rates, and by Taylor arithmetic their derivatives up to an order. */
export function compileSystem(
  rates: readonly Expression[],
  { components }: State,
  highestOrder: 0 | 1 | 3 | 4,
): OdeSystem {
  const n = components.length;
  const t = variable("t");
  const given = components.map((_, i) => variable(`rate ${i}`));
  const { registers, outputs, run } = compile(rates, [t, ...components]);
  const rate: OdeSystem["rate"] = (time, u, out) => {
    registers[0] = time;
    for (let i = 0; i < n; i++) registers[1 + i] = u[i];
    run();
    for (let i = 0; i < n; i++) out[i] = registers[outputs[i]];
  };
  if (highestOrder === 0) return { rate };

  const coefficient = taylorArithmetic([
    { input: t, coefficients: [constant(1)] },
    ...components.map((input, i) => ({ input, coefficients: [given[i]] })),
  ]);
  const along = (formulas: readonly Expression[], order: number): Expression[] =>
    formulas.map((formula) => multiply(constant([1, 1, 2, 6, 24][order]), coefficient(formula, order)));
  const first = compile(along(rates, 1), [t, ...components, ...given]);
  const load = (into: Float64Array, time: number, u: Float64Array, slope: Float64Array): void => {
    into[0] = time;
    for (let i = 0; i < n; i++) {
      into[1 + i] = u[i];
      into[1 + n + i] = slope[i];
    }
  };
  const acceleration: OdeSystem["acceleration"] = (time, u, slope, out) => {
    load(first.registers, time, u, slope);
    first.run();
    for (let i = 0; i < n; i++) out[i] = first.registers[first.outputs[i]];
  };
  if (highestOrder === 1) return { rate, acceleration };

  const j = rates.flatMap((formula) => components.map((component) => differentiate(formula, component)));
  const fourth = highestOrder === 4 ? [...along(rates, 4), ...along(j, 2), differentiate(j[0], components[0])] : [];
  const higher = compile(
    [...along(rates, 2), ...along(rates, 3), ...j, ...along(j, 1), ...fourth],
    [t, ...components, ...given],
  );
  let read = 0;
  const take = (into: Float64Array): void => {
    for (let i = 0; i < into.length; i++) into[i] = higher.registers[higher.outputs[read++]];
  };
  const higherDerivatives = (time: number, u: Float64Array, slope: Float64Array, out: HigherDerivatives): void => {
    load(higher.registers, time, u, slope);
    higher.run();
    read = 0;
    take(out.f2);
    take(out.f3);
    take(out.j);
    take(out.j1);
    if (highestOrder < 4) return;
    take(out.f4);
    take(out.j2);
    take(out.k);
  };
  return { rate, acceleration, higherDerivatives };
}
