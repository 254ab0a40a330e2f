// A body force is interpolated by Wendland functions, whose displacements are known.
import { wendlandPotential, kernelTerms } from "@rbf/kernels";
import { cholesky, concatenate, radialMatrix, radialSums, scaled } from "@rbf/linalg";
import { joined, sumOf, type Frame } from "../bases/basis.js";
import { galerkinBasis } from "../bases/galerkin.js";
import type { Tick } from "../forms/form.js";
import { applyRows, operatorRows } from "../rows.js";
import type { Particular } from "./particular.js";

export interface CompactOptions {
  /** The radius of the Wendland functions. */
  readonly support?: number;
  /** About how many there are. By default they are added until the tolerance is met. */
  readonly centers?: number;
  /** How many derivatives they have: 0, 2, 4 or 6. */
  readonly smoothness?: 0 | 2 | 4 | 6;
}

export function compactParticular(frame: Frame, nodes: Float64Array, options: CompactOptions, tick: Tick): Particular {
  const { dimension } = frame;
  const { support = frame.length / 2, smoothness = 4 } = options;
  const { source, potential } = wendlandPotential(dimension, smoothness);
  tick("source interpolation");
  const terms = kernelTerms(source, 1 / support, nodes, dimension);
  const factors = cholesky(radialMatrix(terms, nodes));
  return {
    nodes,
    options: { particular: "wendland", support, smoothness },
    at: ({ poissonRatio = 0 }) => ({
      basis: galerkinBasis(potential, { ...frame, length: support }, nodes, poissonRatio),
      image: (coefficients, points) => radialSums(terms, scaled(coefficients, -(support ** -2)), points),
      fit: (force) =>
        concatenate(
          Array.from({ length: dimension }, (_, l) =>
            scaled(factors.solve(force.filter((__, i) => i % dimension === l)), -(support ** 2)),
          ),
        ),
    }),
  };
}

/** `second` takes what `first` leaves of the source. */
export function inTurn(first: Particular, second: Particular, { dimension }: Frame): Particular {
  return {
    nodes: concatenate([first.nodes, second.nodes]),
    options: { ...first.options, ...second.options },
    at(operator) {
      const [one, two] = [first.at(operator), second.at(operator)];
      const rows = operatorRows(operator, dimension, second.nodes);
      return {
        basis: joined(one.basis, two.basis),
        fit(source) {
          const split = source.length - rows.sites.length;
          const coefficients = one.fit(source.subarray(0, split));
          const taken = applyRows(rows, sumOf(one.basis, coefficients)(rows.parts, rows.points));
          return concatenate([coefficients, two.fit(taken.map((value, i) => source[split + i] - value))]);
        },
      };
    },
  };
}
