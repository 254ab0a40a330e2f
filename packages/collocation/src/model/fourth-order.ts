// An equation whose leading part is lap(lap(w)), as two of second order. Stencils do far better on those.
import {
  add,
  alongAxis,
  constant,
  differentiate,
  differentiateBy,
  divide,
  equationOf,
  evaluateColumns,
  expand,
  formatPoint,
  isLinear,
  isUnknown,
  multiply,
  orderOf,
  ruleFor,
  sample,
  siteColumn,
  sourceOf,
  spaceOrder,
  substitute,
  subtract,
  termsOf,
  unknown,
  variable,
} from "@rbf/core";
import type { BoundaryRule, Derivative, Domain, Expression, Field, Posed, Refusal } from "@rbf/core";
import { asShape } from "@rbf/geometry";

/** lap(w), times an area that gives it the unit and about the size of w. */
const bendingName = "#bending";

const axesOf = ({ dimension }: Domain): number[] => [0, 1, 2].slice(0, dimension);
const areaOf = ({ size }: Domain): Expression => constant((size / 8) ** 2);
const normalOf = (axis: number): Expression => variable(`n${"xyz"[axis]}`);
const laplacian = (name: string, domain: Domain): Expression =>
  add(...axesOf(domain).map((axis) => unknown(name, alongAxis(axis, 2))));
/** The axes of a derivative, each as often as it is taken. */
const listed = (derivative: Derivative): number[] =>
  [0, 1, 2].flatMap((axis) => new Array<number>(derivative[axis]).fill(axis));

/** The helping unknown minus the Laplacian of w, which is zero at the true solution. */
const gapOf = (name: string, domain: Domain): Expression =>
  subtract(divide(unknown(bendingName), areaOf(domain)), laplacian(name, domain));

/** The formula with its derivatives of order 3 and 4 read as those of `inner`, which stands for lap(w). */
function throughLaplacian(formula: Expression, inner: Expression, domain: Domain): Expression {
  return substitute(formula, (e) => {
    if (!isUnknown(e) || spaceOrder(e.derivative) < 3) return undefined;
    const [x, y, z, t] = e.derivative;
    const inTime = differentiateBy(inner, [0, 0, 0, t]);
    if (x === 4) return add(...axesOf(domain).map((axis) => differentiateBy(inTime, alongAxis(axis, 2))));
    const axis = x + y + z === 3 ? [x, y, z].indexOf(3) : -1;
    return axis < 0 ? constant(0) : differentiateBy(inTime, alongAxis(axis));
  });
}

/** Whether a problem above order 2 has the form that `asSecondOrder` takes. */
export function acceptsFourthOrder(problem: Posed): true | Refusal {
  const { domain, unknowns, equations, features, coordinates, boundary, time } = problem;
  if (!domain || !features.has("high-order")) return true;
  const [{ residual }] = equations;
  if (unknowns.length > 1 || orderOf(residual) !== 4)
    return { reason: "above order 2 in space it handles only a single equation of order 4" };
  if (features.has("jumps")) return { reason: "it does not handle a jump in a coefficient of an equation of order 4" };
  if (time) return { reason: "it does not handle time-dependent equations of order 4" };
  if (boundary.some(({ conditions }) => conditions.some((condition) => orderOf(condition.residual) > 3)))
    return { reason: "it does not handle conditions above order 3" };

  const isFree = (piece: number): boolean =>
    ruleFor(boundary, domain.pieces[piece])?.conditions.every(({ residual: own }) => orderOf(own) >= 2) === true;
  const loose = asShape(domain).corners.find(
    ({ angle, pieces }) => Math.abs(angle - Math.PI) > 1e-3 && pieces.every(isFree),
  );
  if (loose) {
    const remedy = "Round that corner. On a four-sided plate, use stable-gaussian.";
    return {
      reason: `it has no condition for a corner between two free edges, as at ${formatPoint(loose.point)}`,
      remedy,
    };
  }

  const restated = throughLaplacian(residual, laplacian(unknowns[0], domain), domain);
  const leaves = termsOf(add(residual, restated)).filter((term) => orderOf(term.unknown) > 2);
  const { points, weights } = domain.interiorQuadrature(() => domain.size / 3, 2);
  const [own, other] = [residual, restated].map((formula) =>
    evaluateColumns(
      leaves.map((term) => differentiate(formula, term.unknown)),
      weights.length,
      (input) => siteColumn(input, coordinates, { points }) ?? 0.7,
    ),
  );
  const isSame = own.every((column, k) =>
    column.every((value, i) => !(Math.abs(value - other[k][i]) > 1e-6 * (Math.abs(value) + Math.abs(other[k][i])))),
  );
  if (isSame && isLinear(residual, (e) => isUnknown(e) && orderOf(e) > 2)) return true;
  return {
    reason: `its derivatives above order 2 must be those of lap(${unknowns[0]})`,
    remedy: "On a four-sided domain, stable-gaussian takes any linear equation of order 4.",
  };
}

/** The conditions with the second derivative along the normal taken from the helping unknown. */
function restatedRule(
  rule: BoundaryRule,
  { domain, unknowns: [name], physics }: Posed & { domain: Domain },
): BoundaryRule {
  const gap = gapOf(name, domain);
  const alongNormal = (e: Expression): Expression =>
    add(...axesOf(domain).map((axis) => multiply(normalOf(axis), differentiateBy(e, alongAxis(axis)))));
  const isLevel = rule.conditions.some(
    ({ residual }) => orderOf(residual) === 0 && isLinear(residual) && sourceOf(residual).key === constant(0).key,
  );
  const conditions = rule.conditions.map(({ residual, path }) => {
    let formula = substitute(residual, (e) => {
      if (!isUnknown(e) || spaceOrder(e.derivative) < 2) return undefined;
      const axes = listed(e.derivative);
      return add(e, multiply(...axes.map(normalOf), axes.length === 2 ? gap : alongNormal(gap)));
    });
    if (isLevel && physics?.name === "plate" && orderOf(residual) === 2) {
      // Where w is zero along the rim, its second derivative along the tangent is the curvature times dn(w).
      const tangent = [multiply(constant(-1), normalOf(1)), normalOf(0)];
      const second = (a: number, b: number): Expression => differentiateBy(unknown(name, alongAxis(a)), alongAxis(b));
      const direct = add(...[0, 1].flatMap((a) => [0, 1].map((b) => multiply(tangent[a], tangent[b], second(a, b)))));
      const excess = subtract(multiply(physics.quantities.curvature, alongNormal(unknown(name))), direct);
      formula = substitute(formula, (e) =>
        isUnknown(e) && e.name === name && spaceOrder(e.derivative) === 2
          ? add(e, multiply(...listed(e.derivative).map((axis) => tangent[axis]), excess))
          : undefined,
      );
    }
    return equationOf(formula, path);
  });
  return { ...rule, conditions };
}

export const isFourthOrder = ({ unknowns }: Pick<Posed, "unknowns">): boolean => unknowns.includes(bendingName);

/** The problem with lap(w) as one more unknown, where it is of order 4. */
export function asSecondOrder(problem: Posed): Posed {
  const { domain, unknowns, equations, features } = problem;
  if (!domain || !features.has("high-order")) return problem;
  const [{ residual, path }] = equations;
  const bending = divide(unknown(bendingName), areaOf(domain));
  return {
    ...problem,
    unknowns: [...unknowns, bendingName],
    equations: [gapOf(unknowns[0], domain), throughLaplacian(residual, bending, domain)].map((e) =>
      equationOf(e, path),
    ),
    boundary: problem.boundary.map((rule) => restatedRule(rule, { ...problem, domain })),
  };
}

/** Takes from the helping unknown what it knows of the derivatives of order 2 to 4, which stencils give less well. */
export function withTrueBending(problem: Posed, field: Field): Field {
  const { domain, unknowns } = problem;
  if (!domain || !isFourthOrder(problem)) return field;
  const { dimension } = domain;
  const gap = gapOf(unknowns[0], domain);
  // The correction is the isotropic tensor whose trace is the gap, or its derivatives.
  const corrected = (name: string, derivative: Derivative): Expression => {
    const [own, order] = [unknown(name, derivative), spaceOrder(derivative)];
    if (name !== unknowns[0] || order < 2) return own;
    const traces = (inner: Expression, of: Derivative): Expression =>
      add(
        ...axesOf(domain)
          .filter((axis) => of[axis] >= 2)
          .map((axis) => {
            const rest = of.map((n, k) => (k === axis ? n - 2 : n)) as unknown as Derivative;
            return multiply(constant((of[axis] * (of[axis] - 1)) / 2), differentiateBy(inner, rest));
          }),
      );
    if (order < 4) return add(own, divide(traces(gap, derivative), constant(dimension + 2 * (order - 2))));
    const twice = add(...axesOf(domain).map((axis) => differentiateBy(gap, alongAxis(axis, 2))));
    const pairings = derivative.slice(0, 3).reduce((ways, n) => ways * [1, 0, 1, 0, 3][n], 1);
    return add(own, multiply(constant(pairings / (dimension * (dimension + 2))), twice));
  };
  return {
    ...field,
    values: (wanted, sites) =>
      wanted.every(({ derivative }) => spaceOrder(derivative) < 2)
        ? field.values(wanted, sites)
        : sample(
            problem,
            field,
            wanted.map(({ name, derivative }) => expand(corrected(name, derivative))),
            sites,
          ),
  };
}
