import {
  add,
  apply,
  constant,
  constantValue,
  differentiate,
  divide,
  isZero,
  multiply,
  substitute,
  subtract,
  variable,
  type Expression,
} from "@rbf/core";

/** An input of a formula that moves along a curve, as input + Σ coefficients[k − 1] σᵏ. */
export interface TaylorInput {
  readonly input: Expression;
  readonly coefficients: readonly Expression[];
}

/** The partial derivative of a node by one of its operands. */
function partial(e: Expression, by: number): Expression {
  const slot = variable("operand");
  // The key only has to differ from those of the operands while the derivative is taken.
  const opened = { ...e, key: "opened", args: e.args.map((arg, i) => (i === by ? slot : arg)) };
  return substitute(differentiate(opened, slot), (part) =>
    part.key === opened.key ? e : part.key === slot.key ? e.args[by] : undefined,
  );
}

/**
 * Taylor arithmetic on formulas. It gives the coefficient of σᵏ in any formula of the moving inputs, itself as a
 * formula, so that zeros fold away and `compile` shares what the coefficients have in common. The size of
 * coefficient k grows as k², where repeated differentiation grows exponentially.
 */
export function taylorArithmetic(inputs: readonly TaylorInput[]): (formula: Expression, k: number) => Expression {
  const moving = new Map(inputs.map(({ input, coefficients }) => [input.key, coefficients]));
  const known = new Map<string, Expression>();
  const sum = (from: number, to: number, term: (j: number) => Expression): Expression =>
    add(...Array.from({ length: to - from + 1 }, (_, i) => term(from + i)));

  function coefficient(e: Expression, k: number): Expression {
    if (k === 0) return e;
    const key = `${e.key}${k}`;
    const found = known.get(key) ?? work(e, k);
    known.set(key, found);
    return found;
  }

  function work(e: Expression, k: number): Expression {
    const given = moving.get(e.key);
    if (given) return given[k - 1] ?? constant(0);
    if (e.kind !== "operation" && e.kind !== "opaque") return constant(0);
    const [a, b, c] = e.args;
    const product = (p: Expression, q: Expression, from = 0): Expression =>
      sum(from, k, (j) => multiply(coefficient(p, j), coefficient(q, k - j)));
    const name = e.kind === "operation" ? e.name : undefined;
    if (name === "+" || name === "-") return apply(name, coefficient(a, k), coefficient(b, k));
    if (name === "*") return product(a, b);
    if (name === "^" && constantValue(b) === 2) return product(a, a);
    if (name === "/") return divide(subtract(coefficient(a, k), product(b, e, 1)), b);
    if (name === "if") return apply("if", a, coefficient(b, k), coefficient(c, k));
    // The chain rule w′ = Σ (∂w/∂a) a′, term by term.
    return add(
      ...e.args.map((arg, i) =>
        sum(1, k, (j) => {
          const rate = coefficient(arg, j);
          return isZero(rate) ? rate : multiply(constant(j / k), rate, coefficient(partial(e, i), k - j));
        }),
      ),
    );
  }
  return coefficient;
}
