// Point sources at random places in a linear problem. Projection turns each into an ordinary source for each mode.
import {
  apply,
  axes,
  conditionsOf,
  constant,
  constantValue,
  differentiate,
  divide,
  equationOf,
  findNodes,
  isLinear,
  isUnknown,
  multiply,
  node,
  rewrite,
  sourceOf,
  substitute,
  substituteVariables,
  subtract,
  usesVariable,
  variable,
} from "@rbf/core";
import type { Equation, Expression, Opaque, Posed } from "@rbf/core";
import { frameOf, parametersOf, type Parameter } from "../realisation.js";
import { families, orthonormalJet } from "./families.js";
import type { Term } from "./leja.js";

/** One argument of a delta. It is zero where the standard variable of `input` is (coordinate − middle) / width. */
interface Coordinate {
  readonly input: number;
  readonly middle: number;
  readonly width: number;
  /** The slope of the argument by the standard variable. */
  readonly slope: number;
}

export interface RandomSource {
  readonly delta: Expression;
  readonly coordinates: readonly Coordinate[];
}

function coordinateOf(argument: Expression, axis: string, laws: readonly Parameter[]): Coordinate | undefined {
  const input = laws.findIndex(({ name }) => usesVariable(argument, name));
  if (input < 0) return undefined;
  const { name } = laws[input];
  const [middle, width] = frameOf(laws[input]);
  const [byAxis, byInput] = [axis, name].map((by) => constantValue(differentiate(argument, variable(by))));
  const offset = constantValue(substituteVariables(argument, { [axis]: constant(0), [name]: constant(middle) }));
  if (!byAxis || !byInput || offset === undefined) return undefined;
  return { input, middle: -offset / byAxis, width: (-byInput * width) / byAxis, slope: byInput * width };
}

/** The sources at random places, where they are all that is random; otherwise why not. */
export function randomSourcesOf(problem: Posed): RandomSource[] | string {
  const laws = parametersOf(problem);
  const isRandom = (e: Expression): boolean => usesVariable(e, ...laws.map(({ name }) => name));
  const isSource = (e: Expression): boolean => e.kind === "delta" && isRandom(e);
  const stated = problem.equations.map((equation) => equation.stated);
  const deltas = findNodes(stated, isSource);
  if (deltas.length === 0) return "there is no point source at a random place";
  if (
    problem.features.has("nonlinear") ||
    !stated.every((e) => isLinear(e, (part) => isUnknown(part) || isSource(part)))
  )
    return "the problem is not linear in its sources";
  const rest = [
    ...stated.map((e) => substitute(e, (part) => (isSource(part) ? constant(1) : undefined))),
    ...conditionsOf(problem).map((condition) => condition.stated),
    ...problem.initial.map(({ value }) => value),
  ];
  if (rest.some(isRandom)) return "more is random than the places of the sources";
  const sources = deltas.map((delta) => ({
    delta,
    coordinates: delta.args.map((argument, k) => coordinateOf(argument, axes[k], laws)),
  }));
  const inputs = sources.flatMap(({ coordinates }) => coordinates.map((coordinate) => coordinate?.input));
  if (inputs.includes(undefined) || new Set(inputs).size < inputs.length)
    return "each coordinate of a source must be a random name of its own, as in delta(x - a)";
  return sources as RandomSource[];
}

/** A polynomial of a family with its derivatives, as one node: its recurrence would make a deep tree. */
function polynomial(law: Parameter["kind"], degree: number, of: Expression): Expression {
  if (degree === 0) return constant(1);
  const source: Opaque = {
    name: law === "uniform" ? "legendre" : "hermite",
    smooth: true,
    evaluate: (args, orders) => orthonormalJet(families[law], degree, args[0], orders[0])[degree],
  };
  // The ids of users' functions are not negative.
  return node({ kind: "opaque", source, id: -degree, orders: [0] }, [of]);
}

/** E[δ · p(term)]: the density of the place times the polynomial. */
function projected({ coordinates }: RandomSource, laws: readonly Parameter[], term: Term): Expression {
  if (term.some((degree, input) => degree > 0 && !coordinates.some((own) => own.input === input))) return constant(0);
  const factors = coordinates.map(({ input, middle, width, slope }, k) => {
    const { kind } = laws[input];
    const x = variable(axes[k]);
    const standard = divide(subtract(x, constant(middle)), constant(width));
    const value = multiply(
      constant(families[kind].density(0) / Math.abs(slope)),
      polynomial(kind, term[input], standard),
    );
    if (kind === "normal") return multiply(value, apply("exp", multiply(constant(-0.5), standard, standard)));
    const [low, high] = [-1, 1].map((side) => constant(middle + side * Math.abs(width)));
    return apply("if", apply("and", apply("<=", low, x), apply("<=", x, high)), value, constant(0));
  });
  return multiply(...factors);
}

/** The deterministic problem of one mode. All other sources and data go to the mean alone. */
export function modeProblem(problem: Posed, sources: readonly RandomSource[], term: Term): Posed {
  const laws = parametersOf(problem);
  const replaced = (formula: Expression, value: (source: RandomSource) => Expression): Expression =>
    substitute(formula, (e) => {
      const source = sources.find(({ delta }) => delta.key === e.key);
      return source && value(source);
    });
  const isMean = term.every((degree) => degree === 0);
  const change = ({ stated, path }: Equation): Equation => {
    const own = replaced(stated, (source) => projected(source, laws, term));
    if (isMean) return equationOf(own, path);
    const smooth = (e: Expression): Expression =>
      substitute(e, (part) => (part.kind === "delta" ? constant(0) : undefined));
    return equationOf(subtract(smooth(own), sourceOf(smooth(stated))), path);
  };
  const mode = {
    ...problem,
    random: [],
    equations: problem.equations.map(change),
    boundary: problem.boundary.map((rule) => ({ ...rule, conditions: rule.conditions.map(change) })),
    initial: problem.initial.map((entry) => (isMean ? entry : { ...entry, value: constant(0) })),
  };
  return rewrite(mode, (formula) => formula);
}
