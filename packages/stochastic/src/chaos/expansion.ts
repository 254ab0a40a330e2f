// A solution as a series in orthonormal polynomials of its inputs, and all that follows from the coefficients.
import { checkSchema, invalid, noDerivative } from "@rbf/core";
import type { Ensemble, Field, Inputs, Posed, RandomResult, SobolIndex } from "@rbf/core";
import { halton } from "@rbf/numerics";
import { blender, rootSumOfSquares, weightedSum } from "../fields.js";
import type { Gauge } from "../gauge.js";
import { frameOf, inputsAt, parametersOf, type Parameter } from "../realisation.js";
import { families, orthonormal } from "./families.js";
import { SparseGrid, type Term } from "./leja.js";

export interface ChaosDetails {
  /** The degree in each input, for each term of the series. */
  readonly terms: readonly Term[];
  /** The solution for other values of the inputs, with no further solve. */
  surrogate(inputs: Inputs): Field;
  /** The Sobol indices of an unknown at one point, which has all the problem's coordinates. */
  sobolAt(point: readonly number[], unknown?: string): Record<string, SobolIndex>;
}

interface Series {
  /** The first is the constant one, and all those below one come before it. */
  readonly terms: readonly Term[];
  readonly members: readonly Field[];
  /** The coefficient of each term, from a column for each member. It is linear. */
  coefficients(columns: readonly Float64Array[]): readonly Float64Array[];
}

const quantileSamples = 8192;

export function basisAt(laws: readonly Parameter[], terms: readonly Term[], standard: readonly number[]): Float64Array {
  const highest = terms.reduce((most, term) => Math.max(most, ...term), 0);
  const lines = laws.map(({ kind }, k) => orthonormal(families[kind], highest, standard[k]));
  return Float64Array.from(terms, (term) => term.reduce((product, degree, k) => product * lines[k][degree], 1));
}

function primes(count: number): number[] {
  const found: number[] = [];
  for (let n = 2; found.length < count; n++) if (found.every((prime) => n % prime)) found.push(n);
  return found;
}

/** Evenly scattered points in the standard variables. */
export function scattered(laws: readonly Parameter[]): (index: number) => number[] {
  const bases = primes(laws.length);
  // The start of Halton's sequence lies along the diagonal in large bases.
  return (index) => laws.map(({ kind }, k) => families[kind].quantile(halton(index + 409, bases[k])));
}

function sobolOf(
  laws: readonly Parameter[],
  terms: readonly Term[],
  squares: readonly number[],
): Record<string, SobolIndex> {
  const sumOver = (test: (term: Term) => boolean): number =>
    terms.reduce((sum, term, j) => sum + (j > 0 && test(term) ? squares[j] : 0), 0);
  const variance = sumOver(() => true) || 1;
  return Object.fromEntries(
    laws.map(({ name }, k) => [
      name,
      {
        first: sumOver((term) => term.every((degree, other) => other === k || degree === 0)) / variance,
        total: sumOver((term) => term[k] > 0) / variance,
      },
    ]),
  );
}

/** The scales of the unknowns, from the coefficients as a gauge reads them. */
export function scalesOf(gauge: Gauge, [mean, ...others]: readonly Float64Array[]): number[] {
  const sizes = others.map(gauge.sizes);
  return gauge.scales(
    mean,
    gauge.sizes(mean).map((_, k) => sizes.reduce((sum, own) => sum + own[k] ** 2, 0)),
  );
}

function quantilesOf(
  basis: readonly Float64Array[],
  coefficients: readonly Float64Array[],
  probabilities: readonly number[],
): Float64Array[] {
  const results = probabilities.map(() => new Float64Array(coefficients[0].length));
  for (let i = 0; i < coefficients[0].length; i++) {
    const sorted = weightedSum(
      basis,
      coefficients.map((column) => column[i]),
    ).sort();
    probabilities.forEach(
      (probability, p) => (results[p][i] = sorted[Math.round(probability * (quantileSamples - 1))]),
    );
  }
  return results;
}

/** `measured` are the coefficients as the gauge reads them. */
export function expansionOf(
  problem: Posed,
  series: Series,
  gauge: Gauge,
  measured: readonly Float64Array[],
): { result: RandomResult; details: ChaosDetails } {
  const { terms, members, coefficients } = series;
  const laws = parametersOf(problem);
  const blend = blender(members, problem.coordinates.length);
  const deviationOf = (all: readonly Float64Array[]): Float64Array => rootSumOfSquares(all.slice(1), all[0].length);
  // Each coefficient as a combination of the members.
  let combinations: readonly Float64Array[] | undefined;
  const combined = (basis: ArrayLike<number>): Field => {
    combinations ??= coefficients(members.map((_, j) => Float64Array.from(members, (__, i) => Number(i === j))));
    const weights = weightedSum(combinations, basis);
    return blend((columns) => weightedSum(columns, weights));
  };
  const coefficientsAt = (name: string, points: Float64Array): readonly Float64Array[] =>
    coefficients(members.map((member) => member.values([{ name, derivative: noDerivative }], { points })[0]));

  const grid = new SparseGrid(laws.map(({ kind }) => kind));
  const nodes = terms.map((term) => grid.add(term));
  const ensemble: Ensemble = {
    members: () => nodes.map((node) => ({ field: combined(basisAt(laws, terms, node)), inputs: inputsAt(laws, node) })),
    statistics(columns) {
      const all = grid.coefficients(columns);
      return { mean: all[0], deviation: deviationOf(all) };
    },
  };
  const sizes = measured.map(gauge.sizes);

  return {
    result: {
      kind: "random",
      mean: combined([1]),
      deviation: blend((columns) => deviationOf(coefficients(columns))),
      ensemble,
      sobol: Object.fromEntries(
        problem.unknowns.map((name, k) => [
          name,
          sobolOf(
            laws,
            terms,
            sizes.map((own) => own[k] ** 2),
          ),
        ]),
      ),
      quantiles(name, probabilities, points) {
        checkSchema({ type: "list", of: { type: "number", min: 0, max: 1 } }, probabilities, ["probabilities"]);
        const pointAt = scattered(laws);
        const rows = Array.from({ length: quantileSamples }, (_, i) => basisAt(laws, terms, pointAt(i)));
        return quantilesOf(
          terms.map((_, j) => Float64Array.from(rows, (row) => row[j])),
          coefficientsAt(name, points),
          probabilities,
        );
      },
    },
    details: {
      terms,
      surrogate(inputs) {
        const standard = laws.map((law) => {
          const value = (inputs[law.name] - frameOf(law)[0]) / frameOf(law)[1];
          if (Math.abs(value) <= (law.kind === "uniform" ? 1 + 1e-12 : 6)) return value;
          throw invalid(`The surrogate needs a value of ${law.name} within the range of its law.`);
        });
        return combined(basisAt(laws, terms, standard));
      },
      sobolAt: (point, unknown = problem.unknowns[0]) =>
        sobolOf(
          laws,
          terms,
          coefficientsAt(unknown, Float64Array.from(point)).map(([value]) => value ** 2),
        ),
    },
  };
}
