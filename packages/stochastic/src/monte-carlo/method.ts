import {
  checkSchema,
  invalid,
  isRbfError,
  type Method,
  type Posed,
  type Request,
  type Sampler,
  type Schema,
} from "@rbf/core";
import { acceptsSamples } from "../realisation.js";
import { batchCount, drawBatch, sampleCount, sampledApproximation } from "./batches.js";
import { mergeMoments, type Moments } from "./moments.js";
import { reducedSampler } from "./reduced-basis.js";

export interface MonteCarloOptions {
  readonly pilot?: number;
}

export const monteCarloOptions: Readonly<Record<keyof MonteCarloOptions, Schema>> = {
  pilot: {
    type: "integer",
    min: 1,
    about: "The basis is complete once so many samples in a row add nothing. By default 40.",
  },
};

/** Monte Carlo around any method. Noise needs one that solves paths, such as `lod`. */
export function monteCarlo(inner: Method, options: MonteCarloOptions = {}): Method<undefined> {
  checkSchema({ type: "record", keys: monteCarloOptions }, options, ["method"]);
  const samplerFor = (problem: Posed, request: Request): Sampler => {
    if (!problem.random.some(({ kind }) => kind === "noise"))
      return reducedSampler(problem, inner, request, options.pilot ?? 40);
    const sampler = inner.sampler?.(problem, request);
    if (!sampler) throw invalid(`${inner.name} gives no paths to sample.`, { remedy: "Use lod." });
    return { ...sampler, chosen: undefined };
  };
  return {
    name: "monte-carlo",
    accepts: (problem) => acceptsSamples(problem, inner),
    sampler: samplerFor,
    *approximations(problem, request) {
      const sampler = samplerFor(problem, request);
      const samples = sampleCount(request);
      const tick = (index: number): void =>
        request.tick({ stage: "samples", nodes: sampler.nodes, fraction: index / samples });
      let moments: Moments | undefined;
      try {
        for (let batch = 0; batch < batchCount(samples); batch++)
          moments = mergeMoments(moments, drawBatch(sampler, batch, samples, tick));
      } catch (error) {
        // Fewer samples are still a fair sample. Those before a failure are not.
        if (moments && isRbfError(error) && error.code === "out-of-time") yield sampledApproximation(sampler, moments);
        throw error;
      }
      yield sampledApproximation(sampler, moments as Moments);
    },
  };
}
