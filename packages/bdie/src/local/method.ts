import { defineMethod, ladder, noDerivative, RbfError } from "@rbf/core";
import type { Approximation, Field, Posed, Refusal, Request, Warning } from "@rbf/core";
import { boundaryLoops, scatterNodes } from "@rbf/geometry";
import { monomialCount } from "@rbf/kernels";
import { balanceRefusal, checkBalance, isFloating, meanOf } from "../problems/balance.js";
import { nodalField } from "../problems/field.js";
import { dividedBy, readScalar, withPositiveDiffusion, type ScalarProblem } from "../problems/scalar.js";
import { singularCorners, spacingOf } from "../problems/spacing.js";
import { assembleLocal, splineDegree, type LocalSettings } from "./assemble.js";
import { factor, solveFloating, solveModes } from "./solve.js";

export type LocalIntegralOptions = Partial<LocalSettings>;

export interface LocalIntegralDetails {
  /** How many stencils the guard replaced. */
  readonly replaced: number;
}

const read = (posed: Posed): ScalarProblem | Refusal => readScalar(posed, ["eigenvalues"]);

function accepts(posed: Posed, { flux, degree = -1, neighbors = 30 }: LocalIntegralOptions): true | Refusal {
  const problem = read(posed);
  if ("reason" in problem) return problem;
  const { domain, conditions } = problem;
  if (monomialCount(degree, 2) > neighbors)
    return { reason: `degree ${degree} needs ${monomialCount(degree, 2)} neighbors` };
  const hasFlux = conditions.some(({ isValue }) => !isValue);
  if (flux === "hermite" && hasFlux && (boundaryLoops(domain).length > 1 || isFloating(problem))) {
    return {
      reason: "Hermite rows are unstable round holes and with fluxes alone",
      remedy: "Leave the option flux out.",
    };
  }
  return balanceRefusal(problem) ?? true;
}

function* approximations(
  posed: Posed,
  request: Request,
  options: LocalIntegralOptions,
): Generator<Approximation<LocalIntegralDetails>> {
  const stated = withPositiveDiffusion(read(posed) as ScalarProblem);
  const problem = dividedBy(stated, stated.diffusion);
  const { domain, name } = problem;
  const { kernel = "stable-gaussian", neighbors = 30, radius = 1, flux = "ghost", guard = true } = options;
  const { degree = kernel === "stable-gaussian" ? 0 : splineDegree(neighbors) } = options;
  const settings = { ...options, kernel, neighbors, radius, flux, degree, guard };
  const warnings = isFloating(problem) ? [checkBalance(stated, request.tol)] : [];
  const singular = singularCorners(problem);

  const first = Math.max(300, 25 * (posed.eigen?.count ?? 0));
  yield* ladder(request, { first, growth: 2, most: 80_000 }, (count): Approximation<LocalIntegralDetails> => {
    const spacing = spacingOf(domain, Math.max(count, 3 * neighbors), { slope: 0.15, singular, power: 0.75 });
    const scattered = scatterNodes(domain, spacing, {
      seed: request.seed,
      tick: () => request.tick({ stage: "nodes" }),
    });
    const nodes = scattered.count;
    const system = assembleLocal(problem, scattered, settings, (fraction) =>
      request.tick({ stage: "weights", nodes, fraction }),
    );
    const tick = (): void => request.tick({ stage: "solving", nodes });
    const fieldOf = (values: Float64Array): Field => nodalField(system.space, spacing, () => values);
    const common = { nodes, options: settings, warnings, details: { replaced: system.replaced } };

    if (posed.eigen) {
      const { eigenvalues, modes, skew } = solveModes(system, posed.eigen, request.seed, tick);
      if (eigenvalues.length < posed.eigen.count)
        throw new RbfError("not-converged", `${nodes} nodes hold too few eigenvalues.`);
      const complex: Warning = {
        code: "complex-eigenvalues",
        message: "Some eigenvalues are complex. Only their real parts are given.",
      };
      return {
        ...common,
        warnings: skew > 1e-3 ? [complex] : [],
        result: { kind: "modes", eigenvalues, modes: modes.map(fieldOf) },
      };
    }
    if (isFloating(problem)) {
      const values = solveFloating(system, tick);
      const mean = meanOf(problem, (sites) => fieldOf(values).values([{ name, derivative: noDerivative }], sites)[0]);
      return { ...common, result: { kind: "field", field: fieldOf(values.map((value) => value - mean)) } };
    }
    const field = fieldOf(factor(system, system.matrix, tick).solve(system.right));
    return {
      ...common,
      result: { kind: "field", field },
      condition: () => factor(system, system.matrix, () => undefined).condition(),
    };
  });
}

/** After Ponzellini Marinelli and Raviola, "A stabilized local integral method using RBFs for the Helmholtz equation". */
export const localIntegral = defineMethod<LocalIntegralOptions, LocalIntegralDetails>({
  name: "local-integral",
  summary:
    "Integral identities on small discs with flat Gaussians (RBF-QR), for 2D Helmholtz, transport and eigenvalues",
  options: {
    neighbors: { type: "integer", min: 10, max: 100, about: "Nodes in a stencil, 30 by default." },
    kernel: {
      type: "text",
      choices: ["stable-gaussian", "gaussian", "polyharmonic"],
      about: "Stable Gaussians, which are the default, plain ones, or r^5.",
    },
    epsilon: {
      type: "number",
      above: 0,
      about: "The shape parameter. By default 0.1 over each stencil's radius, or 1.5 for plain Gaussians.",
    },
    degree: {
      type: "integer",
      min: -1,
      max: 8,
      about:
        "Polynomials up to this degree are exact. By default 0 with stable-gaussian, and otherwise as high as the stencil bears; -1 is none.",
    },
    radius: {
      type: "number",
      above: 0,
      max: 2,
      about: "The radius of each disc, as a share of the distance to the nearest node. By default 1.",
    },
    guard: {
      type: "boolean",
      about: "Replace a stencil whose weights are unsound by a polyharmonic one, which is the default.",
    },
    flux: {
      type: "text",
      choices: ["ghost", "hermite"],
      about: "Flux conditions by ghost nodes, which is the default, or by Hermite rows.",
    },
  },
  accepts,
  approximations,
});
