import { checkSchema, type Method, type Posed, type Schema } from "@rbf/core";
import { acceptsSamples, passedOn } from "../realisation.js";
import { byCollocation } from "./collocation.js";
import type { ChaosDetails } from "./expansion.js";
import { byGalerkin } from "./galerkin.js";
import { modeProblem, randomSourcesOf, type RandomSource } from "./random-sources.js";
import { thresholdRefusal } from "./thresholds.js";
import { transport } from "./transport.js";

export interface ChaosOptions {
  readonly scheme?: "collocation" | "galerkin";
  readonly degree?: number;
  readonly mostSolves?: number;
}

export const chaosOptions: Readonly<Record<keyof ChaosOptions, Schema>> = {
  scheme: {
    type: "text",
    choices: ["collocation", "galerkin"],
    about: "How the series is found. By default galerkin where only the places of sources are random.",
  },
  degree: {
    type: "integer",
    min: 1,
    max: 1000,
    about: "A fixed total degree. By default the series grows to the tolerance.",
  },
  mostSolves: { type: "integer", min: 3, about: "The most terms, each of which is one solve. By default 400." },
};

const meanProblem = (problem: Posed, sources: readonly RandomSource[]): Posed =>
  modeProblem(
    problem,
    sources,
    problem.random.map(() => 0),
  );

/** Polynomial chaos in uniform and normal inputs, around a deterministic method. */
export function chaos(inner: Method, options: ChaosOptions = {}): Method<ChaosDetails> {
  checkSchema({ type: "record", keys: chaosOptions }, options, ["method"]);
  const { scheme, degree, mostSolves: solves = 400 } = options;
  const sourcesOf = (problem: Posed): RandomSource[] | string =>
    scheme === "collocation" ? "" : randomSourcesOf(problem);
  const forModes = (problem: Posed, sources: readonly RandomSource[]): Method =>
    transport.accepts(meanProblem(problem, sources)) === true ? transport : inner;
  return {
    name: "chaos",
    accepts(problem) {
      const noise = problem.random.find(({ kind }) => kind === "noise");
      if (noise) return { reason: `it does not handle noise (${noise.name})`, remedy: "Use lod or monte-carlo." };
      const sources = sourcesOf(problem);
      if (typeof sources !== "string") return passedOn(forModes(problem, sources), meanProblem(problem, sources));
      return scheme === "galerkin"
        ? { reason: `${sources}, so the Galerkin scheme does not hold` }
        : (thresholdRefusal(problem) ?? acceptsSamples(problem, inner));
    },
    approximations(problem, request) {
      const sources = sourcesOf(problem);
      return typeof sources === "string"
        ? byCollocation(problem, inner, request, { degree, solves })
        : byGalerkin(problem, sources, forModes(problem, sources), request, { degree, solves });
    },
  };
}
