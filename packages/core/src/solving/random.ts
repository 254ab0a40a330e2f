// What methods for random inputs hand to one another, and to `solve`.
import type { Warning } from "../errors.js";
import { substituteVariables } from "../formula/differentiate.js";
import { constant, type Expression } from "../formula/expression.js";
import { rewrite } from "../problem/problem.js";
import type { Posed } from "../problem/types.js";
import type { Approximation, Field } from "./method.js";

/** A value for each uniform or normal name. */
export type Inputs = Readonly<Record<string, number>>;

/** The solutions behind a random result. They give the statistics of formulas that its two fields cannot. */
export interface Ensemble {
  members(): readonly { readonly field: Field; readonly inputs: Inputs }[];
  /** From one column for each member. */
  statistics(columns: readonly Float64Array[]): { readonly mean: Float64Array; readonly deviation: Float64Array };
  /** How many members there are, where they are a random sample. */
  readonly samples?: number;
}

/** The share of the variance that an input causes alone, and together with others. */
export interface SobolIndex {
  readonly first: number;
  readonly total: number;
}

export interface RandomResult {
  readonly kind: "random";
  readonly mean: Field;
  readonly deviation: Field;
  readonly ensemble?: Ensemble;
  /** Where it was sampled, how often. The sampling error of the mean is the deviation over the root of this. */
  readonly samples?: number;
  /** By unknown and by input, over the whole domain and time span. */
  readonly sobol?: Readonly<Record<string, Readonly<Record<string, SobolIndex>>>>;
  /** For each probability, the quantile of an unknown at some points. */
  quantiles?(unknown: string, probabilities: readonly number[], points: Float64Array): Float64Array[];
}

export interface Draw {
  readonly values: Float64Array;
  readonly inputs: Inputs;
  /** What this sample adds to the sampler's own error estimate. */
  readonly error: number;
}

/** A random problem, made discrete, whose every sample is a vector of one length. */
export interface Sampler extends Pick<Approximation, "nodes" | "options" | "chosen"> {
  readonly errorEstimate: number;
  readonly warnings?: readonly Warning[];
  /** Whether `deviation` needs the whole covariance matrix of the vectors, or only its diagonal. */
  readonly joint: boolean;
  /** It depends on the index and the seed alone. */
  draw(index: number): Draw;
  /** The field of a vector, which is linear in it. */
  field(values: Float64Array): Field;
  deviation(covariance: Float64Array): Field;
}

export const inputFormulas = (inputs: Inputs): Record<string, Expression> =>
  Object.fromEntries(Object.entries(inputs).map(([name, value]) => [name, constant(value)]));

/** The problem with numbers in place of some of its random names. */
export function withInputs(problem: Posed, inputs: Inputs): Posed {
  const formulas = inputFormulas(inputs);
  const change = (formula: Expression): Expression => substituteVariables(formula, formulas);
  const random = problem.random
    .filter(({ name }) => !Object.hasOwn(inputs, name))
    .map((input) => (input.kind === "noise" ? { ...input, covariance: change(input.covariance) } : input));
  return rewrite({ ...problem, random }, change);
}

/** One draw of each uniform and normal name. */
export function drawInputs({ random }: Posed, source: { uniform(): number; normal(): number }): Inputs {
  return Object.fromEntries(
    random.flatMap((law) => {
      if (law.kind === "noise") return [];
      return [
        [
          law.name,
          law.kind === "uniform"
            ? law.from + (law.to - law.from) * source.uniform()
            : law.mean + law.deviation * source.normal(),
        ],
      ];
    }),
  );
}
