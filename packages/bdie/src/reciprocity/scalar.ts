import { constantValue, isZero, usesVariable } from "@rbf/core";
import type { PolygonNodes } from "@rbf/geometry";
import { addScaled, denseMatrix, multiply, multiplyVector, scaled } from "@rbf/linalg";
import { conditionSampler, sampler, type ScalarProblem } from "../problems/scalar.js";
import { reciprocity, vertexSites, type ReciprocityOptions } from "./operators.js";
import { addDiagonal, addScaledRows, latest, transportOf, type Transport } from "./transport.js";

/** The k of Δ − k·∇, where the drift of a problem whose diffusion is 1 is constant and not zero. */
export function constantVelocity({ drift }: ScalarProblem): number[] | undefined {
  const velocity = drift.map((part) => -(constantValue(part) ?? NaN));
  return Math.hypot(...velocity) > 0 ? velocity : undefined;
}

/** A problem whose diffusion is 1. With `isFloating`, the mean on the boundary is added to each flux row. */
export function scalarTransport(
  problem: ScalarProblem,
  nodes: PolygonNodes,
  options: ReciprocityOptions & { readonly velocity?: readonly number[]; readonly isFloating: boolean },
  tick: () => void,
): Transport {
  const { domain, drift, reaction, rate, source, conditions, posed } = problem;
  const operators = reciprocity(domain, nodes, options, tick);
  const gradients = options.velocity || drift.every(isZero) ? [] : operators.gradients();
  const sample = sampler([rate, reaction, source, ...drift], posed.equations[0].path);
  const coefficients = latest((t) => sample(nodes, t).map((column) => scaled(column, -1)));
  const sites = vertexSites(operators);
  const given = conditionSampler(conditions, sites, sites.pieces);
  const { onBoundary, onSource } = operators.flux();
  const rim = nodes.next.length;
  const perimeter = nodes.boundary.weights.reduce((a, b) => a + b);
  const means = nodes.boundary.weights.map((weight) => (options.isFloating ? weight / perimeter ** 2 : 0));

  /** Each vertex has own·u + flux·(mean slope) = data. A given value wins over a flux. */
  const rows = latest((t) => {
    const { value, slope, data } = given(t);
    const [own, flux, right] = [0, 1, 2].map(() => new Float64Array(rim));
    for (let i = 0; i < rim; i++) {
      const fixed = [2 * i, 2 * i + 1].filter((k) => conditions[sites.pieces[k]].isValue);
      const [sides, divisor] = fixed.length > 0 ? [fixed, value] : [[2 * i, 2 * i + 1], slope];
      for (const k of sides) {
        own[i] += value[k] / divisor[k] / sides.length;
        right[i] += data[k] / divisor[k] / sides.length;
      }
      flux[i] = Number(fixed.length === 0);
    }
    return { own, flux, right };
  });

  return transportOf(operators, {
    isLinear: true,
    isFrozen: ![rate, reaction, ...drift, ...conditions.flatMap(({ value, slope }) => [value, slope])].some((e) =>
      usesVariable(e, "t"),
    ),
    capacity: (t) => coefficients(t)[0],
    lower(t, u) {
      const [, decay, sink, ...velocity] = coefficients(t);
      const sum = addScaled(scaled(u, decay), -1, sink);
      gradients.forEach((matrix, axis) => addScaled(sum, 1, scaled(multiplyVector(matrix, u), velocity[axis])));
      return sum;
    },
    lowerJacobian(t) {
      const [, decay, , ...velocity] = coefficients(t);
      const matrix = addDiagonal(denseMatrix(nodes.count, nodes.count), 1, decay);
      return gradients.reduce((sum, gradient, axis) => addScaledRows(sum, velocity[axis], gradient), matrix);
    },
    conditions(t, u, b) {
      const { own, flux, right } = rows(t);
      const slopes = addScaled(multiplyVector(onBoundary, u.subarray(0, rim)), 1, multiplyVector(onSource, b));
      const mean = means.reduce((sum, weight, j) => sum + weight * u[j], 0);
      return slopes.map((slope, i) => own[i] * u[i] + flux[i] * slope + mean - right[i]);
    },
    conditionJacobian(t, ofSource) {
      const { own, flux } = rows(t);
      const slopes = multiply(onSource, ofSource);
      addScaled(slopes.data.subarray(0, rim * rim), 1, onBoundary.data);
      return addDiagonal(
        addScaledRows(
          denseMatrix(rim, nodes.count, (_, j) => (j < rim ? means[j] : 0)),
          flux,
          slopes,
        ),
        1,
        own,
      );
    },
  });
}
