import { add, alongAxis, apply, constant, constantValue, differentiate, divide, expand, findNodes } from "@rbf/core";
import { formatPoint, inputsOf, invalid, isZero, multiply, RbfError, substitute } from "@rbf/core";
import { conditionsOf, orderOf, subtract, unknown, variable } from "@rbf/core";
import type { Domain, Equation, Expression, Path, Posed } from "@rbf/core";

/** The term strength·δ(x − point) in the residual of one unknown's equation. */
export interface PointSource {
  readonly unknown: number;
  readonly point: readonly number[];
  /** Stated, so that its switches can be resolved. */
  readonly strength: Expression;
  readonly path: Path;
}

export const unsupported = (reason: string, path: Path, remedy?: string): RbfError =>
  new RbfError("not-applicable", reason, { path, remedy });

const isDelta = (e: Expression): boolean => e.kind === "delta";

export const withoutDeltas = (formula: Expression): Expression =>
  substitute(formula, (e) => (isDelta(e) ? constant(0) : undefined));

/** Each delta with its factor, in one pass, for a table may hold thousands. */
function deltasOf(e: Expression, path: Path, barren = new Set<string>()): [delta: Expression, factor: Expression][] {
  if (isDelta(e)) return [[e, constant(1)]];
  if (barren.has(e.key)) return [];
  const found = e.args.map((arg) => deltasOf(arg, path, barren));
  const holders = found.filter(({ length }) => length > 0).length;
  if (holders === 0) barren.add(e.key);
  if (holders === 0) return [];
  const [a, b] = e.args;
  const changed = (i: number, change: (factor: Expression) => Expression): [Expression, Expression][] =>
    found[i].map(([delta, factor]) => [delta, change(factor)]);
  const negated = (i: number): [Expression, Expression][] => changed(i, (factor) => apply("negate", factor));
  const name = e.kind === "operation" ? e.name : undefined;
  if (name === "+") return found.flat();
  if (name === "-") return [...found[0], ...negated(1)];
  if (name === "negate") return negated(0);
  if (name === "*" && holders === 1)
    return [...changed(0, (factor) => multiply(factor, b)), ...changed(1, (factor) => multiply(a, factor))];
  if (name === "/" && found[1].length === 0) return changed(0, (factor) => divide(factor, b));
  if (name === "if" && found[0].length === 0) {
    const zero = constant(0);
    return [...changed(1, (f) => apply("if", a, f, zero)), ...changed(2, (f) => apply("if", a, zero, f))];
  }
  throw invalid("delta(...) can only be added to an equation, times a strength.", { path });
}

/** Where a delta's arguments vanish, and the product of their slopes. */
function placeOf({ args }: Expression, path: Path): { point: number[]; stretch: number } {
  const point = args.map(() => NaN);
  let stretch = 1;
  for (const arg of args) {
    const [input, other] = inputsOf([arg]);
    const axis = input?.kind === "variable" && !other ? ["x", "y", "z"].indexOf(input.name) : -1;
    const slope = axis < 0 ? undefined : constantValue(differentiate(arg, input));
    if (!slope || !Number.isNaN(point[axis]))
      throw unsupported("A point source must stay at one place.", path, "Write it as in delta(x - 1, y - 2).");
    const atZero = substitute(arg, (e) => (e.key === input.key ? constant(0) : undefined));
    point[axis] = -(constantValue(atZero) as number) / slope;
    stretch *= Math.abs(slope);
  }
  return { point, stretch };
}

function checkInside(domain: Domain, point: readonly number[], path: Path): void {
  const place = `The point source at ${formatPoint(point)}`;
  if (!domain.contains(point))
    throw invalid(`${place} lies outside the domain.`, { path, remedy: "Check its coordinates, or remove it." });
  if (domain.nearestBoundary(point).distance > 1e-9 * domain.size) return;
  throw invalid(`${place} lies on the boundary, which leaves open how much of it is inside.`, {
    path,
    remedy: "Move it inside, or state it as a flux in the condition there.",
  });
}

/** The point sources of a problem, whose `equations` are in the order of its unknowns. */
export function pointSourcesOf(problem: Posed, equations: readonly Equation[]): PointSource[] {
  if (!problem.features.has("point-sources")) return [];
  const stray = conditionsOf(problem).find(({ stated }) => findNodes(stated, isDelta).length > 0);
  if (stray) throw unsupported("A point source cannot stand in a boundary condition.", stray.path);
  return equations.flatMap(({ stated, residual, path }, k) =>
    deltasOf(stated, path).map(([delta, factor]) => {
      const { point, stretch } = placeOf(delta, path);
      if (orderOf(residual, problem.unknowns[k]) < 2)
        throw unsupported("It handles point sources only in equations of order 2 in space.", path);
      checkInside(problem.domain as Domain, point, path);
      return { unknown: k, point, strength: divide(factor, constant(stretch)), path };
    }),
  );
}

/** On a line, a source cuts the domain. These formulas jump where it must be cut. */
export const cutsAt = (sources: readonly PointSource[]): Expression[] =>
  sources.filter(({ point }) => point.length === 1).map(({ point }) => apply("<", variable("x"), constant(point[0])));

/** What the sources at a joint on a line take from the flux, which may be a multiple of the equation's own. */
export function fluxJump(
  { domain, unknowns }: Posed,
  sources: readonly PointSource[],
  k: number,
  equation: Expression,
  flux: Expression,
): Expression {
  const isHere = (at: number): Expression =>
    apply("<", apply("abs", subtract(variable("x"), constant(at))), constant(1e-9 * (domain as Domain).size));
  const strength = add(
    ...sources
      .filter((source) => source.unknown === k && source.point.length === 1)
      .map((source) => apply("if", isHere(source.point[0]), expand(source.strength), constant(0))),
  );
  if (isZero(strength)) return strength;
  const conductance = differentiate(differentiate(flux, unknown(unknowns[k], alongAxis(0))), variable("nx"));
  const leading = differentiate(equation, unknown(unknowns[k], alongAxis(0, 2)));
  return multiply(strength, divide(conductance, leading));
}
