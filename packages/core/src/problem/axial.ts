// Axial symmetry: the domain is turned about the line x = 0.
import type { Domain } from "../domain.js";
import { invalid } from "../errors.js";
import { orderOf, termsOf } from "../formula/classify.js";
import { evaluateColumns } from "../formula/compile.js";
import { differentiate, differentiateBy, substituteVariables } from "../formula/differentiate.js";
import { apply, constant, constantValue, divide, isOperation, isUnknown, isZero } from "../formula/expression.js";
import { memoised, multiply, substitute, unknown, variable, withArgs, type Expression } from "../formula/expression.js";
import { gamma } from "../special/gamma.js";
import type { ProblemDescription } from "./description.js";
import { equationOf } from "./equations.js";
import type { BoundaryRule, Equation, Posed } from "./types.js";

const axisName = "where x = 0, on the axis";
const path = ["symmetry"];
export const isAxis = (names: readonly string[]): boolean => names.includes(axisName);
const isRadius = (e: Expression): boolean => e.kind === "variable" && e.name === "x";

/** Checks that a domain can be turned, and names its stretches on the axis. */
export function markAxis(domain: Domain | undefined, { symmetry, physics }: ProblemDescription): Domain | undefined {
  if (!symmetry) return domain;
  if (domain?.dimension !== 2) throw invalid("Axial symmetry needs a 2D domain, with x as the radius.", { path });
  if (physics && !physics.elasticity) throw invalid("Of the presets, only elasticity has an axial form.", { path });
  const tolerance = 1e-9 * domain.size;
  // The bounds of a cut shape may be loose, so its boundary decides.
  const { points } = domain.boundaryQuadrature(() => domain.size / 100);
  const least = points.reduce((low, value, i) => (i % 2 === 0 ? Math.min(low, value) : low), 0);
  if (least < -tolerance) {
    throw invalid(`The domain crosses the axis x = 0: it reaches x = ${Number(least.toPrecision(3))}.`, {
      path: ["domain"],
      remedy: "With axial symmetry x is the radius. Draw only the half with x >= 0.",
    });
  }
  return domain.marked([{ name: axisName, test: (point, normal) => point[0] <= tolerance && normal[0] < -0.999 }]);
}

/** An unknown whose equation holds u/x², as a radial displacement's does, is zero on the axis. Any other is level there. */
export function axisRules(domain: Domain, equations: readonly Equation[], unknowns: readonly string[]): BoundaryRule[] {
  const piece = domain.pieces.find(({ names }) => isAxis(names));
  if (!piece) return [];
  const radius = 1e-7 * domain.size;
  const terms = equations.map(({ residual }) => termsOf(residual));
  const conditions = unknowns.flatMap((name) => {
    const coefficient = (own: (typeof terms)[number], order: number): Expression | undefined =>
      own.find((term) => term.unknown.key === unknown(name, [order, 0, 0, 0]).key)?.coefficient;
    const own = terms.find((candidate) => coefficient(candidate, 2));
    if (!own) return [];
    const [[plain], [second]] = evaluateColumns(
      [0, 2].map((order) => coefficient(own, order) ?? constant(0)),
      1,
      (input) => (isRadius(input) ? radius : input.key === variable("y").key ? piece.middle[1] : 1),
    );
    const vanishes = Math.abs(plain) * radius ** 2 > 1e-3 * Math.abs(second);
    return equationOf(unknown(name, [vanishes ? 0 : 1, 0, 0, 0]), path);
  });
  return [{ key: "the axis", names: [axisName], kind: "conditions", conditions }];
}

/** An expanded formula as numerator / x^power. */
function overPower(formula: Expression): [numerator: Expression, power: number] {
  const raised = ([numerator, power]: [Expression, number], to: number): Expression =>
    multiply(numerator, apply("^", variable("x"), constant(to - power)));
  return memoised<[Expression, number]>((e, self) => {
    if (isRadius(e)) return [constant(1), -1];
    if (e.kind !== "operation") return [e, 0];
    const [a, b, c] = e.args.map(self);
    if (e.name === "*") return [multiply(a[0], b[0]), a[1] + b[1]];
    if (e.name === "/") return [divide(a[0], b[0]), a[1] - b[1]];
    if (e.name === "negate") return [apply("negate", a[0]), a[1]];
    if (e.name === "^" && Number.isInteger(constantValue(e.args[1])))
      return [apply("^", a[0], e.args[1]), a[1] * (constantValue(e.args[1]) as number)];
    const power = e.name === "if" ? Math.max(b[1], c[1]) : Math.max(a[1], b?.[1] ?? 0);
    if (e.name === "if") return [apply("if", e.args[0], raised(b, power), raised(c, power)), power];
    return e.name === "+" || e.name === "-" ? [apply(e.name, raised(a, power), raised(b, power)), power] : [e, 0];
  })(formula);
}

/** An expanded residual that takes its limit on the axis, by l'Hôpital's rule. */
export function withAxisLimit({ symmetry, domain }: Posed, residual: Expression): Expression {
  if (!symmetry || !domain?.parts.includes(axisName)) return residual;
  const [numerator, power] = overPower(residual);
  if (power <= 0) return residual;
  const limit = substituteVariables(differentiateBy(numerator, [power, 0, 0, 0]), { x: constant(0) });
  const isOnAxis = apply("<", variable("x"), constant(1e-9 * domain.size));
  return apply("if", isOnAxis, divide(limit, constant(Math.round(gamma(power + 1)))), residual);
}

const nearAxisForms = new WeakMap<Expression, Expression>();

/**
 * A formula of the solution with dx(a) for each a / x close to the axis, where symmetry makes a vanish. The quotient
 * would magnify the error of a there, and the two differ only by the square of the radius.
 */
export function nearAxis({ symmetry, domain, boundary }: Posed, formula: Expression): Expression {
  const rule = symmetry && boundary.find(({ names }) => isAxis(names));
  if (!rule || !domain) return formula;
  const known = nearAxisForms.get(formula);
  if (known) return known;
  const odd = rule.conditions.flatMap(({ residual }) =>
    isUnknown(residual) && !orderOf(residual) ? residual.name : [],
  );
  const isOdd = (e: Expression): boolean =>
    isRadius(e) || (isUnknown(e) && (Number(odd.includes(e.name)) + e.derivative[0]) % 2 === 1);
  const isNear = apply("<", variable("x"), constant(1e-3 * (domain.bounds.to[0] - Math.max(0, domain.bounds.from[0]))));
  const result = memoised<Expression>((e, self) => {
    const [own, [a, b]] = [withArgs(e, e.args.map(self)), e.args];
    if (!isOperation(e, "/") || !isRadius(b)) return own;
    const vanishes = isZero(substitute(a, (part) => (isOdd(part) ? constant(0) : undefined)));
    return vanishes ? apply("if", isNear, differentiate(self(a), b), own) : own;
  })(formula);
  nearAxisForms.set(formula, result);
  return result;
}
