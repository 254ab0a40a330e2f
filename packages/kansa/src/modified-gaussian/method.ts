import {
  acceptOnly,
  assess,
  defineMethod,
  evaluateAt,
  fieldDistance,
  hasUnknown,
  invalid,
  isRbfError,
  ladder,
  orderOf,
  residualsOf,
  termsOf,
  withTime,
  type Approximation,
  type Domain,
  type Posed,
  type Refusal,
  type Request,
} from "@rbf/core";
import { checkDenseSize, dominantEigenpairs, multiplyVector } from "@rbf/linalg";
import { abruptTimesOf, distinctWithin, missesData, seededRandom } from "@rbf/numerics";
import { lineOf, type LineOptions } from "./line.js";
import { levelsField, marchAdaptively, marchEvenly, marchHalved, type Marching } from "./march.js";
import { subjectsOf, ThetaScheme } from "./scheme.js";

export interface ModifiedGaussianOptions extends LineOptions {
  readonly theta?: number;
  readonly step?: number;
}

export interface ModifiedGaussianDetails {
  readonly steps: number;
  /** The share of the error estimate that is due to the steps, from a march with each of them halved. */
  readonly timeError: number;
  /** The spectral radius of the first step. Above 1, a disturbance grows in it. */
  spectralRadius(): number;
}

function accepts(problem: Posed): true | Refusal {
  const verdict = acceptOnly(problem, ["1D", "transient", "system", "nonlinear", "variable-coefficients"]);
  if (verdict !== true) return verdict;
  const { time, equations, unknowns, boundary, history } = problem;
  const { measure, size } = problem.domain as Domain;
  if (!time) return { reason: "it does not handle steady problems" };
  if (measure < (1 - 1e-9) * size) return { reason: "its domain is more than one interval" };
  if (history.length > 0) return { reason: "it needs initial values, not a history" };
  const isParabolic = equations.every((equation) => {
    const rates = termsOf(equation.residual).filter(({ unknown }) => unknown.derivative[3] > 0);
    if (rates.length !== 1 || hasUnknown(rates[0].coefficient)) return false;
    const { name, derivative } = rates[0].unknown;
    return derivative[0] === 0 && derivative[3] === 1 && orderOf(equation.residual, name) === 2;
  });
  if (!isParabolic || new Set(equations.flatMap(subjectsOf)).size < unknowns.length)
    return {
      reason: "each equation must give the first rate of one unknown, by a factor free of the unknowns, and diffuse it",
    };
  const isPlain = boundary.every(
    ({ conditions }) => conditions.length === unknowns.length && conditions.flatMap(subjectsOf).length === 0,
  );
  return isPlain || { reason: "it needs one condition for each unknown at each end, with no rate in it" };
}

function startOf({ unknowns, initial, time }: Posed, nodes: Float64Array): Float64Array {
  const sites = withTime({ points: nodes }, 1, time?.[0] ?? 0);
  const columns = unknowns.map((name) => {
    const [{ value, path }] = initial.filter(({ unknown, order }) => unknown === name && order === 0);
    const [values] = evaluateAt([value], ["x", "t"], sites);
    const bad = values.findIndex((entry) => !Number.isFinite(entry));
    if (bad >= 0) throw invalid(`This is ${values[bad]} at x = ${nodes[bad]}.`, { path });
    return [...values];
  });
  return Float64Array.from(columns.flat());
}

function* rungs(
  problem: Posed,
  request: Request,
  options: ModifiedGaussianOptions,
): Generator<Approximation<ModifiedGaussianDetails>> {
  const { theta = 0.5, step, basis = "gaussian", layout = "chebyshev" } = options;
  const { bounds } = problem.domain as Domain;
  const span = problem.time as readonly [number, number];
  const formulas = residualsOf(problem);
  const edges = [span[0], ...distinctWithin(abruptTimesOf(formulas, span), span), span[1]];
  const most = Math.min(280, 400 / problem.unknowns.length);
  checkDenseSize(request.nodes ?? 0, { mostNodes: 1000, instead: "rbf-fd" });
  let tolerance = Math.min(1e-4, Math.max(1e-13, 0.3 * request.tol ** 1.5));
  let failures = 0;

  const rung = (wanted: number): Approximation<ModifiedGaussianDetails> => {
    const nodes = Math.max(wanted === request.nodes ? 4 : 3, wanted);
    const line = lineOf(bounds.from[0], bounds.to[0], nodes, options);
    const [scheme, start] = [new ThetaScheme(problem, line), startOf(problem, line.nodes)];
    const tick = (t: number): void =>
      request.tick({ stage: "steps", nodes, fraction: (t - span[0]) / (span[1] - span[0]) });
    const marching: Marching = { scheme, start, unknowns: problem.unknowns.length, theta, edges, tick };
    const coarse = step ? marchEvenly(marching, step) : marchAdaptively(marching, tolerance);
    const fine = marchHalved(marching, coarse);
    const [coarser, finer] = [coarse, fine].map((levels) => levelsField(problem, line, levels, edges));
    // Halving a step leaves a quarter of the error at θ = ½, and half of it otherwise; rough data do less well.
    const timeError = fieldDistance(problem, coarser, finer).rms * ((theta === 0.5 ? 0.5 : 1) + (step ? 1 : 0));
    if (timeError > request.tol / 3)
      tolerance = Math.max(1e-13, tolerance * Math.max(1 / 30, (request.tol / 4 / timeError) ** 1.5));
    const { times, thetas } = step ? coarse : fine;
    return {
      nodes,
      result: { kind: "field", field: step ? coarser : finer },
      options: { ...options, basis, layout, epsilon: line.epsilon, theta },
      errorEstimate: missesData(problem, line.nodes) ? 1 : undefined,
      condition: () => line.condition(),
      details: {
        steps: times.length - 1,
        timeError,
        spectralRadius() {
          const matrix = scheme.amplification(start, times[0], times[1] - times[0], thetas[1]);
          const random = seededRandom(request.seed);
          const [{ real, imaginary }] = dominantEigenpairs((x) => multiplyVector(matrix, x), {
            count: 1,
            start: () => start.map(random.normal),
          });
          return Math.hypot(real, imaginary);
        },
      },
    };
  };
  for (const nodes of ladder(request, { first: 12, growth: 1.4, most }, (count) => count)) {
    try {
      yield rung(nodes);
    } catch (error) {
      // Too few nodes for a steep front can blow up where more do not.
      if (
        !isRbfError(error) ||
        error.code !== "diverged" ||
        nodes === request.nodes ||
        ++failures > 4 ||
        nodes * 1.4 > most
      )
        throw error;
    }
  }
}

/** Gaussian collocation with linearly implicit θ-steps, after Aminikhah and Sadeghi, with true derivatives. */
export const modifiedGaussian = defineMethod<ModifiedGaussianOptions, ModifiedGaussianDetails>({
  name: "modified-gaussian",
  summary: "Gaussian collocation with linearly implicit steps, for Burgers systems and their like on an interval",
  options: {
    basis: {
      type: "text",
      choices: ["gaussian", "chebyshev"],
      about: "Gaussians (the default), or polynomials to compare with.",
    },
    layout: {
      type: "text",
      choices: ["chebyshev", "uniform"],
      about: "Nodes that crowd at the ends (the default), or the paper's even ones.",
    },
    epsilon: {
      type: "number",
      above: 0,
      about: "The shape. By default 1 / length; on even nodes, the flattest that round-off allows.",
    },
    constant: { type: "number", min: 0, about: "The c0 in the kernel exp(-epsilon^2 (r^2 + a)) + c0. By default 0." },
    shift: { type: "number", about: "The a in the kernel exp(-epsilon^2 (r^2 + a)) + c0. By default 0." },
    theta: {
      type: "number",
      min: 0,
      max: 1,
      about: "The weight of the new level: 0.5 by default, which is of second order.",
    },
    step: { type: "number", above: 0, about: "A fixed time step. By default the steps follow the solution." },
  },
  accepts,
  *approximations(problem, request, options) {
    for (const rung of assess(problem, rungs(problem, request, options)))
      yield { ...rung, errorEstimate: rung.errorEstimate + rung.details.timeError };
  },
});
