import { defineMethod, isRbfError, isZero, ladder, noDerivative, RbfError, residualsOf } from "@rbf/core";
import type { Approximation, Field, Posed, Refusal, Request, Spacing, Warning } from "@rbf/core";
import { polygonNodes, type PolygonNodes } from "@rbf/geometry";
import { addScaled, maxNorm, scaled } from "@rbf/linalg";
import { abruptTimesOf, distinctWithin } from "@rbf/numerics";
import { balanceRefusal, checkBalance, isFloating, meanOf } from "../problems/balance.js";
import { nodalField, spaceOn, type NodalValues } from "../problems/field.js";
import { checkMemory } from "../problems/memory.js";
import {
  dividedBy,
  probesOf,
  readScalar,
  sampler,
  withPositiveDiffusion,
  type ScalarProblem,
} from "../problems/scalar.js";
import { singularCorners, spacingOf, type Layout } from "../problems/spacing.js";
import { straddling } from "../problems/straddle.js";
import { cornerFlows, withCornerFlows } from "./corners.js";
import { adamsSteps, implicitSteps, settle, type Step } from "./drivers.js";
import { flowSystem, readFlow, type FlowOptions, type FlowProblem } from "./flow.js";
import { constantVelocity, scalarTransport } from "./scalar.js";
import { latest, type Transport } from "./transport.js";

export interface MbemOptions extends FlowOptions {
  /** `convective` builds a constant velocity into the boundary elements. It is the default for steady problems that have one. */
  readonly fundamental?: "laplace" | "convective";
  readonly scheme?: "bdf" | "adams";
}

/** A problem on one set of nodes. */
interface Discrete {
  readonly transport: Transport;
  /** Every unknown at the nodes, from the one that is transported. */
  unknowns(t: number, state: Float64Array): Record<string, Float64Array>;
  /** The largest speed of convection. */
  speed(t: number, state: Float64Array): number;
}

interface Plan {
  /** The unknown that is transported. */
  readonly name: string;
  readonly layout: Layout;
  readonly warnings: readonly Warning[];
  readonly options: MbemOptions;
  /** The nodes, moved to where the elements fit the boundary best. */
  fitted?(nodes: PolygonNodes): PolygonNodes;
  discretise(nodes: PolygonNodes, tick: () => void): Discrete;
  /** The error for a steady state that was followed only up to a share of the lower terms. */
  unsettled?(reached: number, speed: number, nodes: number): RbfError;
  /** Adds to a field what was taken out before the solve. */
  completed?(field: Field): Field;
  /** The constant to take off a field. */
  offset?(field: Field): number;
}

function scalarPlan(stated: ScalarProblem, options: MbemOptions, tol: number): Plan {
  const positive = withPositiveDiffusion(stated);
  const problem = dividedBy(positive, positive.diffusion);
  const { name, drift, rate, posed } = problem;
  const { fundamental = constantVelocity(problem) && !posed.time ? "convective" : "laplace" } = options;
  const settings = {
    ...options,
    velocity: fundamental === "convective" ? constantVelocity(problem) : undefined,
    isFloating: isFloating(problem),
  };
  const sample = sampler([...drift, rate]);
  if (posed.time && !isZero(rate) && sample(probesOf(problem.domain), posed.time[1])[2].some((value) => value > 0)) {
    throw new RbfError("no-solution", "The diffusion runs backwards in time.", {
      path: posed.equations[0].path,
      remedy: "Check the signs.",
    });
  }
  return {
    name,
    layout: { slope: 0.25, singular: singularCorners(problem) },
    warnings: settings.isFloating ? [checkBalance(positive, tol)] : [],
    options: { ...options, fundamental },
    fitted: (nodes) => straddling(problem, nodes),
    discretise: (nodes, tick) => ({
      transport: scalarTransport(problem, nodes, settings, tick),
      unknowns: (_, state) => ({ [name]: state }),
      speed(t) {
        const [x, y, rates] = sample(nodes, t);
        return maxNorm(rates.map((value, i) => Math.hypot(x[i], y[i]) / value || 0));
      },
    }),
    offset: (field) =>
      settings.isFloating
        ? meanOf(problem, (sites) => field.values([{ name, derivative: noDerivative }], sites)[0])
        : 0,
  };
}

function flowPlan(problem: FlowProblem, options: MbemOptions): Plan {
  const corners = cornerFlows(problem.domain, problem, problem.posed.time, options.corners ?? true);
  return {
    name: "vorticity",
    completed: (field) => withCornerFlows(field, corners),
    layout: { slope: 0.25, singular: corners.rough.map(({ point }) => point), power: 0.5, wall: 0.6 },
    warnings: [],
    options: { wall: "integral", corners: true, ...options },
    discretise(nodes, tick) {
      const { transport, fields, velocity } = flowSystem(problem, nodes, options, tick);
      const speed = (t: number, state: Float64Array): number => {
        const [u, v] = velocity(t, state);
        return maxNorm(u.map((value, i) => Math.hypot(value, v[i])));
      };
      return { transport, speed, unknowns: fields };
    },
    unsettled(reached, speed, nodes) {
      const reynolds = (speed * Math.sqrt(problem.domain.measure)) / problem.viscosity;
      const [found, wanted] = [reached * reynolds, reynolds].map((value) => Number(value.toPrecision(2)));
      const reason = `The flow does not settle: on ${nodes} nodes a steady state was found only up to a Reynolds number of ${found}, not ${wanted}.`;
      return new RbfError("not-converged", reason, {
        remedy: "Its layers may need more nodes, or it may be unsteady: add time and initial.",
      });
    },
  };
}

function march(
  posed: Posed,
  { transport, speed }: Discrete,
  initial: Float64Array,
  nodes: PolygonNodes,
  request: Request,
  scheme: string,
): Step[] {
  const time = posed.time ?? [0, 1];
  const span = time[1] - time[0];
  const formulas = residualsOf(posed);
  const moments = Array.from({ length: 9 }, (_, k) => time[0] + (k * span) / 8);
  let done = 0;
  const tick = (): void => request.tick({ stage: "steps", nodes: nodes.count, fraction: done });
  // Both kinds of step shrink with the spacing, so that comparing two sets of nodes measures the error in time too.
  const courant = (): number =>
    (span * Math.max(...moments.map((t) => speed(t, initial)))) / Math.min(...nodes.spacings);
  const source =
    scheme === "adams"
      ? adamsSteps(transport, initial, time, Math.ceil(Math.max(3 * Math.sqrt(nodes.count), 2.5 * courant())))
      : implicitSteps(
          transport,
          {
            time,
            initial: [initial],
            tolerance: 0.03 / nodes.count,
            constrained: true,
            breakpoints: distinctWithin(abruptTimesOf(formulas, time), time),
          },
          tick,
        );
  const steps: Step[] = [];
  for (const step of source) {
    done = (step.to - time[0]) / span;
    tick();
    if (steps.push(step) * nodes.count > 5e7)
      throw new RbfError("too-large", `It needs more than ${steps.length} steps in time.`);
  }
  return steps;
}

function inTime(steps: readonly Step[], { unknowns }: Discrete): NodalValues {
  const stepAt = (t: number): Step => steps.find(({ to }) => to >= t) ?? steps[steps.length - 1];
  const at = latest((t) => unknowns(t, stepAt(t).at(t)));
  const values: NodalValues = (name, t, rate) => {
    if (rate === 0) return at(t)[name];
    const { from, to } = stepAt(t);
    const [before, after] = [Math.max(from, t - (to - from) / 100), Math.min(to, t + (to - from) / 100)];
    return scaled(
      addScaled(values(name, after, rate - 1).slice(), -1, values(name, before, rate - 1)),
      1 / (after - before),
    );
  };
  return values;
}

const read = (posed: Posed): ScalarProblem | FlowProblem | Refusal =>
  posed.physics?.name === "flow" ? readFlow(posed) : readScalar(posed, ["transient"]);

const denseMatrices = 14;

function* approximations(posed: Posed, request: Request, given: MbemOptions): Generator<Approximation<undefined>> {
  const problem = read(posed) as ScalarProblem | FlowProblem;
  const { domain } = problem;
  const defaults: MbemOptions = { kernel: "linear", gradient: "local", scheme: posed.time && "bdf", ...given };
  const plan = "viscosity" in problem ? flowPlan(problem, defaults) : scalarPlan(problem, defaults, request.tol);
  const { name, options, warnings, completed = (field: Field) => field } = plan;
  checkMemory(request.nodes ?? 0, denseMatrices);
  const stated = (posed.time ? posed.initial : posed.guess).find(({ unknown }) => unknown === name);
  let previous: Field | undefined;

  const fieldOn = (nodes: PolygonNodes, spacing: Spacing): Field => {
    const tick = (): void => request.tick({ stage: "matrices", nodes: nodes.count });
    checkMemory(nodes.count, denseMatrices);
    const discrete = plan.discretise(nodes, tick);
    const space = spaceOn(domain, nodes);
    const start = stated
      ? sampler([stated.value], stated.path)(nodes, posed.time?.[0])[0]
      : new Float64Array(nodes.count);
    if (posed.time) {
      const steps = march(posed, discrete, start, nodes, request, options.scheme ?? "bdf");
      return completed(
        nodalField(
          space,
          spacing,
          inTime(steps, discrete),
          Float64Array.from([posed.time[0], ...steps.map(({ to }) => to)]),
        ),
      );
    }
    const guess = previous && plan.unsettled ? previous.values([{ name, derivative: noDerivative }], nodes)[0] : start;
    const { state, reached } = settle(discrete.transport, guess, tick);
    if (reached < 1 && plan.unsettled) throw plan.unsettled(reached, discrete.speed(0, state), nodes.count);
    const offset = plan.offset?.(nodalField(space, spacing, () => state)) ?? 0;
    const values = discrete.unknowns(
      0,
      state.map((value) => value - offset),
    );
    return (previous = completed(nodalField(space, spacing, (unknown) => values[unknown])));
  };

  const most = posed.time ? 2000 : 4000;
  let failures = 0;
  for (const count of ladder(request, { first: 250, growth: 2, most }, (resolution) => resolution)) {
    const spacing = spacingOf(domain, Math.max(30, count), plan.layout);
    const nodes = polygonNodes(domain, spacing, { seed: request.seed });
    try {
      yield {
        nodes: nodes.count,
        result: { kind: "field", field: { ...fieldOn(plan.fitted?.(nodes) ?? nodes, spacing), nodes: nodes.points } },
        options: { ...options },
        warnings,
        details: undefined,
      };
    } catch (error) {
      // A flow that does not settle on few nodes may on more.
      if (!isRbfError(error) || error.code !== "not-converged" || count >= (request.nodes ?? most) || ++failures > 2)
        throw error;
    }
  }
}

function accepts(posed: Posed, { kernel, epsilon, fundamental, wall, corners, scheme }: MbemOptions): true | Refusal {
  const problem = read(posed);
  if ("reason" in problem) return problem;
  if (epsilon !== undefined && kernel !== "multiquadric")
    return { reason: "epsilon belongs to the multiquadric kernel" };
  if (scheme && !posed.time) return { reason: "a steady problem takes no scheme" };
  const isFlow = "viscosity" in problem;
  if ((wall ?? corners) !== undefined && !isFlow) return { reason: "the options wall and corners belong to a flow" };
  if (fundamental === "convective" && (isFlow || !constantVelocity(dividedBy(problem, problem.diffusion)))) {
    return { reason: "the convective kernel needs a constant velocity and diffusion" };
  }
  return (isFlow ? undefined : balanceRefusal(problem)) ?? true;
}

/** After Haji Mohammadi, Mehran and Pishva, "A New Modified Boundary Element Method (MBEM) for Boundary Domain Integral Method". */
export const mbem = defineMethod<MbemOptions, undefined>({
  name: "mbem",
  summary: "Dual-reciprocity boundary elements, for 2D Poisson problems, transport and incompressible flow",
  options: {
    kernel: {
      type: "text",
      choices: ["linear", "multiquadric"],
      about: "What interpolates the source: 1 + r, which is the default, or the multiquadric.",
    },
    epsilon: { type: "number", above: 0, about: "The multiquadric's shape parameter. By default 1 over the spacing." },
    gradient: {
      type: "text",
      choices: ["local", "global"],
      about: "Slopes in the convection from local splines, which is the default, or from the kernel.",
    },
    fundamental: {
      type: "text",
      choices: ["laplace", "convective"],
      about: "The fundamental solution. By default convective for a steady problem with a constant velocity.",
    },
    wall: {
      type: "text",
      choices: ["integral", "difference"],
      about: "A flow's vorticity on the wall, by default from the integral equation.",
    },
    corners: {
      type: "boolean",
      about: "Take out in closed form the flow at corners where the velocity jumps, which is the default.",
    },
    scheme: {
      type: "text",
      choices: ["bdf", "adams"],
      about: "Adaptive implicit steps, which are the default, or equal Adams steps with explicit convection.",
    },
  },
  accepts,
  approximations,
});
