import {
  defineMethod,
  drawInputs,
  withInputs,
  type Approximation,
  type Domain,
  type Draw,
  type Posed,
  type Request,
  type Sampler,
} from "@rbf/core";
import { boxOf } from "@rbf/geometry";
import { seededRandom } from "@rbf/numerics";
import { splitEquation } from "./equation.js";
import { lineKernels } from "./line-operators.js";
import { Recording } from "./recording.js";
import { levels, type Choices, type Level } from "./resolution.js";
import { Stepper } from "./stepper.js";

export interface LodOptions extends Choices {
  /** Which path of a problem with noise, among those of the seed. */
  readonly path?: number;
}

export interface LodDetails {
  /** One for each distinct line operator, however many lines, steps and paths there are. */
  readonly factorisations: number;
}

const mostStored = 8e6;

/** The problem with its uniform and normal inputs at the middle of their laws, or just beside it. */
const typical = (problem: Posed): Posed =>
  withInputs(problem, drawInputs(problem, { uniform: () => 0.55, normal: () => 0.1 }));

/** The finest level is chosen once, for all the paths. */
function settled(problem: Posed, request: Request, options: LodOptions): Level {
  return [...levels(typical(problem), request, options)].reduce((best, level) =>
    level.errorEstimate <= best.errorEstimate ? level : best,
  );
}

/** Path `index` depends on the seed and on nothing else. */
function pathOf(
  problem: Posed,
  { recording }: Level,
  seed: number,
  index: number,
  most?: number,
): Omit<Draw, "error"> & { recording: Recording } {
  const random = seededRandom(seed, index);
  const inputs = drawInputs(problem, random);
  const { grid, stepping } = recording.stepper;
  const stepper =
    Object.keys(inputs).length > 0 ? new Stepper(withInputs(problem, inputs), grid, stepping) : recording.stepper;
  const own = new Recording(stepper, most ?? recording.most);
  return { inputs, recording: own, values: own.path(stepper.kicks(random)) };
}

function sampler(problem: Posed, request: Request, options: LodOptions): Sampler | undefined {
  if (problem.random.length === 0 || options.path !== undefined) return undefined;
  const level = settled(problem, request, options);
  const { recording, errorEstimate, warnings } = level;
  return {
    nodes: recording.stepper.grid.count,
    options: level.options,
    errorEstimate,
    warnings,
    joint: false,
    draw: (index) => ({ ...pathOf(problem, level, request.seed, index), error: 0 }),
    field: (values) => recording.field(values),
    deviation: (variance) => recording.deviation(variance),
  };
}

function approximationOf({
  recording: { stepper },
  fields,
  errorEstimate,
  comparison,
  options,
  warnings,
}: Level): Approximation<LodDetails> {
  const details = { factorisations: stepper.sweeps.reduce((sum, { bundles }) => sum + bundles.length, 0) };
  return {
    nodes: stepper.grid.count,
    result: { kind: "field", field: fields[0] },
    errorEstimate,
    comparison,
    options,
    warnings,
    details,
  };
}

/** Collocation line by line, for convection, diffusion and reaction. With noise it gives one path, and `monteCarlo` many. */
export const lod = defineMethod<LodOptions, LodDetails>({
  name: "lod",
  summary: "Collocation line by line for convection, diffusion and reaction in 1D to 3D, with or without noise",
  options: {
    kernel: {
      type: "text",
      choices: lineKernels,
      about: "The kernel along each line. By default stable-gaussian in a box, and otherwise differences.",
    },
    epsilon: { type: "number", above: 0, about: "The shape parameter. By default it follows the spacing." },
    splitting: {
      type: "text",
      choices: ["douglas", "sequential"],
      about: "The splitting of a step; sequential is the paper's, of order 1. By default douglas, of order 2.",
    },
    steps: { type: "integer", min: 2, about: "A fixed number of time steps. By default it follows the tolerance." },
    path: {
      type: "integer",
      min: 0,
      about: "Solves this one path of the noise. By default the paths are sampled for their statistics.",
    },
  },
  accepts(problem, { kernel, epsilon }) {
    const split = splitEquation(typical(problem));
    if ("reason" in split) return split;
    if (problem.random.length > 0 && split.noises.length === 0)
      return {
        reason: "it handles random parameters only beside noise",
        remedy: "Use chaos with the option inner=lod.",
      };
    const isBox = boxOf(problem.domain as Domain) !== undefined;
    if (kernel === "stable-gaussian" && !isBox) return { reason: "the kernel stable-gaussian needs a box" };
    const hasShape = kernel ? kernel !== "differences" : isBox;
    return hasShape || epsilon === undefined || { reason: "differences have no epsilon", remedy: "State a kernel." };
  },
  sampler,
  *approximations(problem, request, options) {
    if (problem.random.length === 0) {
      for (const level of levels(problem, request, options)) yield approximationOf(level);
      return;
    }
    const level = settled(problem, request, options);
    const { path = 0 } = options;
    const { recording, values } = pathOf(
      problem,
      level,
      request.seed,
      path,
      Math.floor(mostStored / level.recording.stepper.grid.count),
    );
    // A path is rough in time, so a straight line is the best guess between its steps.
    const field = recording.field(values, 2);
    yield {
      ...approximationOf({ ...level, fields: [field], options: { ...level.options, path } }),
      comparison: undefined,
    };
  },
});
