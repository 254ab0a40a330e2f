import { add, apply, constant, constantValue, differentiate, divide, expand, multiply, orderOf } from "@rbf/core";
import { resolveSwitches, substituteVariables, subtract, termsOf, variable } from "@rbf/core";
import type { Expression, Physics, Posed } from "@rbf/core";
import { swellingName } from "../model/mixed-elasticity.js";
import type { Body } from "../model/model.js";
import { unsupported, type PointSource } from "./sources.js";

export const isLoad = ({ physics, unknowns }: Posed, { unknown }: PointSource): boolean =>
  physics?.name === "elasticity" && physics.components.includes(unknowns[unknown]);

/** Kelvin's displacements under point loads in a uniform elastic body, by the name of the unknown. */
export function kelvinSums(problem: Posed, body: Body, loads: readonly PointSource[]): Map<string, Expression> {
  if (loads.length === 0) return new Map();
  const { unknowns, time, symmetry } = problem;
  const { components, quantities } = problem.physics as Physics;
  const inBody = (e: Expression): Expression => expand(resolveSwitches(e, body.below));
  const [lambda, mu] = [quantities.lambda, quantities.mu].map((e) => constantValue(inBody(e)) ?? NaN);
  const strengths = loads.map(({ point, strength }) => {
    const place = Object.fromEntries(point.map((value, axis) => ["xyz"[axis], constant(value)]));
    return constantValue(substituteVariables(inBody(strength), place)) ?? NaN;
  });
  const hasFurtherTerms = body.equations.some(
    ({ formula }, k) =>
      unknowns[k] !== swellingName &&
      termsOf(formula).some(
        ({ unknown }) =>
          components.includes(unknown.name) && (orderOf(unknown) < 2 || !components.includes(unknowns[k])),
      ),
  );
  if (time || symmetry || hasFurtherTerms || ![lambda, mu, ...strengths].every(Number.isFinite)) {
    throw unsupported(
      "It handles point loads only in a steady, uniform material, without axial symmetry or further terms in the displacement.",
      loads[0].path,
      "Spread the load over a small region or part.",
    );
  }

  // In plane stress λ is already the reduced one, and so then is this ratio.
  const nu = lambda / (2 * (lambda + mu));
  const isPlane = components.length === 2;
  const axes = components.map((_, axis) => variable("xyz"[axis]));
  const parts = loads.map(({ point, unknown }, n) => {
    const along = components.indexOf(unknowns[unknown]);
    const d = axes.map((axis, i) => subtract(axis, constant(point[i])));
    const square = add(...d.map((offset) => multiply(offset, offset)));
    const fade = isPlane ? constant(1) : apply("^", square, constant(-0.5));
    const direct = isPlane
      ? multiply(constant(-0.5), apply("log", divide(square, constant(body.shape.size ** 2))))
      : fade;
    const scale = constant(strengths[n] / ((isPlane ? 8 : 16) * Math.PI * mu * (1 - nu)));
    return d.map((offset, i) =>
      multiply(
        scale,
        add(multiply(constant(i === along ? 3 - 4 * nu : 0), direct), divide(multiply(fade, offset, d[along]), square)),
      ),
    );
  });
  const sums = axes.map((_, i) => add(...parts.map((part) => part[i])));
  const swelling = multiply(constant(lambda / mu), add(...sums.map((sum, i) => differentiate(sum, axes[i]))));
  return new Map([...components.map((name, i) => [name, sums[i]] as const), [swellingName, swelling]]);
}
