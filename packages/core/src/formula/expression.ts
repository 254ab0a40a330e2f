import type { Domain } from "../domain.js";
import { checkLimit } from "../input/limits.js";
import { operations, type Operation } from "./operations.js";

/** How often a function is differentiated by x, y, z and t. */
export type Derivative = readonly [x: number, y: number, z: number, t: number];

export const axes = ["x", "y", "z", "t"] as const;
export type Axis = (typeof axes)[number];
export const noDerivative: Derivative = [0, 0, 0, 0];

/** The derivative of one order along one axis. Axis 3 is time. */
export function alongAxis(axis: number, order = 1): Derivative {
  const orderAlong = (k: number): number => (k === axis ? order : 0);
  return [orderAlong(0), orderAlong(1), orderAlong(2), orderAlong(3)];
}

/** A function that formulas cannot look into: JavaScript code, or measured data. */
export interface Opaque {
  readonly name: string;
  /** The value, or a derivative with one order for each argument. */
  evaluate(args: Float64Array, orders: readonly number[]): number;
  /** Values of its only argument at which it or its slope jumps. */
  readonly breakpoints?: readonly number[];
  /** It is known to have no jump, so it need not be searched for one. */
  readonly smooth?: boolean;
}

/** What a node is, apart from its operands. */
type Head =
  | { readonly kind: "number"; readonly value: number }
  /** A coordinate, a component of the normal, an eigenvalue, a random name or a variable of integration. */
  | { readonly kind: "variable"; readonly name: string }
  /** With operands, the unknown is read at those coordinates and not here and now. */
  | { readonly kind: "unknown"; readonly name: string; readonly derivative: Derivative }
  | { readonly kind: "operation"; readonly name: Operation }
  /** A derivative not yet carried out, which keeps the divergence form of an equation. */
  | { readonly kind: "derivative"; readonly axis: Axis }
  | { readonly kind: "opaque"; readonly source: Opaque; readonly id: number; readonly orders: readonly number[] }
  /** 1 in a region and 0 elsewhere. The operands are the coordinates. */
  | { readonly kind: "inside"; readonly name: string; readonly region: Domain }
  /** Operands: integrand, lower limit, upper limit. */
  | { readonly kind: "integral"; readonly variable: string }
  /** `caputo` has the operands function and order; `delta` has one for each coordinate. */
  | { readonly kind: "caputo" | "delta" }
  | { readonly kind: "total" | "peak"; readonly over: string | undefined };

/** An immutable scalar formula. Equal trees have equal keys, so common parts are worked on once. */
export type Expression = Head & {
  readonly args: readonly Expression[];
  readonly key: string;
  /** The most operations between it and a leaf. */
  readonly depth: number;
};
export type Unknown = Expression & { kind: "unknown" };

/** A 96-bit digest: keys stay short however large the tree grows. */
function digest(text: string): string {
  let [a, b, c] = [0x243f6a88, 0x13198a2e, 0x299f31d0];
  for (let i = 0; i < text.length + 3; i++) {
    const code = i < text.length ? text.charCodeAt(i) : text.length;
    a = Math.imul(a ^ code ^ (a >>> 15), 0x9e3779b1) + c;
    b = Math.imul(b ^ code ^ (b >>> 13), 0x85ebca6b) + a;
    c = Math.imul(c ^ code ^ (c >>> 16), 0xc2b2ae35) + b;
  }
  return String.fromCharCode(a, a >>> 16, b, b >>> 16, c, c >>> 16);
}

function labelOf(head: Head): string {
  switch (head.kind) {
    case "number":
      return String(head.value);
    case "unknown":
      return `${head.name} ${head.derivative.join()}`;
    case "derivative":
      return head.axis;
    case "opaque":
      return `${head.source.name} ${head.id} ${head.orders.join()}`;
    case "integral":
      return head.variable;
    case "total":
    case "peak":
      return head.over ?? "";
    default:
      return "name" in head ? head.name : "";
  }
}

/** A node exactly as given, with no simplification. */
export function node<H extends Head>(head: H, args: readonly Expression[] = []): Expression & H {
  const key = digest(`${head.kind}:${labelOf(head)}:${args.map((arg) => arg.key).join("")}`);
  const depth = args.reduce((most, arg) => Math.max(most, arg.depth + 1), 0);
  checkLimit("formulaDepth", depth, "The formula, with its definitions and derivatives written out,", {
    remedy: "Group a long sum or product in parentheses.",
  });
  return { ...head, args, key, depth } as Expression & H;
}

export const constant = (value: number): Expression => node({ kind: "number", value });
export const variable = (name: string): Expression => node({ kind: "variable", name });
export const unknown = (name: string, derivative: Derivative = noDerivative): Unknown =>
  node({ kind: "unknown", name, derivative });

/** The number that an expression is, if it is one. */
export const constantValue = (e: Expression): number | undefined => (e.kind === "number" ? e.value : undefined);
export const isZero = (e: Expression): boolean => constantValue(e) === 0;
export const isOperation = (e: Expression, name: Operation): boolean => e.kind === "operation" && e.name === name;

function simplified(name: Operation, [a, b, c]: readonly Expression[]): Expression | undefined {
  const left = constantValue(a);
  const right = b && constantValue(b);
  switch (name) {
    case "+":
      if (left === 0 || right === 0) return left === 0 ? b : a;
      return isOperation(b, "negate") ? apply("-", a, b.args[0]) : undefined;
    case "-":
      if (a.key === b.key) return constant(0);
      return right === 0 ? a : left === 0 ? apply("negate", b) : undefined;
    case "*":
      if (right !== undefined) return apply("*", b, a);
      if (left === 0 || left === 1) return left === 0 ? a : b;
      if (left === undefined) return undefined;
      if (isOperation(b, "negate")) return apply("*", constant(-left), b.args[0]);
      if (isOperation(b, "*") && b.args[0].kind === "number") return apply("*", apply("*", a, b.args[0]), b.args[1]);
      return left === -1 ? apply("negate", b) : undefined;
    case "/":
      return left === 0 || right === 1 ? a : undefined;
    case "^":
      return right === 0 ? constant(1) : right === 1 ? a : undefined;
    case "negate":
      return isOperation(a, "negate") ? a.args[0] : undefined;
    case "sqrt":
      // As abs, the kink can be found.
      return isOperation(a, "^") && constantValue(a.args[1]) === 2 ? apply("abs", a.args[0]) : undefined;
    case "and":
      return left === 0 || right === 0 ? constant(0) : undefined;
    case "or":
      return left || right ? constant(1) : undefined;
    case "if":
      return left === 0 ? c : left || b.key === c.key ? b : undefined;
    default:
      return undefined;
  }
}

/** An operation on expressions, with constants folded and zeros and ones dropped. */
export function apply(name: Operation, ...args: Expression[]): Expression {
  const values = args.map(constantValue);
  if (!values.includes(undefined)) {
    return constant((operations[name] as (...operands: number[]) => number)(...(values as number[])));
  }
  return simplified(name, args) ?? node({ kind: "operation", name }, args);
}

/** A long sum is taken in halves, which keeps it shallow. */
export function add(...terms: Expression[]): Expression {
  if (terms.length <= 100) return terms.reduce((a, b) => apply("+", a, b), constant(0));
  const half = terms.length >> 1;
  return apply("+", add(...terms.slice(0, half)), add(...terms.slice(half)));
}

export const multiply = (...factors: Expression[]): Expression => factors.reduce((a, b) => apply("*", a, b));
export const subtract = (a: Expression, b: Expression): Expression => apply("-", a, b);
export const divide = (a: Expression, b: Expression): Expression => apply("/", a, b);

export function derivativeOf(e: Expression, axis: Axis): Expression {
  return e.kind === "number" ? constant(0) : node({ kind: "derivative", axis }, [e]);
}

/** The same node on other operands. */
export function withArgs(e: Expression, args: readonly Expression[]): Expression {
  if (args.every((arg, i) => arg === e.args[i])) return e;
  if (e.kind === "derivative") return derivativeOf(args[0], e.axis);
  return e.kind === "operation" ? apply(e.name, ...args) : node(e, args);
}

/** A function over trees that visits each distinct node once. */
export function memoised<T>(visit: (e: Expression, self: (e: Expression) => T) => T): (e: Expression) => T {
  const seen = new Map<string, T>();
  const self = (e: Expression): T => {
    if (!seen.has(e.key)) seen.set(e.key, visit(e, self));
    return seen.get(e.key) as T;
  };
  return self;
}

/** Replaces, from the top down, each node for which `replacement` gives something. */
export function substitute(root: Expression, replacement: (e: Expression) => Expression | undefined): Expression {
  return memoised<Expression>((e, self) => replacement(e) ?? withArgs(e, e.args.map(self)))(root);
}

/** The distinct nodes that pass `test`, outer ones first. With `nested` false it does not look inside a match. */
export function findNodes<T extends Expression>(
  roots: Expression | readonly Expression[],
  test: ((e: Expression) => e is T) | ((e: Expression) => boolean),
  nested = true,
): T[] {
  const found: T[] = [];
  const visit = memoised<undefined>((e, self) => {
    const matches = test(e);
    if (matches) found.push(e as T);
    if (nested || !matches) e.args.forEach(self);
  });
  [roots].flat().forEach(visit);
  return found;
}

export const hasNode = (root: Expression, test: (e: Expression) => boolean): boolean =>
  memoised<boolean>((e, self) => test(e) || e.args.some(self))(root);
export const isUnknown = (e: Expression): e is Unknown => e.kind === "unknown";
export const hasUnknown = (e: Expression): boolean => hasNode(e, isUnknown);
export const usesVariable = (root: Expression, ...names: readonly string[]): boolean =>
  hasNode(root, (e) => e.kind === "variable" && names.includes(e.name));
export const spaceOrder = (derivative: Derivative): number => derivative[0] + derivative[1] + derivative[2];
