import { differentiate, expand } from "./differentiate.js";
import {
  add,
  apply,
  axes,
  constant,
  constantValue,
  findNodes,
  hasNode,
  hasUnknown,
  isOperation,
  isUnknown,
  isZero,
  memoised,
  multiply,
  spaceOrder,
  substitute,
  subtract,
  type Expression,
  type Unknown,
} from "./expression.js";

/** One unknown or one of its derivatives, with the partial derivative of a formula by it. */
export interface Term {
  readonly unknown: Unknown;
  readonly coefficient: Expression;
}

/** The Jacobian of an expanded formula. Where the formula is linear, these are its coefficients. */
export function termsOf(formula: Expression): Term[] {
  return findNodes(formula, isUnknown)
    .map((unknown) => ({ unknown, coefficient: differentiate(formula, unknown) }))
    .filter(({ coefficient }) => !isZero(coefficient));
}

/** Whether a formula is affine in the nodes that pass `test`, by its structure. */
export function isLinear(formula: Expression, test: (e: Expression) => boolean = isUnknown): boolean {
  // 0 is free of them, 1 affine, and 2 or more anything else.
  const degree = memoised<number>((e, self) => {
    const inner = e.args.map(self);
    const most = Math.max(0, ...inner);
    if (test(e)) return most > 0 ? 2 : 1;
    if (most === 0) return 0;
    if (isOperation(e, "*")) return inner[0] + inner[1];
    if (isOperation(e, "+") || isOperation(e, "-") || isOperation(e, "negate") || e.kind === "derivative") return most;
    if (isOperation(e, "if")) return inner[0] > 0 ? 2 : most;
    const linearInFirst = isOperation(e, "/") || e.kind === "integral" || e.kind === "caputo";
    return linearInFirst && inner.slice(1).every((d) => d === 0) ? most : 2;
  });
  return degree(formula) <= 1;
}

/** What is left of a formula when every unknown is zero: for a linear one, its source. */
export function sourceOf(formula: Expression): Expression {
  return substitute(formula, (e) => (isUnknown(e) ? constant(0) : undefined));
}

/** The highest order of a derivative in space, of one unknown or of any. */
export function orderOf(formula: Expression, name?: string): number {
  const leaves = findNodes(formula, isUnknown).filter((leaf) => name === undefined || leaf.name === name);
  return Math.max(0, ...leaves.map((leaf) => spaceOrder(leaf.derivative)));
}

export const variesInSpace = (formula: Expression): boolean =>
  hasNode(formula, (e) => isUnknown(e) || (e.kind === "variable" && /^[xyz]$/.test(e.name)));

/** formula = div(flux) + rest. All parts are expanded. */
export interface DivergenceForm {
  readonly flux: readonly Expression[];
  readonly rest: Expression;
}

/**
 * Reads the divergence form from an equation as it was stated. Factors that are the same everywhere move into the
 * flux; a derivative under any other factor stays in `rest`.
 */
export function divergenceForm(stated: Expression, dimension: number): DivergenceForm {
  const split = memoised<Expression[]>((e, self) => {
    const zeros = Array.from({ length: dimension }, () => constant(0));
    const [a, b] = e.args;
    if (e.kind === "derivative" && e.axis !== "t") {
      return [...zeros.map((zero, i) => (axes[i] === e.axis ? a : zero)), constant(0)];
    }
    if (isOperation(e, "+")) return self(a).map((part, i) => add(part, self(b)[i]));
    if (isOperation(e, "-")) return self(a).map((part, i) => subtract(part, self(b)[i]));
    if (isOperation(e, "negate")) return self(a).map((part) => apply("negate", part));
    if (isOperation(e, "*") && !variesInSpace(a)) return self(b).map((part) => multiply(a, part));
    if (isOperation(e, "*") && !variesInSpace(b)) return self(a).map((part) => multiply(part, b));
    if (isOperation(e, "/") && !variesInSpace(b)) return self(a).map((part) => apply("/", part, b));
    return [...zeros, e];
  });
  const parts = split(stated).map(expand);
  return { flux: parts.slice(0, dimension), rest: parts[dimension] };
}

/** A place where a formula changes from one smooth form to another. */
export interface Switch {
  /** The comparison, `inside`, `sign`, `abs`, `min` or `max`. */
  readonly node: Expression;
  /** Negative on one side of the switch and positive on the other. Absent for `inside`. */
  readonly level: Expression | undefined;
  /** Whether the value jumps there, and not only the slope. */
  readonly jumps: boolean;
  /** The most derivatives that are taken across it. */
  readonly differentiated: number;
  /** Whether it moves, with time or with the solution. */
  readonly moves: boolean;
  /** False for a kink that only shapes a test, as that of |x| < 1 does. */
  readonly isFelt: boolean;
}

/** For a comparison, `sign`, `abs`, `min` or `max`: the formula at whose zeros it switches. */
export function levelOf(e: Expression): Expression | undefined {
  if (e.kind !== "operation") return undefined;
  if (["<", "<=", "min", "max"].includes(e.name)) return expand(subtract(e.args[0], e.args[1]));
  return e.name === "abs" || e.name === "sign" ? expand(e.args[0]) : undefined;
}

/** The values of `input` at which a formula takes each of `values`. They are undefined unless it is linear in that alone. */
export function whereLevelIs(level: Expression, input: Expression, values: readonly number[]): (number | undefined)[] {
  const isInput = (e: Expression): boolean => e.key === input.key;
  const slope = isLinear(level, isInput) ? constantValue(differentiate(level, input)) : undefined;
  const offset = constantValue(substitute(level, (e) => (isInput(e) ? constant(0) : undefined)));
  return values.map((value) => (slope && offset !== undefined ? (value - offset) / slope : undefined));
}

/** The switches in stated formulas that depend on the place or on the solution. */
export function switchesOf(stated: readonly Expression[]): Switch[] {
  const depths = new Map<string, { e: Expression; depth: number }>();
  const visit = (e: Expression, depth: number): void => {
    if ((depths.get(e.key)?.depth ?? -1) >= depth) return;
    depths.set(e.key, { e, depth });
    for (const arg of e.args) visit(arg, e.kind === "derivative" ? depth + 1 : depth);
  };
  for (const formula of stated) visit(formula, 0);

  const isTest = (e: Expression): boolean => isOperation(e, "<") || isOperation(e, "<=") || isOperation(e, "sign");
  const untested = new Set<string>();
  findNodes(stated, (e) => untested.add(e.key) && isTest(e), false);

  return [...depths.values()].flatMap(({ e, depth }) => {
    const level = levelOf(e);
    if (e.kind !== "inside" && !(level && variesInSpace(level))) return [];
    const jumps = !["abs", "min", "max"].some((name) => e.kind === "operation" && e.name === name);
    const moves = hasUnknown(e) || hasNode(e, (part) => part.kind === "variable" && !/^[xyz]$/.test(part.name));
    return [{ node: e, level, jumps, differentiated: depth, moves, isFelt: jumps || untested.has(e.key) }];
  });
}

/** Whether carrying out the derivatives would drop a delta function at this switch. */
export const isLostByExpanding = ({ jumps, differentiated }: Switch): boolean => differentiated >= (jumps ? 1 : 2);

/** The side of a switch, or of the kink whose derivative it came from. */
function sideOf(e: Expression, below: ReadonlyMap<string, boolean>): boolean | undefined {
  const [a, b] = e.args;
  const own = below.get(e.key);
  if (own !== undefined || below.size === 0) return own;
  if (isOperation(e, "sign")) return below.get(apply("abs", a).key);
  if (!isOperation(e, "<=")) return undefined;
  const ofMax = below.get(apply("max", b, a).key);
  return ofMax === undefined ? below.get(apply("min", a, b).key) : !ofMax;
}

/** A formula as it is on one side of each switch. `below` is true inside a region, or where the level is negative. */
export function resolveSwitches(formula: Expression, below: ReadonlyMap<string, boolean>): Expression {
  return substitute(formula, (e) => {
    const isBelow = sideOf(e, below);
    if (isBelow === undefined) return undefined;
    const operand = (i: number): Expression => resolveSwitches(e.args[i], below);
    if (isOperation(e, "sign")) return constant(isBelow ? -1 : 1);
    if (isOperation(e, "abs")) return isBelow ? apply("negate", operand(0)) : operand(0);
    if (isOperation(e, "min") || isOperation(e, "max")) return operand(isBelow === isOperation(e, "min") ? 0 : 1);
    return constant(Number(isBelow));
  });
}
