// One linear equation of second order in the plane, read from a problem.
import {
  acceptOnly,
  columnEvaluator,
  constant,
  differentiate,
  divide,
  formatPoint,
  invalid,
  isZero,
  multiply,
  ruleFor,
  siteColumn,
  sourceOf,
  spacingFor,
  substituteVariables,
  subtract,
  termsOf,
  unknown,
  usesVariable,
  variable,
  type Derivative,
  type Domain,
  type Equation,
  type Expression,
  type Feature,
  type Path,
  type Posed,
  type Refusal,
  type Sites,
} from "@rbf/core";

/** value·u + slope·∂u/∂n = data. */
export interface Condition {
  readonly value: Expression;
  readonly slope: Expression;
  readonly data: Expression;
  readonly isValue: boolean;
  readonly path: Path;
}

/** diffusion·Δu + drift·∇u + (reaction + λ·weight)·u + rate·∂u/∂t = source. */
export interface ScalarProblem {
  readonly posed: Posed;
  readonly domain: Domain;
  readonly name: string;
  readonly diffusion: Expression;
  readonly drift: readonly [Expression, Expression];
  readonly reaction: Expression;
  readonly weight: Expression;
  readonly rate: Expression;
  readonly source: Expression;
  /** For each piece of the boundary. */
  readonly conditions: readonly Condition[];
}

type Sampler = (sites: Sites, time?: number) => Float64Array[];

export const negated = (e: Expression): Expression => subtract(constant(0), e);

/** Evaluates formulas at points of the plane. A value that is not finite is an error under `path`, if that is given. */
export function sampler(formulas: readonly Expression[], path?: Path): Sampler {
  const evaluate = columnEvaluator(formulas);
  return (sites, time = 0) => {
    const columns = evaluate(sites.points.length / 2, (input) => siteColumn(input, ["x", "y"], sites) ?? time);
    for (const column of path ? columns : []) {
      const i = column.findIndex((value) => !Number.isFinite(value));
      if (i >= 0)
        throw invalid(`This is ${column[i]} at ${formatPoint(sites.points.subarray(2 * i, 2 * i + 2))}.`, { path });
    }
    return columns;
  };
}

/** Some points throughout a domain, at which to look at coefficients. */
export function probesOf(domain: Domain): Sites {
  const spacing = spacingFor(domain, 2000);
  return domain.interiorQuadrature(() => spacing, 2);
}

const isAlike = (a: Float64Array, b: Float64Array): boolean =>
  a.every((value, i) => !(Math.abs(value - b[i]) > 1e-12 * Math.abs(value)));

function readCondition(
  { residual, path }: Equation,
  name: string,
  { domain, time }: Posed,
  piece: number,
): Condition | Refusal {
  const by = (derivative: Derivative): Expression => differentiate(residual, unknown(name, derivative));
  if (termsOf(residual).some(({ unknown: { derivative } }) => derivative[0] + derivative[1] + 2 * derivative[3] > 1)) {
    return { reason: "a condition may hold only the unknown and its slope along the normal" };
  }
  const [px, py, nx, ny] = [by([1, 0, 0, 0]), by([0, 1, 0, 0]), variable("nx"), variable("ny")];
  const slope = subtract(multiply(px, nx), multiply(negated(py), ny));
  const isValue = isZero(px) && isZero(py);
  if (!isValue && domain) {
    const { point, normal } = domain.nearestBoundary(
      domain.pieces[piece].middle,
      (other) => other === domain.pieces[piece],
    );
    const site = { points: Float64Array.from(point), normals: Float64Array.from(normal) };
    const [[across], [along]] = sampler([slope, subtract(multiply(px, ny), multiply(py, nx))])(site, time?.[1]);
    if (Math.abs(along) > 1e-8 * Math.abs(across)) {
      return { reason: `the condition at ${formatPoint(point)} holds a slope along the boundary` };
    }
  }
  return { value: by([0, 0, 0, 0]), slope, data: negated(sourceOf(residual)), isValue, path };
}

/** The problem in the form above, or why it has none. `further` are the features that the caller handles too. */
export function readScalar(posed: Posed, further: readonly Feature[] = []): ScalarProblem | Refusal {
  const verdict = acceptOnly(posed, ["2D", "variable-coefficients", ...further]);
  if (verdict !== true) return verdict;
  const { domain, eigen, time } = posed;
  if (!domain || !("soundings" in domain)) return { reason: "its domain is not a shape of @rbf/geometry" };
  const [[name], [{ residual }]] = [posed.unknowns, posed.equations];
  const handled = ["0,0,0,0", "1,0,0,0", "0,1,0,0", "2,0,0,0", "0,2,0,0", "0,0,0,1"];
  const other = termsOf(residual).find((term) => !handled.includes(term.unknown.derivative.join()));
  if (other?.unknown.derivative[3]) return { reason: "it handles only a first derivative by time" };
  const by = (derivative: Derivative): Expression => differentiate(residual, unknown(name, derivative));
  const [diffusion, crosswise] = [by([2, 0, 0, 0]), by([0, 2, 0, 0])];
  const [xx, yy] = diffusion.key === crosswise.key ? [] : sampler([diffusion, crosswise])(probesOf(domain), time?.[1]);
  if (other || (xx && !isAlike(xx, yy))) {
    return { reason: "it needs a diffusion that is the same in all directions", remedy: "Use rbf-fd." };
  }

  const conditions: Condition[] = [];
  for (const [i, piece] of domain.pieces.entries()) {
    const given = ruleFor(posed.boundary, piece)?.conditions ?? [];
    if (given.length !== 1) return { reason: "it needs one condition on each part" };
    const condition = readCondition(given[0], name, posed, i);
    if ("reason" in condition) return condition;
    conditions.push(conditions.find((known) => known.path === condition.path) ?? condition);
  }
  const drift = [by([1, 0, 0, 0]), by([0, 1, 0, 0])] as const;
  const [whole, source] = [by([0, 0, 0, 0]), negated(sourceOf(residual))];
  const weight = eigen ? differentiate(whole, variable(eigen.name)) : constant(0);
  const free = [diffusion, ...drift, weight, ...conditions.flatMap(({ value, slope }) => [value, slope])];
  if (eigen && free.some((e) => usesVariable(e, eigen.name))) {
    return { reason: "the eigenvalue may multiply only the unknown itself, in the equation" };
  }
  if (eigen && ![source, ...conditions.map(({ data }) => data)].every(isZero)) {
    return { reason: "an eigenvalue problem can have no source and no boundary data" };
  }
  const reaction = eigen ? substituteVariables(whole, { [eigen.name]: constant(0) }) : whole;
  return { posed, domain, name, diffusion, drift, reaction, weight, rate: by([0, 0, 0, 1]), source, conditions };
}

/** The equation divided by a formula. */
export function dividedBy(problem: ScalarProblem, divisor: Expression): ScalarProblem {
  const over = (e: Expression): Expression => (e.key === divisor.key ? constant(1) : divide(e, divisor));
  const { diffusion, drift, reaction, weight, rate, source } = problem;
  return {
    ...problem,
    diffusion: over(diffusion),
    drift: [over(drift[0]), over(drift[1])],
    reaction: over(reaction),
    weight: over(weight),
    rate: over(rate),
    source: over(source),
  };
}

/** The equation with a positive diffusion. It throws where the diffusion vanishes or changes its sign. */
export function withPositiveDiffusion(problem: ScalarProblem): ScalarProblem {
  const { domain, diffusion, posed } = problem;
  const { path } = posed.equations[0];
  const rim = domain.boundaryQuadrature(() => domain.size / 100, 2).points;
  const points = Float64Array.from([...probesOf(domain).points, ...rim]);
  const [values] = sampler([diffusion], path)({ points }, posed.time?.[1]);
  const sign = Math.sign(values.reduce((sum, value) => sum + Math.sign(value), 0.5));
  const i = values.findIndex((value) => !(sign * value > 0));
  if (i < 0) return dividedBy(problem, constant(sign));
  const place = formatPoint(points.subarray(2 * i, 2 * i + 2));
  throw invalid(
    `The coefficient of diffusion must be positive, but it ${values[i] ? "changes its sign" : "is zero"} near ${place}.`,
    {
      path,
      remedy: "Check its formula over the whole domain.",
    },
  );
}

/** The three parts of the conditions at sites that each lie on a known piece. */
export function conditionSampler(
  conditions: readonly Condition[],
  { points, normals }: Required<Sites>,
  pieces: ArrayLike<number>,
  isChecked = true,
): (time?: number) => { value: Float64Array; slope: Float64Array; data: Float64Array } {
  const groups = [...new Set(conditions)].map((condition) => {
    const own = Array.from(pieces, (_, i) => i).filter((i) => conditions[pieces[i]] === condition);
    const picked = (from: Float64Array): Float64Array =>
      Float64Array.from(own.flatMap((i) => [from[2 * i], from[2 * i + 1]]));
    const { value, slope, data, path } = condition;
    return {
      own,
      sites: { points: picked(points), normals: picked(normals) },
      sample: sampler([value, slope, data], isChecked ? path : undefined),
    };
  });
  return (time) => {
    const parts = [0, 1, 2].map(() => new Float64Array(pieces.length));
    for (const { own, sites, sample } of groups) {
      sample(sites, time).forEach((column, k) => own.forEach((i, row) => (parts[k][i] = column[row])));
    }
    return { value: parts[0], slope: parts[1], data: parts[2] };
  };
}
