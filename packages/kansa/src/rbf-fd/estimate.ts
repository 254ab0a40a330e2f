import {
  atEigenvalue,
  atTime,
  timeOrderOf,
  type Evolved,
  type Linearisation,
  type Modes,
  type State,
  type SteadyState,
  type System,
} from "@rbf/collocation";
import { rootMeanSquare, timeSamples } from "@rbf/core";
import { addScaled } from "@rbf/linalg";
import { seededRandom } from "@rbf/numerics";
import { singularCorners, type SingularCorner } from "./corners.js";
import type { Rung } from "./rung.js";

/** Where the error of a solution comes from. */
export interface Diagnosis {
  /** At each node, the residual at the next degree, in units of the solution's spread. */
  readonly indicator: Float64Array;
  readonly corners: readonly SingularCorner[];
  /** The error that does not come from those corners, where it is known. */
  readonly rest?: number;
}

type Estimate = Diagnosis & { readonly error: number };

/** The errors of several stencils partly cancel, by luck. Copies with random signs show how large they could be. */
const copies = 4;

/** For each row, its node, numbered through all bodies. */
function nodesOfRows(system: System): Float64Array {
  const counts = system.discretisation.patches.map(({ nodes }) => nodes.count);
  return system.scatter(({ group }) => {
    const first = counts.slice(0, group.body).reduce((a, b) => a + b, 0);
    return group.entries.map(() => group.places.nodes.map((i) => first + i));
  });
}

const defectOf = (system: System, sharper: System, state: State): Float64Array =>
  addScaled(sharper.residual(state), -1, system.residual(state));

/** The root of the sum of squares of the scaled defects at each node. */
function indicatorOf(
  system: System,
  defects: readonly { defect: Float64Array; sizes: Float64Array; weight: number }[],
): Float64Array {
  const nodeOf = nodesOfRows(system);
  const sums = new Float64Array(system.weights.length);
  for (const { defect, sizes, weight } of defects)
    defect.forEach((value, row) => (sums[nodeOf[row]] += ((weight * value) / sizes[row]) ** 2));
  return sums.map(Math.sqrt);
}

/** `effect` turns a defect into the change that it causes, and `size` measures that change. */
interface Cause {
  readonly defect: Float64Array;
  effect(defect: Float64Array): Float64Array;
  size(change: Float64Array): number;
}

function estimateFrom(rung: Rung, indicator: Float64Array, causes: readonly Cause[], seed: number): Estimate {
  const corners = singularCorners(rung, indicator);
  const atCorner = new Set(corners.flatMap(({ nodes }) => nodes));
  const nodeOf = nodesOfRows(rung.system);
  const random = seededRandom(seed, 2);
  const spreads = causes.map(({ defect, effect, size }) => {
    const sums = [0, 0, 0];
    for (let copy = 0; copy <= copies; copy++) {
      const signed = copy === 0 ? defect : defect.map((value) => (random.uniform() < 0.5 ? -value : value));
      const whole = effect(signed);
      const part =
        corners.length > 0 ? effect(signed.map((value, row) => (atCorner.has(nodeOf[row]) ? value : 0))) : undefined;
      const all = size(whole);
      const sizes = part ? [all, size(part), size(addScaled(whole, -1, part))] : [all, 0, all];
      sizes.forEach((value, i) => (sums[i] += value ** 2 / (copy === 0 ? 1 : copies)));
    }
    return sums.map(Math.sqrt);
  });
  const [whole, fromCorners, rest] = [0, 1, 2].map((i) => Math.max(...spreads.map((spread) => spread[i])));
  const predicted = Math.sqrt(corners.reduce((sum, { error }) => sum + error ** 2, 0));
  const raise = Math.max(1, fromCorners / predicted || 1);
  return {
    indicator,
    rest,
    corners: corners.map((corner) => ({ ...corner, error: raise * corner.error })),
    error: 2 * Math.max(whole, predicted),
  };
}

/** Puts the solution into the rows of the next degree, and solves for the change that their residual asks for. */
export function estimateSteady(
  rung: Rung,
  { x, solver, linearisation }: SteadyState,
  seed: number,
): Estimate & { readonly corrected: Float64Array } {
  const { system } = rung;
  const defect = defectOf(system, rung.sharper(), { vectors: [x] });
  const effect = (given: Float64Array): Float64Array => solver.solve(given, 1e-4);
  const change = effect(defect);
  const scales = system.scalesOf(x, system.sizesOf(change));
  const own = scales.slice(0, system.discretisation.model.problem.unknowns.length);
  const size = (given: Float64Array): number =>
    Math.max(...system.sizesOf(given).map((value, k) => value / (own[k] ?? Infinity)));
  const indicator = indicatorOf(system, [{ defect, sizes: system.rowSizes(linearisation, scales), weight: 1 }]);
  const cause = { defect, size, effect: (given: Float64Array) => (given === defect ? change.slice() : effect(given)) };
  return { ...estimateFrom(rung, indicator, [cause], seed), corrected: addScaled(x.slice(), -1, change) };
}

/** To first order, a defect r moves an eigenvalue by (λ − σ) times the share of (A − σB)⁻¹ r along its mode. */
export function estimateModes(rung: Rung, found: Modes, seed: number): Estimate {
  const { system } = rung;
  const { eigenvalues, vectors, shift, solver, linearisation, scale } = found;
  const sharper = rung.sharper();
  const inner = (a: readonly Float64Array[], b: readonly Float64Array[]): number =>
    a.reduce(
      (sum, column, k) => sum + column.reduce((part, value, i) => part + system.weights[i] * value * b[k][i], 0),
      0,
    );
  const stride = Math.ceil(vectors.length / 8);
  const checked = [...vectors.keys()]
    .filter((i) => (vectors.length - 1 - i) % stride === 0)
    .map((i) => {
      const [mode, distance] = [system.nodeValues(vectors[i]), Math.abs(eigenvalues[i] - shift) / scale];
      const sizes = system.sizesOf(vectors[i]);
      return {
        defect: defectOf(system, sharper, atEigenvalue(eigenvalues[i], [vectors[i]])),
        sizes: system.rowSizes(
          linearisation,
          sizes.map(() => Math.max(...sizes)),
        ),
        weight: Math.min(1, distance),
        effect: (defect: Float64Array) => solver.solve(defect, 1e-4),
        size: (change: Float64Array) =>
          (distance * Math.abs(inner(mode, system.nodeValues(change)))) / inner(mode, mode),
      };
    });
  const estimate = estimateFrom(rung, indicatorOf(system, checked), checked, seed);
  return { ...estimate, error: Math.max(estimate.error, found.imaginary) };
}

/**
 * A little more than the error that is left after a change between rungs, if errors go on falling by `gain`. The steps in time
 * tighten only fourfold, so no greater gain is believed.
 */
export function errorAfter(change: number, gain: number): number {
  const ratio = Math.min(0.8, Math.max(0.2, gain || 0));
  return (1.25 * change * ratio) / (1 - ratio);
}

/** The indicator over the time span, and a number that falls about as the error does. */
export function diagnoseTransient(
  rung: Rung,
  { course, scales, field }: Evolved,
): Diagnosis & { readonly strength: number } {
  const { system } = rung;
  const { model } = system.discretisation;
  const [start, end] = model.problem.time as readonly [number, number];
  const sharper = rung.sharper();
  const { points, weights } = timeSamples([start, end], field.times, 10);
  const defects = Array.from(points, (time, i) => {
    const state = atTime(
      time,
      Array.from({ length: timeOrderOf(model) + 1 }, (_, order) => course(time, order)),
    );
    const linearisation: Linearisation = system.linearise(state);
    return {
      defect: defectOf(system, sharper, state),
      sizes: system.rowSizes(linearisation, scales, 1 / (end - start)),
      weight: Math.sqrt(weights[i] / (end - start)),
    };
  });
  const indicator = indicatorOf(system, defects);
  // The error falls by a power or two of the spacing less than the defects do.
  return {
    indicator,
    strength: rootMeanSquare(indicator, system.weights) ** 0.75,
    corners: singularCorners(rung, indicator),
  };
}
