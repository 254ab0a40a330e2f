// Jung and Song's scheme for the modes of a first-order equation on a line: Galerkin in Legendre's polynomials, with the
// inflow imposed weakly and three-stage Runge-Kutta steps. The line is cut where the source jumps.
import {
  acceptOnly,
  apply,
  columnEvaluator,
  constant,
  constantValue,
  differentiate,
  divide,
  isZero,
  ladder,
  RbfError,
  sourceOf,
  termsOf,
  unknown,
  usesVariable,
  ruleFor,
} from "@rbf/core";
import type { Approximation, Domain, Expression, Field, Method, Posed, Request } from "@rbf/core";
import { denseMatrix, lu, multiplyVector, type DenseMatrix } from "@rbf/linalg";
import { breakpointsOf, gaussLegendre, nearbyWeights, spanOf } from "@rbf/numerics";
import { families, orthonormalJet } from "./families.js";

/** dt(u) + speed dx(u) + decay u = source, or the same without dt(u). */
interface Transport {
  readonly speed: number;
  readonly decay: Expression;
  readonly source: Expression;
  readonly inflow: Expression;
}

const mostTimes = 600;

function transportOf(problem: Posed): Transport | undefined {
  const { domain, time, unknowns, equations, boundary } = problem;
  if (!domain || domain.pieces.length !== 2 || !problem.features.has("low-order")) return undefined;
  if (acceptOnly(problem, ["1D", "transient", "low-order", "inverse", "variable-coefficients"]) !== true)
    return undefined;
  const { residual } = equations[0];
  const leaves = [unknown(unknowns[0]), unknown(unknowns[0], [1, 0, 0, 0]), unknown(unknowns[0], [0, 0, 0, 1])];
  if (!termsOf(residual).every((term) => leaves.some(({ key }) => key === term.unknown.key))) return undefined;
  const [value, slope, rate] = leaves.map((leaf) => differentiate(residual, leaf));
  const lead = time ? rate : slope;
  const ends = [...domain.pieces].sort((a, b) => a.middle[0] - b.middle[0]).map((piece) => ruleFor(boundary, piece));
  const speed = time ? constantValue(divide(slope, rate)) : ends[0]?.kind === "unknown" ? -1 : 1;
  if (!speed || isZero(lead) || !Number.isFinite(speed)) return undefined;
  const [entry, exit] = speed > 0 ? ends : ends.reverse();
  const terms = entry?.conditions.length === 1 ? termsOf(entry.conditions[0].residual) : [];
  if (!entry || exit?.kind !== "unknown" || terms.length !== 1 || terms[0].unknown.key !== leaves[0].key)
    return undefined;
  const scale = time ? lead : divide(lead, constant(speed));
  const decay = divide(value, scale);
  if (usesVariable(decay, "t")) return undefined;
  const solved = (formula: Expression, by: Expression): Expression => apply("negate", divide(sourceOf(formula), by));
  return {
    speed,
    decay,
    source: solved(residual, scale),
    inflow: solved(entry.conditions[0].residual, terms[0].coefficient),
  };
}

const basis = (degree: number, s: number, order = 0): Float64Array =>
  orthonormalJet(families.uniform, degree, s, order);

function solveAt(
  problem: Posed,
  { speed, decay, source, inflow }: Transport,
  cuts: Float64Array,
  degree: number,
  request: Request,
): Approximation {
  const { time } = problem;
  const [size, count, sense] = [degree + 1, cuts.length - 1, Math.sign(speed)];
  const rule = gaussLegendre(size + 8);
  const [values, slopes] = [0, 1].map((order) => Array.from(rule.points, (s) => basis(degree, 2 * s - 1, order)));
  const projection = denseMatrix(size, values.length, (k, q) => rule.weights[q] * values[q][k]);
  const [entry, exit] = [-sense, sense].map((s) => basis(degree, s));
  const inTime = (formula: Expression): ((x: Float64Array, t: number) => Float64Array) => {
    const evaluate = columnEvaluator([formula]);
    return (x, t) => evaluate(x.length, (input) => (usesVariable(input, "x") ? x : t))[0];
  };
  const [sourceAt, inflowAt] = [source, inflow].map(inTime);
  const isTimed = usesVariable(source, "t");
  const pieces = Array.from({ length: count }, (_, k) => (sense > 0 ? k : count - 1 - k)).map((index) => {
    const width = cuts[index + 1] - cuts[index];
    const x = rule.points.map((s) => cuts[index] + width * s);
    const decays = inTime(decay)(x, 0);
    const gain = Math.abs(speed) / width;
    const operator: DenseMatrix = denseMatrix(size, size, (k, j) =>
      values.reduce(
        (sum, row, q) => sum - rule.weights[q] * row[k] * ((2 * speed * slopes[q][j]) / width + decays[q] * row[j]),
        -gain * entry[k] * entry[j],
      ),
    );
    const fixed = isTimed ? undefined : multiplyVector(projection, sourceAt(x, 0));
    const stiffness = (gain * size * size) / 3 + Math.max(...decays.map(Math.abs));
    return {
      at: index * size,
      x,
      gain,
      operator,
      stiffness,
      load: (t: number) => fixed ?? multiplyVector(projection, sourceAt(x, t)),
    };
  });

  const place = Float64Array.of(cuts[sense > 0 ? 0 : count]);
  /** Goes downstream, and hands each piece its load with what flows in. It returns that piece's coefficients. */
  const downstream = (t: number, visit: (piece: (typeof pieces)[number], load: Float64Array) => Float64Array): void => {
    let [incoming] = inflowAt(place, t);
    for (const piece of pieces) {
      const own = visit(
        piece,
        piece.load(t).map((value, k) => value + piece.gain * incoming * entry[k]),
      );
      incoming = own.reduce((sum, value, k) => sum + value * exit[k], 0);
    }
  };
  const rate = (t: number, v: Float64Array): Float64Array => {
    const result = new Float64Array(v.length);
    downstream(t, ({ at, operator }, load) => {
      const own = v.subarray(at, at + size);
      multiplyVector(operator, own).forEach((value, k) => (result[at + k] = value + load[k]));
      return own;
    });
    return result;
  };

  let v = new Float64Array(size * count);
  const [times, states] = [[time?.[0] ?? 0], [v]];
  if (time) {
    for (const { at, x } of pieces) v.set(multiplyVector(projection, inTime(problem.initial[0].value)(x, time[0])), at);
    const steps = Math.ceil((time[1] - time[0]) * Math.max(...pieces.map(({ stiffness }) => stiffness))) + 4 * size;
    if (steps * size * size * count > 2e9)
      throw new RbfError("too-large", `Degree ${degree} would take ${steps} explicit steps.`);
    const dt = (time[1] - time[0]) / steps;
    const stage = (keep: number, t: number, from: Float64Array): Float64Array<ArrayBuffer> => {
      const slope = rate(t, from);
      return v.map((old, i) => keep * old + (1 - keep) * (from[i] + dt * slope[i]));
    };
    for (let n = 1; n <= steps; n++) {
      const t = time[0] + (n - 1) * dt;
      v = stage(1 / 3, t + dt / 2, stage(3 / 4, t + dt, stage(0, t, v)));
      if ((steps - n) % Math.ceil(steps / mostTimes) > 0) continue;
      request.tick({ stage: "steps", fraction: n / steps });
      times.push(t + dt);
      states.push(v);
    }
  } else {
    downstream(0, ({ at, operator }, load) => {
      v.set(lu(operator).solve(load.map((value) => -value)), at);
      return v.subarray(at, at + size);
    });
  }

  const knots = Float64Array.from(times);
  const width = problem.coordinates.length;
  const field: Field = {
    times: time && knots,
    spacing: () => (cuts[count] - cuts[0]) / (size * count),
    values: (quantities, { points }) =>
      quantities.map(({ derivative }) =>
        Float64Array.from({ length: points.length / width }, (_, i) => {
          const index = spanOf(cuts, points[i * width]);
          const half = (cuts[index + 1] - cuts[index]) / 2;
          const row = basis(degree, (points[i * width] - cuts[index]) / half - 1, derivative[0]);
          const { first, weights } = time
            ? nearbyWeights(knots, points[i * width + 1], { count: 4, derivative: derivative[3] })
            : { first: 0, weights: [1] };
          let sum = 0;
          for (let n = 0; n < weights.length; n++)
            for (let k = 0; k < size; k++) sum += weights[n] * row[k] * states[first + n][index * size + k];
          return sum / half ** derivative[0];
        }),
      ),
  };
  return { nodes: size * count, result: { kind: "field", field }, options: { degree }, details: undefined };
}

export const transport: Method = {
  name: "legendre",
  accepts: (problem) =>
    transportOf(problem) !== undefined || { reason: "it is not transport along a line with a free outflow" },
  approximations(problem, request) {
    const equation = transportOf(problem) as Transport;
    const [[from], [to]] = [(problem.domain as Domain).bounds.from, (problem.domain as Domain).bounds.to];
    const cuts = Float64Array.of(from, ...breakpointsOf([equation.source, equation.decay], [from, to], "x"), to);
    const pieces = cuts.length - 1;
    return ladder(request, { first: 12 * pieces, growth: 1.5, most: 320 * pieces }, (nodes) =>
      solveAt(problem, equation, cuts, Math.ceil(nodes / pieces), request),
    );
  },
};
