import {
  assess,
  blamesInput,
  defineMethod,
  hasUnknown,
  isRbfError,
  orderOf,
  RbfError,
  switchesOf,
  type Approximation,
  type Method,
  type MethodFactory,
  type Posed,
  type Request,
} from "@rbf/core";
import type { Shape } from "@rbf/geometry";
import { mbem } from "@rbf/bdie";
import { delay, fractional, rbfFd } from "@rbf/kansa";
import { latin } from "@rbf/latin";
import { mfs } from "@rbf/mfs-sbm";
import { rungeKutta, stiff } from "@rbf/ode-rk";
import { chaos, monteCarlo } from "@rbf/stochastic";
import { dim, rkhs, stableGaussian } from "@rbf/tensor";
import { hasNoise, sampledLod } from "./random-methods.js";

interface Rule {
  readonly method: () => Method;
  /** Why it is the choice, as the end of "auto chose it because". */
  readonly reason: string;
  /** What must hold besides that the method applies. */
  readonly when?: (problem: Posed, request: Request) => boolean;
  /** It is left after this many approximations that have not met the tolerance. */
  readonly patience?: number;
}

/** A method for problems with noise only, or for those without. Around `auto`, noise would come straight back here. */
const where = (noise: boolean, method: Method): Method => ({
  ...method,
  accepts: (problem) =>
    hasNoise(problem) === noise ? method.accepts(problem) : { reason: "another rule is for this" },
});

/** In the order in which they are tried. The order is that of time to the tolerance in `rbf bench`. */
const rules: readonly Rule[] = [
  { method: () => where(true, sampledLod()), reason: "it solves paths with noise" },
  {
    method: () => chaos(auto()),
    reason: "a series in a few random inputs converges much faster than samples do",
    when: ({ random }, { samples }) => random.length <= 12 && samples === undefined,
  },
  {
    method: () => where(false, monteCarlo(auto())),
    reason: "samples need neither few inputs nor a smooth response to them",
  },
  {
    method: rungeKutta,
    reason: "explicit steps are the quickest for an equation in time alone, unless it proves stiff",
  },
  { method: stiff, reason: "it copes with stiff, implicit and constrained equations" },
  { method: delay, reason: "the equation reads its own past", when: ({ features }) => features.has("delay") },
  { method: fractional, reason: "the equation holds fractional derivatives, integrals or side conditions" },
  {
    method: latin,
    reason: "a law jumps with the solution, as latent heat does, and LATIN needs no smoothing of it",
    when: ({ features }) => features.has("moving-jumps"),
  },
  {
    method: latin,
    reason: "a conserved law has a kink at a value of the solution, which LATIN need not differentiate",
    when: ({ equations }) =>
      switchesOf(equations.map(({ stated }) => stated)).some(
        ({ level, differentiated }) => level && differentiated > 0 && hasUnknown(level) && orderOf(level) === 0,
      ),
  },
  {
    method: stableGaussian,
    reason: "on a four-sided domain, one product of smooth functions resolves an equation of order 4 with few nodes",
    when: ({ features }) => features.has("high-order"),
  },
  {
    method: stableGaussian,
    reason: "on a four-sided domain, smooth modes need few nodes",
    when: ({ eigen }, { nodes }) => eigen !== undefined && nodes === undefined,
    patience: 5,
  },
  {
    method: () => dim({ route: "collocation" }),
    reason: "on a box or a four-sided domain, polynomials along each axis need few nodes",
    when: ({ features }, { nodes }) => nodes === undefined && !features.has("1D"),
    patience: 5,
  },
  {
    method: rkhs,
    reason: "on a box, kernels along each axis need no large matrix",
    when: (problem, { nodes }) =>
      problem.features.has("1D")
        ? problem.features.has("high-order")
        : nodes === undefined && dim().accepts(problem) !== true,
    patience: 5,
  },
  {
    method: mfs,
    reason: "the coefficients are constant, so sources outside the boundary give many digits from few unknowns",
    when: ({ domain, time, features, equations }) =>
      !time &&
      switchesOf(equations.map(({ stated }) => stated)).length === 0 &&
      !features.has("nonlinear") &&
      !features.has("inverse") &&
      ((domain as Shape | undefined)?.corners?.length ?? 0) <= 16,
    patience: 5,
  },
  {
    method: mfs,
    reason: "it regularises an inverse problem from its data",
    when: ({ features }) => features.has("inverse"),
  },
  {
    method: mbem,
    reason: "it takes out the corner flow where the velocity jumps, and is quick at a loose tolerance",
    when: ({ physics, time }, { tol }) => physics?.name === "flow" && !time && tol >= 1e-2,
  },
  { method: rbfFd, reason: "it is sparse and adaptive, and copes with corners, layers and variable coefficients" },
];

type Candidate = Omit<Rule, "method"> & { readonly method: Method };

/** One at a time, for some methods take long to say whether they apply. Where no rule's `when` holds, it is waived. */
function* candidatesFor(problem: Posed, request: Request): Generator<Candidate, undefined> {
  for (const isWaived of [false, true]) {
    let count = 0;
    for (const rule of rules) {
      if (!isWaived && rule.when && !rule.when(problem, request)) continue;
      const method = rule.method();
      if ((request.ownNodes && !method.takesNodes) || method.accepts(problem) !== true) continue;
      count++;
      yield { ...rule, method };
    }
    if (count > 0) return undefined;
  }
  throw new RbfError("not-applicable", "No method that can use given nodes applies to this problem.");
}

function* approximations(problem: Posed, request: Request): Generator<Approximation> {
  const candidates = candidatesFor(problem, request);
  let before = "";
  for (let candidate = candidates.next().value; candidate; ) {
    const { method, reason, patience = Infinity }: Candidate = candidate;
    let following: IteratorResult<Candidate, undefined> | undefined;
    const next = (): Candidate | undefined => (following ??= candidates.next()).value;
    const chosen = { method: method.name, reason: reason + before };
    try {
      let count = 0;
      for (const approximation of assess(problem, method.approximations(problem, request))) {
        yield { ...approximation, chosen };
        if (++count >= patience && next()) break;
      }
      if (request.nodes !== undefined) return;
      before = `, and ${method.name} did not reach the tolerance`;
    } catch (error) {
      // A blow-up, like wrong input, is the problem's own, and no other method would fare better.
      if (!isRbfError(error) || ["cancelled", "out-of-time"].includes(error.code)) throw error;
      if ((blamesInput(error) && error.code !== "not-applicable") || (error.code === "diverged" && !problem.domain))
        throw error;
      if (!next()) throw error;
      before = `, and ${method.name} gave up (${error.code})`;
    }
    candidate = next();
  }
}

/** Picks a method for the problem, says why, and goes on to the next if that one fails. */
export const auto: MethodFactory<Record<string, never>> = defineMethod<Record<string, never>>({
  name: "auto",
  summary: "Picks the method that the benchmark favours for this kind of problem, and another if that one fails",
  options: {},
  takesNodes: true,
  accepts(problem) {
    if (rules.some(({ method }) => method().accepts(problem) === true)) return true;
    const general = hasNoise(problem)
      ? sampledLod()
      : problem.random.length > 0
        ? monteCarlo(problem.domain ? rbfFd() : stiff())
        : problem.domain
          ? rbfFd()
          : problem.features.has("delay")
            ? delay()
            : (["fractional", "integral", "side-conditions"] as const).some((feature) => problem.features.has(feature))
              ? fractional()
              : stiff();
    const verdict = general.accepts(problem);
    return (
      verdict === true || {
        ...verdict,
        reason: `no method does. The nearest is ${general.name}, and ${verdict.reason}`,
      }
    );
  },
  approximations,
  sampler(problem, request) {
    const [{ method, reason }] = candidatesFor(problem, request);
    const sampler = method.sampler?.(problem, request);
    return sampler && { ...sampler, chosen: { method: method.name, reason } };
  },
});
