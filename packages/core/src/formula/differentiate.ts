import { invalid } from "../errors.js";
import { checkLimit } from "../input/limits.js";
import {
  add,
  apply,
  axes,
  constant,
  divide,
  isZero,
  memoised,
  multiply,
  node,
  substitute,
  subtract,
  variable,
  withArgs,
  type Axis,
  type Derivative,
  type Expression,
} from "./expression.js";
import type { Operation } from "./operations.js";

const square = (e: Expression): Expression => apply("^", e, constant(2));
const negate = (e: Expression): Expression => apply("negate", e);

/** The derivative of an operation by its operand number `by`. */
function partial(e: Expression, name: Operation, by: number): Expression {
  const [a, b] = e.args;
  const one = constant(1);
  const neighbour = (step: number): Expression => apply(name, add(a, constant(step)), b);
  if (by === 0 && (name.startsWith("bessel") || name === "polygamma")) {
    throw invalid(`${name} cannot be differentiated by its order.`, { remedy: "Keep the order constant." });
  }
  switch (name) {
    case "+":
      return one;
    case "-":
      return constant(by === 0 ? 1 : -1);
    case "negate":
      return constant(-1);
    case "*":
      return e.args[1 - by];
    case "/":
      return by === 0 ? divide(one, b) : negate(divide(e, b));
    case "^":
      return by === 0 ? multiply(b, apply("^", a, subtract(b, one))) : multiply(e, apply("log", a));
    case "sin":
      return apply("cos", a);
    case "cos":
      return negate(apply("sin", a));
    case "tan":
      return add(one, square(e));
    case "asin":
    case "acos":
      return divide(constant(name === "asin" ? 1 : -1), apply("sqrt", subtract(one, square(a))));
    case "atan":
      return divide(one, add(one, square(a)));
    case "atan2":
      return divide(by === 0 ? b : negate(a), add(square(a), square(b)));
    case "sinh":
      return apply("cosh", a);
    case "cosh":
      return apply("sinh", a);
    case "tanh":
      return subtract(one, square(e));
    case "exp":
      return e;
    case "log":
      return divide(one, a);
    case "sqrt":
      return divide(constant(0.5), e);
    case "abs":
      return apply("sign", a);
    case "hypot":
      return divide(e.args[by], e);
    case "gamma":
      return multiply(e, apply("polygamma", constant(0), a));
    case "polygamma":
      return neighbour(1);
    case "erf":
    case "erfc":
      return multiply(constant((name === "erf" ? 2 : -2) / Math.sqrt(Math.PI)), apply("exp", negate(square(a))));
    case "besselj":
    case "bessely":
      return multiply(constant(0.5), subtract(neighbour(-1), neighbour(1)));
    case "besseli":
    case "besselk":
      return multiply(constant(name === "besseli" ? 0.5 : -0.5), add(neighbour(-1), neighbour(1)));
    default:
      // Conditions and `sign` are constant between their jumps.
      return constant(0);
  }
}

const raised = (orders: readonly number[], at: number): number[] => orders.map((n, i) => (i === at ? n + 1 : n));

/** Differentiates any number of expressions by one node, and each part that they share only once. */
function differentiator(by: Expression): (e: Expression) => Expression {
  let size = 0;
  const axis = by.kind === "variable" ? (axes as readonly string[]).indexOf(by.name) : -1;
  const chain = (e: Expression, slope: (e: Expression) => Expression, outer: (i: number) => Expression): Expression => {
    // A plain loop takes fewer frames of the stack for each level of a deep formula.
    let sum = constant(0);
    for (let i = 0; i < e.args.length; i++)
      if (!isZero(slope(e.args[i]))) sum = apply("+", sum, multiply(outer(i), slope(e.args[i])));
    return sum;
  };

  return memoised<Expression>((e, slope) => {
    checkLimit("formulaSize", ++size, "The formula, with its derivatives written out,");
    if (e.key === by.key) return constant(1);
    switch (e.kind) {
      case "operation": {
        const [a, b, c] = e.args;
        if (e.name === "if") return apply("if", a, slope(b), slope(c));
        if (e.name === "min") return apply("if", apply("<=", a, b), slope(a), slope(b));
        if (e.name === "max") return apply("if", apply("<=", b, a), slope(a), slope(b));
        return chain(e, slope, (i) => partial(e, e.name, i));
      }
      case "unknown": {
        const along = (i: number): Expression =>
          node({ ...e, derivative: raised(e.derivative, i) as unknown as Derivative }, e.args);
        if (e.args.length > 0) return chain(e, slope, along);
        return axis < 0 ? constant(0) : along(axis);
      }
      case "opaque":
        return chain(e, slope, (i) => node({ ...e, orders: raised(e.orders, i) }, e.args));
      case "integral": {
        // Leibniz's rule.
        const [body, from, to] = e.args;
        const at = (limit: Expression): Expression => substituteVariables(body, { [e.variable]: limit });
        const inner = isZero(slope(body)) ? constant(0) : withArgs(e, [slope(body), from, to]);
        return subtract(add(inner, multiply(at(to), slope(to))), multiply(at(from), slope(from)));
      }
      case "caputo":
      case "delta":
        if (axis < 0 || e.args.every((arg) => isZero(slope(arg)))) return constant(0);
        if (e.kind === "caputo" && axis < 3 && isZero(slope(e.args[1]))) return node(e, [slope(e.args[0]), e.args[1]]);
        throw invalid(`${e.kind}(...) cannot be differentiated by ${axes[axis]}.`);
      case "derivative":
        return slope(expand(e));
      default:
        return constant(0);
    }
  });
}

/**
 * The derivative of an expanded expression. By a coordinate it is the total one, with the unknowns as functions of it.
 * By any other node (an unknown, one of its derivatives, a parameter) it is the partial one.
 */
export const differentiate = (root: Expression, by: Expression): Expression => differentiator(by)(root);

export function substituteVariables(root: Expression, values: Readonly<Record<string, Expression>>): Expression {
  return substitute(root, (e) => (e.kind === "variable" && Object.hasOwn(values, e.name) ? values[e.name] : undefined));
}

/** Carries out every derivative, down to the unknowns. A jump is lost by this: see `switchesOf`. */
export function expand(root: Expression): Expression {
  const along: Partial<Record<Axis, (e: Expression) => Expression>> = {};
  return memoised<Expression>((e, self) =>
    e.kind === "derivative"
      ? (along[e.axis] ??= differentiator(variable(e.axis)))(self(e.args[0]))
      : withArgs(e, e.args.map(self)),
  )(root);
}

/** A mixed derivative by the coordinates. */
export function differentiateBy(root: Expression, derivative: Derivative): Expression {
  let result = root;
  derivative.forEach((order, axis) => {
    for (let k = 0; k < order; k++) result = differentiate(result, variable(axes[axis]));
  });
  return result;
}
