import { compileFunction, differentiateBy, gamma, startValue, variable, type Field } from "@rbf/core";
import { positionOf } from "./axis.js";
import type { Model } from "./model.js";
import { wholeDerivative, type Guess, type Space } from "./space.js";

/** The solution that a space holds. */
export function fieldOf({ problem, highest }: Model, space: Space): Field {
  const { axes } = space;
  const d = axes.length;
  const valueAt = (unknown: number, orders: readonly number[], place: Float64Array): number => {
    const across = orders.findIndex((order, a) => order > (a === 0 ? highest[unknown].order : 0));
    const segment = axes[Math.max(0, across)].segmentAt(place[Math.max(0, across)]);
    if (across < 0) {
      // Near a start, and past the last node, the solution is better integrated than interpolated.
      const position = positionOf(segment, place[0]);
      return space.read(wholeDerivative(unknown, orders[0]), place, position < 6 || position > segment.count - 1);
    }
    // A derivative above the equation's order is a difference, over a length that shrinks towards a start.
    const step = 1e-4 * Math.max(place[across] - segment.from, 1e-3 * (segment.to - segment.from));
    const [from, to] = [Math.max(segment.from, place[across] - step), Math.min(segment.to, place[across] + step)];
    const lower = (at: number): number =>
      valueAt(unknown, orders.with(across, orders[across] - 1), place.with(across, at));
    return (lower(to) - lower(from)) / (to - from);
  };
  return {
    ...(problem.domain ? { nodes: space.nodes } : { times: space.nodes }),
    values: (quantities, { points }) =>
      quantities.map(({ name, derivative }) => {
        const [unknown, orders] = [
          problem.unknowns.indexOf(name),
          problem.domain ? derivative.slice(0, d) : [derivative[3]],
        ];
        return Float64Array.from({ length: points.length / d }, (_, i) =>
          valueAt(unknown, orders, points.subarray(i * d, (i + 1) * d)),
        );
      }),
  };
}

/** The problem's own guess, or else its initial values held fixed. */
export function firstGuess({ problem, edges }: Model): Guess {
  const inputs = problem.coordinates.map(variable);
  const compiled = new Map<string, (place: ArrayLike<number>) => number>();
  return (quantity, place) => {
    const [name, order] = [problem.unknowns[quantity.unknown], quantity.order(place[0])];
    const whole = Math.ceil(order);
    const stated = problem.guess.find(({ unknown }) => unknown === name);
    if (!stated) return order === 0 || place[0] === edges[0][0] ? (startValue(problem, name, whole) ?? 0) : 0;
    const evaluate =
      compiled.get(quantity.key) ??
      compileFunction(differentiateBy(stated.value, problem.domain ? [whole, 0, 0, 0] : [0, 0, 0, whole]), inputs);
    compiled.set(quantity.key, evaluate);
    // The Caputo derivative as if the whole one above it were constant.
    return (evaluate(place) * (place[0] - edges[0][0]) ** (whole - order)) / gamma(whole - order + 1);
  };
}

/** An earlier solution, with its highest derivative held fixed beyond its end. */
export const guessFrom =
  (space: Space): Guess =>
  (quantity, place) =>
    space.read(quantity, place.with(0, Math.min(place[0], space.axes[0].end)), true);
