// Samples in batches of a fixed size. Each depends on the seed and its index alone, so any worker may draw it.
import type { Approximation, Draw, Ensemble, Request, Sampler } from "@rbf/core";
import { momentsOf, type Moments } from "./moments.js";

const batchSize = 50;
/** The samples that are drawn again, and kept, for the statistics of formulas. */
const mostMembers = 500;

export const sampleCount = ({ samples = 1000 }: Pick<Request, "samples">): number => samples;
export const batchCount = (samples: number): number => Math.ceil(samples / batchSize);

/** The moments of one batch, out of `samples` in all. `onSample` is called before each. */
export function drawBatch(
  sampler: Sampler,
  batch: number,
  samples: number,
  onSample?: (index: number) => void,
): Moments {
  function* draws(): Generator<Draw> {
    for (let index = batch * batchSize; index < Math.min(samples, (batch + 1) * batchSize); index++) {
      onSample?.(index);
      yield sampler.draw(index);
    }
  }
  return momentsOf(draws(), sampler.joint);
}

function ensembleOf(sampler: Sampler, samples: number): Ensemble {
  let members: ReturnType<Ensemble["members"]> | undefined;
  const memberAt = (_: unknown, index: number): ReturnType<Ensemble["members"]>[number] => {
    const { values, inputs } = sampler.draw(index);
    return { field: sampler.field(values), inputs };
  };
  return {
    samples,
    members: () => (members ??= Array.from({ length: samples }, memberAt)),
    statistics(columns) {
      const { mean, products } = momentsOf(
        columns.map((values) => ({ values, error: 0 })),
        false,
      );
      return { mean, deviation: products.map((sum) => Math.sqrt(sum / (samples - 1))) };
    },
  };
}

/** The answer, from the merged batches. Its estimate leaves the sampling error out. */
export function sampledApproximation(
  sampler: Sampler,
  { count, mean, products, errors }: Moments,
): Approximation<undefined> {
  const { nodes, options, chosen, warnings } = sampler;
  return {
    nodes,
    options: { ...options, samples: count },
    chosen,
    warnings,
    result: {
      kind: "random",
      mean: sampler.field(mean),
      deviation: sampler.deviation(products.map((sum) => sum / (count - 1))),
      samples: count,
      ensemble: ensembleOf(sampler, Math.min(count, mostMembers)),
    },
    errorEstimate: sampler.errorEstimate + Math.sqrt(errors / count),
    details: undefined,
  };
}
