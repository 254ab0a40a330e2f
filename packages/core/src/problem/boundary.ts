import type { Domain, Mark, Piece, Point } from "../domain.js";
import { formatPoint, invalid, type Path, type Warning } from "../errors.js";
import { orderOf, termsOf } from "../formula/classify.js";
import { compileFunction, inputsOf } from "../formula/compile.js";
import { expand } from "../formula/differentiate.js";
import { add, alongAxis, multiply, spaceOrder, unknown, variable } from "../formula/expression.js";
import { formatExpression } from "../formula/format.js";
import { isName } from "../formula/parse.js";
import type { Formula, Scope } from "../formula/scope.js";
import { suggestName } from "../input/spelling.js";
import { isAxis } from "./axial.js";
import type { Line, PartDescription, ProblemDescription } from "./description.js";
import { entries, readEquations } from "./equations.js";
import type { BoundaryRule, Equation } from "./types.js";

const isWhere = (key: string): boolean => /^where\b/.test(key);

/** The rule that holds on a piece of the boundary. A joint between materials has none. */
export function ruleFor(boundary: readonly BoundaryRule[], piece: Piece): BoundaryRule | undefined {
  return boundary.find((rule) => rule.names.some((name) => piece.names.includes(name)));
}

function conditionTest(scope: Scope, condition: Formula, path: Path): Mark["test"] {
  const formula = expand(scope.scalar(condition, path));
  const inputs = ["x", "y", "z", "nx", "ny", "nz"].map(variable);
  const stray = inputsOf([formula]).find((e) => !inputs.some((input) => input.key === e.key));
  if (stray) throw invalid(`A part of the boundary cannot depend on ${formatExpression(stray)}.`, { path });
  const evaluate = compileFunction(formula, inputs);
  return (p, n) => Boolean(evaluate([p[0], p[1], p[2], n[0], n[1], n[2]]));
}

function distanceToLine(point: Point, line: Line): number {
  let least = Infinity;
  line.forEach((to, i) => {
    const from = line[Math.max(0, i - 1)];
    const along = to.reduce((sum, v, k) => sum + (v - from[k]) * (point[k] - from[k]), 0);
    const share = Math.min(1, Math.max(0, along / to.reduce((sum, v, k) => sum + (v - from[k]) ** 2, 0) || 0));
    least = Math.min(least, Math.hypot(...to.map((v, k) => from[k] + share * (v - from[k]) - point[k])));
  });
  return least;
}

function partTest(scope: Scope, part: PartDescription, path: Path): Mark["test"] {
  if ("where" in part && Object.keys(part).length === 1) return conditionTest(scope, part.where, [...path, "where"]);
  if ("where" in part || !Array.isArray(part.along) || part.within === undefined) {
    throw invalid("A part takes either where, or along and within.", { path });
  }
  const within = scope.number(part.within, [...path, "within"]);
  return (point) => part.along.some((line) => distanceToLine(point, line) <= within);
}

/** The domain with `all`, the problem's own parts and its `where` keys among the names of its pieces. */
export function markBoundary(domain: Domain, scope: Scope, { parts = {}, boundary = {} }: ProblemDescription): Domain {
  const marks: Mark[] = [{ name: "all" }];
  for (const [name, part] of Object.entries(parts)) {
    const path = ["parts", name];
    if (!isName(name) || [...domain.parts, "all", "rest", "where"].includes(name)) {
      throw invalid(`"${name}" cannot name a new part.`, { path, remedy: "Use a plain name that no shape has." });
    }
    marks.push({ name, test: partTest(scope, part, path) });
  }
  for (const key of Object.keys(boundary).filter(isWhere)) {
    marks.push({ name: key, test: conditionTest(scope, key.slice("where".length).trim(), ["boundary", key]) });
  }
  const marked = domain.marked(marks);
  const empty = Object.keys(parts).find((name) => !marked.parts.includes(name));
  if (empty) throw invalid(`The part "${empty}" holds no stretch of the boundary.`, { path: ["parts", empty] });
  return marked;
}

/** The names that a user may write for parts of the boundary. */
export const namedParts = (names: readonly string[]): string[] =>
  names.filter((name) => name !== "all" && !isWhere(name));

function namesOfKey(key: string, domain: Domain): string[] {
  if (isWhere(key)) return [key];
  return key.split(",").map((entry) => {
    const name = entry.trim();
    if (name === "rest" || name === "all") return "all";
    if (domain.parts.includes(name)) return name;
    const hint = /[<>=]/.test(name)
      ? `For a condition, write: where ${key}`
      : suggestName(name, [...namedParts(domain.parts), "rest", "all"]);
    throw invalid(`The boundary has no part "${name}".`, { path: ["boundary", key], remedy: hint });
  });
}

/** `shorthands` are a preset's named conditions, such as `fixed`. */
export function readBoundary(
  domain: Domain,
  scope: Scope,
  description: ProblemDescription["boundary"] = {},
  shorthands: ReadonlyMap<string, readonly string[]>,
): BoundaryRule[] {
  const rules = Object.entries(description).map(([key, value]): BoundaryRule => {
    const names = namesOfKey(key, domain);
    if (value === "periodic" || value === "unknown") return { key, names, kind: value, conditions: [] };
    const conditions = entries(value, ["boundary", key]).flatMap(({ text, path }) =>
      (shorthands.get(text.trim()) ?? [text]).flatMap((condition) => readEquations(scope, condition, path)),
    );
    return { key, names, kind: "conditions", conditions };
  });
  return rules.sort((a, b) => Number(a.names.includes("all")) - Number(b.names.includes("all")));
}

function checkCovered(domain: Domain, rules: readonly BoundaryRule[]): void {
  const bare = domain.pieces.filter((piece) => !ruleFor(rules, piece));
  if (bare.length === 0) return;
  const names = [...new Set(bare.flatMap((piece) => namedParts(piece.names).slice(0, 1)))].map((name) => `"${name}"`);
  const place = `${names.length > 0 ? `${names.slice(0, 8).join(", ")}, as at` : "the boundary at"} ${formatPoint(bare[0].middle)}`;
  throw invalid(`No condition holds on ${place}.`, {
    path: ["boundary"],
    remedy: 'Add a key for that part, or "rest" for all that is left.',
  });
}

export function checkCounts(rules: readonly BoundaryRule[], equations: readonly Equation[]): void {
  const orders = equations.map(({ residual }) => orderOf(residual));
  // Odd orders and inverse problems share their conditions out unevenly.
  if (orders.some((order) => order % 2 === 1) || rules.some(({ kind }) => kind === "unknown")) return;
  const wanted = orders.reduce((sum, order) => sum + order / 2, 0);
  const wrong = rules.find(
    ({ kind, names, conditions }) => kind === "conditions" && !isAxis(names) && conditions.length !== wanted,
  );
  if (!wrong) return;
  throw invalid(
    `Each part needs ${wanted} condition${wanted === 1 ? "" : "s"}, but "${wrong.key}" has ${wrong.conditions.length}.`,
    {
      path: ["boundary", wrong.key],
      remedy: "An equation of order 2 in space takes one, and an equation of order 4 takes two.",
    },
  );
}

function anisotropyWarnings(domain: Domain, rules: readonly BoundaryRule[], equations: readonly Equation[]): Warning[] {
  // Above order 2, dn(w) = 0 holds a slope, as on a clamped edge, and says nothing of a flux.
  if (equations.length !== 1 || orderOf(equations[0].residual) > 2) return [];
  const second = termsOf(equations[0].residual).filter(
    (term) => spaceOrder(term.unknown.derivative) === 2 && term.unknown.derivative[3] === 0,
  );
  if (second.every((term) => term.unknown.derivative.includes(2) && term.coefficient.key === second[0].coefficient.key))
    return [];
  const { name } = second[0].unknown;
  const normalSlope = add(
    ...["nx", "ny", "nz"].slice(0, domain.dimension).map((n, i) => multiply(unknown(name, alongAxis(i)), variable(n))),
  );
  return rules
    .flatMap((rule) => rule.conditions)
    .filter(({ residual }) => residual.key === normalSlope.key)
    .map(({ path }) => ({
      code: "anisotropic-flux",
      message: `The material is anisotropic, so dn(${name}) = 0 need not mean that nothing crosses the boundary.`,
      remedy: `For no flux, write dot(normal, K * grad(${name})) = 0.`,
      path,
    }));
}

/** Throws where the conditions do not fit the equations or leave a stretch bare, and warns of what looks unintended. */
export function checkBoundary(
  domain: Domain,
  rules: readonly BoundaryRule[],
  equations: readonly Equation[],
): Warning[] {
  if (equations.some(({ residual }) => orderOf(residual) > 0)) checkCovered(domain, rules);
  checkCounts(rules, equations);
  const winners = new Set(domain.pieces.map((piece) => ruleFor(rules, piece)));
  const idle = rules
    .filter((rule) => !winners.has(rule))
    .map(({ key }) => ({
      code: "unused-boundary-key",
      message: `The key "${key}" holds nowhere on the boundary.`,
      remedy: `${isAxis(rules[0].names) ? "The axis takes no condition. Elsewhere the" : "The"} first key that matches wins: move it up, or remove it.`,
      path: ["boundary", key],
    }));
  return [...idle, ...anisotropyWarnings(domain, rules, equations)];
}
