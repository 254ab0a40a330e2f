import {
  acceptOnly,
  defineMethod,
  isRbfError,
  RbfError,
  type Approximation,
  type Posed,
  type Refusal,
  type Request,
} from "@rbf/core";
import { integrate, objectionTo } from "./explicit/integrate.js";
import {
  classicalNames,
  completed,
  schemeNames,
  schemes,
  type ClassicalName,
  type RbfChoice,
  type SchemeChoice,
} from "./explicit/schemes.js";
import type { Integration } from "./integration.js";
import { compileSystem, explicitRates } from "./problems/explicit-form.js";
import { implicitSystem } from "./problems/implicit-form.js";
import {
  approximationOf,
  commonOptions,
  eventsSchema,
  sizesFrom,
  tightening,
  type EventOptions,
  type StepDetails,
} from "./problems/refinement.js";
import { initialState, stateOf } from "./problems/state.js";
import { integrateImplicit } from "./stiff.js";
import type { OdeSystem } from "./system.js";

/** A problem file reads the scheme 2 as a number. */
type Named<Name extends string> = Name | 2;
const nameOf = <Name extends string>(scheme: Named<Name>): Name => String(scheme) as Name;
const schemeSchema = (choices: readonly string[], about: string) =>
  ({
    type: "either",
    of: [
      { type: "text", choices },
      { type: "integer", min: 2, max: 2 },
    ],
    about,
  }) as const;

export interface RbfRkOptions extends Omit<RbfChoice, "scheme">, EventOptions {
  readonly scheme?: Named<NonNullable<RbfChoice["scheme"]>>;
}

export interface RungeKuttaOptions extends EventOptions {
  readonly scheme?: Named<ClassicalName>;
}

function acceptsOde(problem: Posed): true | Refusal {
  if (problem.domain) return { reason: "it solves equations in time alone, and this one has a domain" };
  return acceptOnly(problem, ["time-alone", "system", "nonlinear", "variable-coefficients"]);
}

function acceptsExplicit(problem: Posed): true | Refusal {
  const verdict = acceptsOde(problem);
  if (verdict !== true) return verdict;
  const rates = explicitRates(problem, stateOf(problem));
  return Array.isArray(rates) || rates;
}

/** A problem as a first-order system for `integrate`, with the derivatives that the scheme needs by Taylor arithmetic. */
export function odeSystem(problem: Posed, choice: SchemeChoice = {}): { system: OdeSystem; initial: Float64Array } {
  const state = stateOf(problem);
  const verdict = acceptsOde(problem);
  const rates = verdict === true ? explicitRates(problem, state) : verdict;
  if (!Array.isArray(rates))
    throw new RbfError("not-applicable", `An explicit scheme does not apply: ${rates.reason}.`, rates);
  const initial = initialState(problem, state);
  if (choice.classical?.startsWith("dormand-prince")) return { system: compileSystem(rates, state, 0), initial };
  const { kind } = schemes[choice.classical === undefined ? completed(choice).scheme : "2"].shape;
  return { system: compileSystem(rates, state, kind === "direct" ? 1 : kind === "linear" ? 3 : 4), initial };
}

function* explicitApproximations(
  problem: Posed,
  request: Request,
  choice: SchemeChoice,
  used: EventOptions & { readonly scheme: string },
): Generator<Approximation<StepDetails>> {
  const state = stateOf(problem);
  const { system } = odeSystem(problem, choice);
  const common = commonOptions(problem, state, request, used);
  const evenly = (steps: number): Integration => integrate(system, { ...common, ...choice, steps });
  if (request.nodes === undefined) {
    const integrations =
      choice.classical === undefined && choice.derivatives === "backward"
        ? doubling(evenly, 32, 2 ** 21)
        : tightening(common, request.tol, (options) => integrate(system, { ...options, ...choice }));
    for (const integration of integrations) yield approximationOf(integration, state, used);
    return;
  }
  const steps = request.nodes - 1;
  for (const integration of doubling(evenly, steps / 2, steps)) yield approximationOf(integration, state, used);
}

/** Integrations with ever more equal steps. All but the last may fail for having too few. */
function* doubling(run: (steps: number) => Integration, first: number, last: number): Generator<Integration> {
  for (let steps = first < 1 ? last : first; steps <= last; steps *= 2) {
    try {
      yield run(Math.floor(steps));
    } catch (error) {
      if (steps === last || !isRbfError(error) || error.code !== "diverged") throw error;
    }
  }
}

const choiceOf = ({ scheme = "3I", ...rest }: RbfRkOptions): Required<RbfChoice> =>
  completed({ ...rest, scheme: nameOf(scheme) });

/** The explicit RBF Runge-Kutta schemes of Gu, Chen and Jung, whose s stages reach order s + 1. */
export const rbfRk = defineMethod<RbfRkOptions, StepDetails>({
  name: "rbf-rk",
  summary: "RBF Runge-Kutta steps, for equations in time alone that are not stiff",
  options: {
    scheme: schemeSchema(schemeNames, "The scheme, whose number is that of its stages. By default 3I."),
    form: {
      type: "text",
      choices: ["additive", "exponential"],
      about: "How a stage starts; exponential is the paper's, and fails at u = 0. By default additive.",
    },
    root: {
      type: "text",
      choices: ["least", "smaller", "larger"],
      about: "Which shape parameter four stages take. By default least, or smaller in the exponential form.",
    },
    derivatives: {
      type: "text",
      choices: ["current", "backward"],
      about: "Where u'' comes from; backward takes the step before, and equal steps. By default current.",
    },
    events: eventsSchema,
  },
  accepts(problem, options) {
    const verdict = acceptsExplicit(problem);
    return verdict === true
      ? (objectionTo(choiceOf(options), stateOf(problem).components.length, true) ?? true)
      : verdict;
  },
  approximations(problem, request, options) {
    const choice = choiceOf(options);
    return explicitApproximations(problem, request, choice, { ...options, ...choice });
  },
});

/** Where the pair of order 8 overtakes that of order 5 in `npm run speed`. */
const eighthOrderBelow = 1e-7;

export const rungeKutta = defineMethod<RungeKuttaOptions, StepDetails>({
  name: "runge-kutta",
  summary: "Dormand-Prince and the classical Runge-Kutta schemes, for equations in time alone that are not stiff",
  options: {
    scheme: schemeSchema(
      classicalNames,
      "The scheme; a numbered one is that of rbf-rk with no shape. By default a Dormand-Prince pair.",
    ),
    events: eventsSchema,
  },
  accepts: acceptsExplicit,
  approximations(problem, request, options) {
    const scheme = nameOf(
      options.scheme ?? (request.tol < eighthOrderBelow && !request.nodes ? "dormand-prince-8" : "dormand-prince"),
    );
    return explicitApproximations(problem, request, { classical: scheme }, { ...options, scheme });
  },
});

export const stiff = defineMethod<EventOptions, StepDetails>({
  name: "stiff",
  summary: "Backward differentiation formulas, for stiff, implicit and constrained equations in time alone",
  options: { events: eventsSchema },
  accepts: acceptsOde,
  *approximations(problem, request, options) {
    const state = stateOf(problem);
    const system = implicitSystem(problem, state, !Array.isArray(explicitRates(problem, state)));
    const common = commonOptions(problem, state, request, options);
    const { nodes } = request;
    if (nodes === undefined) {
      for (const integration of tightening(common, request.tol / 10, (given) => integrateImplicit(system, given))) {
        yield approximationOf(integration, state, options);
      }
      return;
    }
    const sizes = sizesFrom(integrateImplicit(system, { ...common, tolerance: 1e-4 }));
    const warning = {
      code: "adaptive-steps",
      message: `stiff chooses its own steps: ${nodes} nodes set the longest step and the accuracy, not the count.`,
    };
    for (const count of [nodes / 2, nodes]) {
      const longestStep = (common.time[1] - common.time[0]) / count;
      // Formulas of order 5 make an error like this in each of so many steps.
      const tolerance = Math.max(1e-14, Math.min(1e-2 / count, (10 / count) ** 6));
      yield approximationOf(
        integrateImplicit(system, { ...common, ...sizes, tolerance, longestStep }),
        state,
        options,
        [warning],
      );
    }
  },
});
