import { checkLimit } from "../input/limits.js";
import { add, apply, axes, derivativeOf, multiply, node, variable, type Axis, type Expression } from "./expression.js";
import type { Operation } from "./operations.js";
import {
  contract,
  describeShape,
  entryCount,
  isScalar,
  mapTensor,
  sameShape,
  shapeOf,
  zipTensors,
  type Tensor,
} from "./tensor.js";

/** What a built-in function may ask of the formula that calls it. */
export interface CallSite {
  readonly dimension: number;
  /** x is the radius of a solid of revolution. */
  readonly isAxial?: boolean;
  fail(reason: string, remedy?: string): never;
  /** Fails unless the problem has that coordinate. */
  requireAxis(axis: Axis): void;
}

interface BuiltIn {
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  build(args: readonly Tensor[], site: CallSite): Tensor;
}

export function scalarAt(site: CallSite, value: Tensor): Expression {
  return isScalar(value) ? value : site.fail(`A scalar is needed here, not ${describeShape(value)}`);
}

function spaceAxes(site: CallSite): Axis[] {
  site.requireAxis("x");
  return axes.slice(0, site.dimension);
}

const gradient = (value: Tensor, site: CallSite): Tensor =>
  mapTensor(value, (e) => spaceAxes(site).map((axis) => derivativeOf(e, axis)));

/** Over the last index: of a matrix, row by row. */
function divergence(value: Tensor, site: CallSite): Tensor {
  const along = spaceAxes(site);
  if (isScalar(value) || shapeOf(value).at(-1) !== along.length) {
    return site.fail(`div needs a vector of ${along.length}, not ${describeShape(value)}`);
  }
  if (!isScalar(value[0]) && site.isAxial)
    site.fail(
      "With axial symmetry, div of a matrix and lap of a vector lack their hoop terms",
      "Write each component.",
    );
  if (!isScalar(value[0])) return value.map((row) => divergence(row, site));
  const plane = add(...along.map((axis, i) => derivativeOf(value[i] as Expression, axis)));
  return site.isAxial ? add(plane, apply("/", value[0], variable("x"))) : plane;
}

export const normalOf = (site: CallSite): Expression[] => spaceAxes(site).map((axis) => variable(`n${axis}`));

function contracted(a: Tensor, b: Tensor, site: CallSite): Tensor {
  checkLimit("formulaSize", (entryCount(a) * entryCount(b)) / (shapeOf(b)[0] ?? 1), "The product");
  return contract(a, b) ?? site.fail(`Cannot multiply ${describeShape(a)} by ${describeShape(b)}`);
}

function branch([condition, a, b]: readonly Tensor[], site: CallSite): Tensor {
  if (!sameShape(a, b)) site.fail(`The branches of if are ${describeShape(a)} and ${describeShape(b)}`);
  return zipTensors(a, b, (yes, no) => apply("if", scalarAt(site, condition), yes, no));
}

const ofScalars = (least: number, most: number, build: (args: Expression[], site: CallSite) => Tensor): BuiltIn => ({
  arity: [least, most],
  build: (args, site) =>
    build(
      args.map((arg) => scalarAt(site, arg)),
      site,
    ),
});

const ofOne: readonly Operation[] = [
  ...(["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"] as const),
  ...(["exp", "log", "sqrt", "abs", "sign", "gamma", "erf", "erfc"] as const),
];
const ofTwo: readonly Operation[] = ["atan2", "besselj", "bessely", "besseli", "besselk"];
const ofMany: readonly Operation[] = ["min", "max", "hypot"];

const named: Readonly<Record<string, BuiltIn>> = {
  ...Object.fromEntries(ofOne.map((name) => [name, ofScalars(1, 1, (args) => apply(name, ...args))])),
  ...Object.fromEntries(ofTwo.map((name) => [name, ofScalars(2, 2, (args) => apply(name, ...args))])),
  ...Object.fromEntries(
    ofMany.map((name) => [name, ofScalars(2, 100, (args) => args.reduce((a, b) => apply(name, a, b)))]),
  ),
  if: { arity: [3, 3], build: branch },
  grad: { arity: [1, 1], build: ([value], site) => gradient(value, site) },
  div: { arity: [1, 1], build: ([value], site) => divergence(value, site) },
  lap: { arity: [1, 1], build: ([value], site) => divergence(gradient(value, site), site) },
  dn: { arity: [1, 1], build: ([value], site) => contracted(gradient(value, site), normalOf(site), site) },
  dot: { arity: [2, 2], build: ([a, b], site) => contracted(a, b, site) },
  caputo: ofScalars(2, 2, (args, site) => {
    site.requireAxis("t");
    return node({ kind: "caputo" }, args);
  }),
  delta: ofScalars(1, 3, (args, site) => {
    if (args.length !== site.dimension)
      site.fail(`delta takes one argument for each of the ${site.dimension} coordinates`);
    return node({ kind: "delta" }, args);
  }),
};

export const builtInNames = (): string[] => [...Object.keys(named), "dx", "dy", "dz", "dt", "dxx", "dyy", "dtt"];

export function builtIn(name: string): BuiltIn | undefined {
  if (Object.hasOwn(named, name)) return named[name];
  if (!/^d[xyzt]{1,8}$/.test(name)) return undefined;
  const along = [...name.slice(1)] as Axis[];
  return {
    arity: [1, 1],
    build([value], site) {
      along.forEach((axis) => site.requireAxis(axis));
      return mapTensor(value, (e) => along.reduceRight(derivativeOf, e));
    },
  };
}

/** An infix or prefix operator. */
export function operate(name: string, [a, b]: readonly Tensor[], site: CallSite): Tensor {
  switch (name) {
    case "negate":
      return mapTensor(a, (e) => apply("negate", e));
    case "not":
      return apply("not", scalarAt(site, a));
    case "+":
    case "-":
      if (!sameShape(a, b)) site.fail(`Cannot combine ${describeShape(a)} and ${describeShape(b)} with ${name}`);
      return zipTensors(a, b, (left, right) => apply(name, left, right));
    case "*":
      if (isScalar(a)) return mapTensor(b, (e) => multiply(a, e));
      if (isScalar(b)) return mapTensor(a, (e) => multiply(e, b));
      if (isScalar(a[0]) && isScalar(b[0])) site.fail("Two vectors cannot be multiplied with *", "Write dot(a, b).");
      return contracted(a, b, site);
    case "/":
      return mapTensor(a, (e) => apply("/", e, scalarAt(site, b)));
    case ">":
    case ">=":
      return operate(name.replace(">", "<"), [b, a], site);
    case "!=":
      return operate("not", [operate("==", [a, b], site)], site);
    default:
      return apply(name as Operation, scalarAt(site, a), scalarAt(site, b));
  }
}
