// Samples of any method as short vectors. The first samples span a basis, and each later one is projected on it and
// dropped, so the mean and the deviation are fields, and the memory does not grow. What the projection misses is
// measured for every sample, and counts as error.
import {
  drawInputs,
  type Draw,
  type Field,
  type Inputs,
  type Method,
  type Posed,
  type Request,
  type Sampler,
} from "@rbf/core";
import { dot } from "@rbf/linalg";
import { seededRandom } from "@rbf/numerics";
import { blender, weightedSum } from "../fields.js";
import { gaugeFor } from "../gauge.js";
import { realise, warningsOf, type Solved } from "../realisation.js";
import { sampleCount } from "./batches.js";
import { momentsOf } from "./moments.js";

/** The shares of the tolerance for each solve, and for what a sample of the basis may leave to the others. */
const [solveShare, basisShare] = [0.3, 0.15];
const mostMembers = 200;
/** The scales of the unknowns come from this many samples. */
const scaleSamples = 8;

export function reducedSampler(problem: Posed, inner: Method, request: Request, pilot: number): Sampler {
  const { tol, seed } = request;
  const samples = sampleCount(request);
  const solveAt = (index: number): Solved & { inputs: Inputs } => {
    const inputs = drawInputs(problem, seededRandom(seed, index));
    return { ...realise(problem, inner, inputs, { ...request, tol: solveShare * tol }), inputs };
  };
  const first = Array.from({ length: Math.min(samples, scaleSamples) }, (_, index) => solveAt(index));
  const gauge = gaugeFor(problem, first[0].field);
  const { mean, products } = momentsOf(
    first.map(({ field }) => ({ values: gauge.read(field), error: 0 })),
    false,
  );
  const scales = gauge.scales(
    mean,
    gauge.sizes(products.map(Math.sqrt)).map((size) => size ** 2 / first.length),
  );
  const part = mean.length / scales.length;

  const members: Field[] = [];
  /** Orthonormal readings, and each as a combination of the members. */
  const [basis, combinations]: Float64Array[][] = [[], []];
  const project = (field: Field): { values: Float64Array; rest: Float64Array; missed: number } => {
    const rest = gauge.read(field);
    for (let k = 0; k < scales.length; k++) for (let i = k * part; i < (k + 1) * part; i++) rest[i] /= scales[k];
    const values = new Float64Array(basis.length);
    // Twice is enough to keep the basis orthogonal.
    for (let pass = 0; pass < 2; pass++) {
      basis.forEach((vector, j) => {
        const share = dot(vector, rest);
        values[j] += share;
        for (let i = 0; i < rest.length; i++) rest[i] -= share * vector[i];
      });
    }
    return { values, rest, missed: Math.sqrt(dot(rest, rest)) };
  };

  const drawn: Draw[] = [];
  for (let quiet = 0; drawn.length < samples && quiet < pilot && members.length < mostMembers; quiet++) {
    request.tick({ stage: `basis of ${members.length}` });
    const { field, inputs, errorEstimate } = first[drawn.length] ?? solveAt(drawn.length);
    const { values, rest, missed } = project(field);
    if (members.length > 0 && !(missed > Math.max(basisShare * tol, errorEstimate))) {
      drawn.push({ values, inputs, error: errorEstimate + missed });
      continue;
    }
    const size = missed || 1;
    const own = new Float64Array(mostMembers).fill(1, members.length, members.length + 1);
    combinations.push(weightedSum([...combinations, own], [...values.map((value) => -value / size), 1 / size]));
    basis.push(rest.map((value) => value / size));
    members.push(field);
    drawn.push({ values: Float64Array.of(...values, size), inputs, error: errorEstimate });
    quiet = -1;
  }

  const { length } = members;
  const blend = blender(members, problem.coordinates.length);
  return {
    nodes: Math.max(...first.map(({ nodes }) => nodes)),
    options: { inner: first[0].chosen?.method ?? inner.name, basis: length },
    errorEstimate: 0,
    warnings: warningsOf(first),
    joint: true,
    draw(index) {
      const known = drawn[index];
      if (known) return { ...known, values: Float64Array.from({ length }, (_, j) => known.values[j] ?? 0) };
      const { field, inputs, errorEstimate } = solveAt(index);
      const { values, missed } = project(field);
      return { values, inputs, error: errorEstimate + missed };
    },
    field(values) {
      const weights = weightedSum(combinations, values);
      return blend((columns) => weightedSum(columns, weights));
    },
    deviation: (covariance) =>
      blend((columns) => {
        const modes = combinations.map((weights) => weightedSum(columns, weights));
        const variance = new Float64Array(columns[0].length);
        modes.forEach((mode, j) => {
          const partner = weightedSum(modes, covariance.subarray(j * length, (j + 1) * length));
          for (let i = 0; i < variance.length; i++) variance[i] += mode[i] * partner[i];
        });
        return variance.map((value) => Math.sqrt(Math.max(0, value)));
      }),
  };
}
