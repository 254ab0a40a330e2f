import { isDomain, type Domain } from "../domain.js";
import { invalid, underPath, type Path } from "../errors.js";
import { expand } from "../formula/differentiate.js";
import { findNodes, isUnknown, usesVariable, type Expression } from "../formula/expression.js";
import { Scope, type Formula } from "../formula/scope.js";
import { checkLimit } from "../input/limits.js";
import { checkSchema, isRecord } from "../input/schema.js";
import { axisRules, markAxis } from "./axial.js";
import { checkBoundary, markBoundary, readBoundary } from "./boundary.js";
import {
  formatVersion,
  problemSchema,
  type DomainSource,
  type ProblemDescription,
  type RandomDescription,
} from "./description.js";
import { elasticityPreset } from "./elasticity.js";
import { checkNoNormal, entries, equationOf, manufacture, readAssignments, readEquations } from "./equations.js";
import { conditionsOf, featuresOf } from "./features.js";
import { floatingBodyWarnings } from "./floating-bodies.js";
import { flowPreset } from "./flow.js";
import { checkName, eigenvalueName, namesOf } from "./names.js";
import { platePreset } from "./plate.js";
import { checkStart, readSideConditions } from "./time.js";
import type { Assignment, BoundaryRule, Equation, Output, Posed, Problem, RandomInput } from "./types.js";

function readDomain(source: DomainSource, constants: Scope, path: Path): Domain {
  const domain: unknown = typeof source === "function" ? source(constants) : source;
  if (isDomain(domain)) return domain;
  throw invalid("This is not a domain.", {
    path,
    remedy: "Build one with @rbf/geometry, such as rectangle({ from, to }).",
  });
}

function readRegions(
  { regions = {} }: ProblemDescription,
  domain: Domain | undefined,
  constants: Scope,
): Map<string, Domain> {
  return new Map(
    Object.entries(regions).map(([name, source]) => {
      const path = ["regions", name];
      checkName(name, path);
      const region = readDomain(source, constants, path);
      if (region.dimension !== domain?.dimension)
        throw invalid("A region must have the dimension of the domain.", { path });
      if (!underPath(path, () => domain.within(region)))
        throw invalid(`The region "${name}" lies outside the domain.`, { path });
      return [name, region];
    }),
  );
}

function readTime({ time }: ProblemDescription, constants: Scope): Posed["time"] {
  if (!time) return undefined;
  const [start, end] = time.map((value, i) => constants.number(value, ["time", i]));
  if (end <= start)
    throw invalid(`The time must end after it starts, but runs from ${start} to ${end}.`, { path: ["time"] });
  return [start, end];
}

function readEigen(description: ProblemDescription, constants: Scope): Posed["eigen"] {
  const name = eigenvalueName(description);
  if (name === undefined) return undefined;
  if (description.time) throw invalid("An eigenvalue problem has no time.", { path: ["eigen"] });
  const count = constants.number(description.eigen?.count ?? 6, ["eigen", "count"]);
  checkSchema({ type: "integer", min: 1 }, count, ["eigen", "count"]);
  checkLimit("eigenvalues", count, String(count), { path: ["eigen", "count"] });
  return { name, count, near: constants.number(description.eigen?.near ?? 0, ["eigen", "near"]) };
}

function readRandom(name: string, law: RandomDescription, scope: Scope): RandomInput {
  const path = ["random", name];
  if (Object.keys(law).length !== 1) throw invalid("Give one of uniform, normal and noise.", { path });
  if ("noise" in law) {
    return { name, kind: "noise", covariance: expand(scope.scalar(law.noise, [...path, "noise"], ["x2", "y2", "z2"])) };
  }
  const [a, b] = ("uniform" in law ? law.uniform : law.normal).map((value) => scope.number(value, path));
  if ("uniform" in law ? b <= a : b <= 0) throw invalid("The distribution must have a positive width.", { path });
  return "uniform" in law ? { name, kind: "uniform", from: a, to: b } : { name, kind: "normal", mean: a, deviation: b };
}

function checkEquations(equations: readonly Equation[], unknowns: readonly string[]): void {
  if (equations.length === 0) throw invalid('The key "equation" is missing.', { path: [] });
  for (const { stated, path } of equations) checkNoNormal(stated, path);
  const path = equations[equations.length - 1].path.slice(0, 1);
  if (equations.length !== unknowns.length) {
    throw invalid(
      `There must be one equation for each unknown (${unknowns.join(", ")}), but there are ${equations.length}.`,
      { path },
    );
  }
  const leaves = findNodes(
    equations.map(({ stated }) => stated),
    isUnknown,
  );
  const idle = unknowns.find((name) => !leaves.some((leaf) => leaf.name === name));
  if (idle) throw invalid(`The unknown "${idle}" is in no equation.`, { path });
}

function readOutput(name: string, formula: Expression, unknowns: readonly string[]): Output {
  if (unknowns.includes(name) || /^[xyzt]$/.test(name)) {
    throw invalid(`"${name}" is already a column of the results.`, {
      path: ["outputs", name],
      remedy: "Give the output another name.",
    });
  }
  if (formula.kind === "peak") return { name, kind: "peak", formula };
  const outer = findNodes(formula, (e) => ["total", "peak", "unknown", "variable"].includes(e.kind), false);
  const isGathered = (e: Expression): boolean => e.kind === "total" || e.kind === "peak";
  const varies = outer.some((e) => isUnknown(e) || (e.kind === "variable" && /^n?[xyz]$/.test(e.name)));
  return { name, kind: outer.some(isGathered) && !varies ? "total" : "pointwise", formula };
}

function readMethod({ method }: ProblemDescription): Problem["method"] {
  if (method === undefined) return undefined;
  const { name, ...options } = typeof method === "string" ? { name: method } : method;
  if (typeof name !== "string") throw invalid('The key "name" is missing.', { path: ["method"] });
  return { name, options };
}

function manufacturer(
  description: ProblemDescription,
  exact: readonly Assignment[],
  unknowns: readonly string[],
): (e: Equation) => Equation {
  if (!description.manufactured) return (equation) => equation;
  const missing = unknowns.find((name) => !exact.some(({ unknown }) => unknown === name));
  if (missing)
    throw invalid(`A manufactured problem needs "${missing} = ..." under exact.`, { path: ["manufactured"] });
  return (equation) => manufacture(equation, exact);
}

/** Checks a description and makes it a value that any method can read. */
export function problem(description: ProblemDescription): Problem {
  if (isRecord(description) && typeof description.version === "number" && description.version > formatVersion) {
    throw invalid(`This release reads format ${formatVersion}, not ${description.version}.`, {
      path: ["version"],
      remedy: "Update rbf.",
    });
  }
  checkSchema(problemSchema, description);
  if (!description.domain && !description.time)
    throw invalid("A problem needs a domain, a time, or both.", { path: [] });
  const needsDomain = (["boundary", "parts", "regions", "physics"] as const).find((key) => description[key]);
  if (!description.domain && needsDomain) throw invalid(`"${needsDomain}" needs a domain.`, { path: [needsDomain] });

  const constants = new Scope(namesOf(description));
  const shape = markAxis(description.domain && readDomain(description.domain, constants, ["domain"]), description);
  const { symmetry } = description;
  const time = readTime(description, constants);
  const regions = readRegions(description, shape, constants);
  const { elasticity, flow, plate } = description.physics ?? {};
  if (Object.keys(description.physics ?? {}).length > 1) throw invalid("Give one preset.", { path: ["physics"] });
  const preset = plate
    ? platePreset(plate, shape, description)
    : flow
      ? flowPreset(flow, shape, time)
      : elasticity && elasticityPreset(elasticity, shape?.dimension ?? 0, symmetry);
  const names = namesOf(description, preset);
  const { unknowns } = names;
  const domain = shape && markBoundary(shape, new Scope({ ...names, domain: shape, time, regions }), description);
  const scope = new Scope({ ...names, domain, time, regions, symmetry });
  const read = (formula: Formula, path: Path = []): Expression => {
    const stated = scope.scalar(formula, path);
    return underPath(path, () => expand(stated));
  };

  const physics = preset?.physics(scope);
  const implied = preset?.implied ?? ((given: Assignment[]) => given);
  const exact = implied(readAssignments(scope, description.exact, "exact"));
  const complete = manufacturer(description, exact, unknowns);
  const written = [
    ...(preset?.equations.map((text) => ({ text, path: preset.path })) ?? []),
    ...entries(description.equation, ["equation"]),
  ].flatMap(({ text, path }) => readEquations(scope, text, path));
  checkEquations(written, unknowns);
  const rules = domain
    ? [
        ...axisRules(domain, written, unknowns),
        ...readBoundary(domain, scope, description.boundary, preset?.conditions ?? new Map()),
      ]
    : [];
  const warnings = domain ? checkBoundary(domain, rules, written) : [];

  const posed = {
    domain,
    symmetry,
    time,
    coordinates: scope.coordinates,
    unknowns,
    equations: written.map(complete),
    boundary: [...rules, ...readSideConditions(scope, description)].map(
      (rule): BoundaryRule => ({
        ...rule,
        conditions: rule.conditions.map(complete),
      }),
    ),
    initial: implied(readAssignments(scope, description.initial, "initial", true)),
    history: readAssignments(scope, description.history, "history"),
    guess: implied(readAssignments(scope, description.guess, "guess")),
    eigen: readEigen(description, constants),
    random: Object.entries(description.random ?? {}).map(([name, law]) => readRandom(name, law, scope)),
    regions,
    physics,
  };
  if (preset?.restate) posed.boundary = preset.restate(posed);
  checkStart(posed);
  const { eigen } = posed;
  if (
    eigen &&
    ![...posed.equations, ...conditionsOf(posed)].some(({ residual }) => usesVariable(residual, eigen.name))
  ) {
    throw invalid(`The eigenvalue "${eigen.name}" is in no equation or condition.`, { path: ["eigen"] });
  }
  const outputs = Object.entries(description.outputs ?? {})
    .filter(([name, formula]) => !(preset?.unknowns.includes(name) && formula === name))
    .map(([name, formula]) => readOutput(name, read(formula, ["outputs", name]), unknowns));
  scope.checkUnused(constants);
  const title = description.title?.toString();
  return {
    tag: "rbf.problem",
    ...posed,
    features: featuresOf(posed),
    title,
    exact,
    outputs,
    method: readMethod(description),
    warnings: [...warnings, ...floatingBodyWarnings(posed)],
    read,
  };
}

export function isProblem(value: unknown): value is Problem {
  return isRecord(value) && value.tag === "rbf.problem";
}

// prettier-ignore
const posedKeys = [
  "domain", "symmetry", "time", "coordinates", "unknowns", "equations", "boundary", "initial", "history", "guess", "eigen",
  "random", "regions", "physics", "features",
] as const;

/** What a method may see of a problem. */
export const pose = (whole: Posed): Posed =>
  Object.fromEntries(posedKeys.map((key) => [key, whole[key]])) as Pick<Posed, (typeof posedKeys)[number]>;

/** The problem with every stated formula changed, as when a sample takes the place of a random name. */
export function rewrite(given: Posed, change: (formula: Expression) => Expression): Posed {
  const equation = ({ stated, path }: Equation): Equation => equationOf(change(stated), path);
  const assignment = (entry: Assignment): Assignment => ({ ...entry, value: change(entry.value) });
  const { physics } = given;
  const posed = {
    ...pose(given),
    equations: given.equations.map(equation),
    boundary: given.boundary.map((rule) => ({ ...rule, conditions: rule.conditions.map(equation) })),
    initial: given.initial.map(assignment),
    history: given.history.map(assignment),
    guess: given.guess.map(assignment),
    physics: physics && {
      ...physics,
      quantities: Object.fromEntries(Object.entries(physics.quantities).map(([name, value]) => [name, change(value)])),
    },
  };
  return { ...posed, features: featuresOf(posed) };
}
