import {
  alongAxis,
  compileFunction,
  constant,
  constantValue,
  differentiate,
  expand,
  formatPoint,
  hasUnknown,
} from "@rbf/core";
import { invalid, isZero, orderOf, substituteVariables, termsOf, usesVariable, variable } from "@rbf/core";
import { variesInSpace, type Derivative, type Expression, type Posed, type Term } from "@rbf/core";
import { denseMatrix, lu } from "@rbf/linalg";
import { breakpointsOf } from "@rbf/numerics";
import { steadyProfile, type Profile } from "./profiles.js";
import { unsupported, type PointSource } from "./sources.js";

/** One source's singular solution, with the equation's coefficients frozen at it: exp(tilt·d)·g(√(d·metric·d)). */
export interface Pole {
  readonly point: readonly number[];
  /** The inverse of the conductivity, row by row. */
  readonly metric: Float64Array;
  readonly tilt: Float64Array | undefined;
  readonly steady: Profile;
  readonly storage: number;
  /** The jumps of the strength, each of which spreads from its own time. */
  readonly starts: readonly { readonly time: number; readonly size: number }[];
  /** What is left of the strength at a time, and its rate. */
  gradual(time: number): readonly [number, number];
  /** It solves the equation exactly, so that what is left of the solution is smooth. */
  readonly isExact: boolean;
}

function determinant(a: (i: number, j: number) => number, dimension: number): number {
  const minor = (i: number, j: number): number => a(0, i) * a(1, j) - a(0, j) * a(1, i);
  return dimension === 2 ? minor(0, 1) : a(2, 0) * minor(1, 2) - a(2, 1) * minor(0, 2) + a(2, 2) * minor(0, 1);
}

/** Splits a strength into jumps and a continuous rest that starts from zero. Without storage, nothing need spread. */
function scheduleOf(
  strength: Expression,
  time: Posed["time"],
  scale: number,
  spreads: boolean,
): Pick<Pole, "starts" | "gradual"> {
  const fixed = constantValue(strength);
  if (!time || fixed !== undefined) {
    const size = scale * (fixed as number);
    const rest = [spreads ? 0 : size, 0] as const;
    return { starts: time && spreads ? [{ time: time[0], size }] : [], gradual: () => rest };
  }
  const t = variable("t");
  const [value, rate] = [strength, differentiate(strength, t)].map((e) => compileFunction(e, [t]));
  const gap = 1e-10 * (time[1] - time[0]) + 1e-14 * Math.abs(time[1]);
  const starts = (spreads ? [...new Set([time[0], ...breakpointsOf([strength], time)])] : []).map((at) => ({
    time: at,
    size: scale * (value([at + gap]) - (at === time[0] ? 0 : value([at - gap]))),
  }));
  const largest = Math.max(...starts.map(({ size }) => Math.abs(size)));
  const jumps = starts.filter(({ size }) => Math.abs(size) > 1e-7 * largest);
  let last = { time: NaN, rest: [0, 0] as readonly [number, number] };
  const gradual = (now: number): readonly [number, number] => {
    if (now === last.time) return last.rest;
    const near = jumps.find((jump) => Math.abs(now - jump.time) < gap);
    const at = near ? near.time + gap : now;
    const begun = jumps.reduce((sum, jump) => sum + (jump.time < at ? jump.size : 0), 0);
    return (last = { time: now, rest: [scale * value([at]) - begun, scale * rate([at])] }).rest;
  };
  return { starts: jumps, gradual };
}

/** Refuses an equation whose singularity is not that of diffusion with a known conductivity. */
function checkForm({ unknowns }: Posed, source: PointSource, all: readonly (readonly Term[])[]): void {
  const { unknown: k, path } = source;
  const isCoupled = all.some((terms, row) =>
    terms.some(({ unknown }) => orderOf(unknown) === 2 && (row === k) !== (unknown.name === unknowns[k])),
  );
  if (isCoupled)
    throw unsupported(
      "It does not handle point sources in this coupled system.",
      path,
      "Spread the source over a small region.",
    );
  if (hasUnknown(source.strength))
    throw unsupported("The strength of a point source holds the solution, which is infinite there.", path);
  for (const { unknown, coefficient } of all[k].filter((term) => term.unknown.name === unknowns[k])) {
    const rate = unknown.derivative[3];
    if (rate > 1 || (rate > 0 && orderOf(unknown) > 0))
      throw unsupported("In 2D and 3D it handles point sources only in steady and diffusion problems.", path);
    if ((rate > 0 || orderOf(unknown) === 2) && (hasUnknown(coefficient) || usesVariable(coefficient, "t"))) {
      throw unsupported(
        "At a point source, the conductivity and the storage cannot depend on the solution or on time.",
        path,
        "Make the well a small hole with a flux, or solve for the integral of the conductivity, such as h^2 / 2.",
      );
    }
  }
}

/** A function that makes the poles of one unknown's sources, from the equations of the body that holds them. */
export function poleMaker(problem: Posed, equations: readonly Expression[], k: number): (source: PointSource) => Pole {
  const { unknowns, time, domain } = problem;
  const all = equations.map(termsOf);
  const own = all[k].filter(({ unknown }) => unknown.name === unknowns[k]);
  const isKnown = (e: Expression): boolean => !hasUnknown(e) && !usesVariable(e, "t");
  const isUniform = own.every(({ coefficient }) => isKnown(coefficient) && !variesInSpace(coefficient));
  const isAlone = all.every((terms, row) => row === k || terms.every(({ unknown }) => unknown.name !== unknowns[k]));
  return (source) => {
    checkForm(problem, source, all);
    const { point, path } = source;
    const n = point.length;
    const place = Object.fromEntries(point.map((value, axis) => ["xyz"[axis], constant(value)]));
    const atSource = (e: Expression): Expression => substituteVariables(expand(e), place);
    const valueOf = (e: Expression): number => compileFunction(atSource(e), [])([]);
    const frozen = (derivative: readonly number[]): number => {
      const term = own.find(({ unknown }) => unknown.derivative.join() === derivative.join());
      return term && isKnown(term.coefficient) ? valueOf(term.coefficient) : 0;
    };
    // With this sign the equation reads storage·∂u/∂t − A:∇∇u + b·∇u + c·u = −sign·strength·δ.
    const sign = -Math.sign(frozen(alongAxis(0, 2)));
    const mixed = (i: number, j: number): Derivative => alongAxis(i).map((m, axis) => m + Number(axis === j)) as never;
    const a = (i: number, j: number): number => (-sign * frozen(mixed(i, j))) / (i === j ? 1 : 2);
    const [volume, storage] = [determinant(a, n), sign * frozen(alongAxis(3))];
    if (!(volume > 0 && determinant(a, 2) > 0 && storage >= 0))
      throw unsupported(`The equation is not one of diffusion at the point source at ${formatPoint(point)}.`, path);
    const inverse = lu(denseMatrix(n, n, a));
    const metric = Float64Array.from(
      point.flatMap((_, i) => [...inverse.solve(Float64Array.from(point, (_, j) => Number(i === j)))]),
    );
    const drift = Float64Array.from(point, (_, axis) => sign * frozen(alongAxis(axis)));
    const tilt = inverse.solve(drift.slice()).map((value) => value / 2);
    const size = domain?.size ?? 1;
    const steepness = Math.hypot(...tilt) * size;
    // A steep tilt would outgrow a spreading profile, or overflow. Without it, the nodes must do more.
    const isTilted = steepness > 0 && steepness < (storage > 0 ? 6 : 500);
    const reaction = sign * frozen([0, 0, 0, 0]);
    const decay = reaction + drift.reduce((sum, value, axis) => sum + (value * tilt[axis]) / 2, 0);
    const stated = atSource(source.strength);
    const strength = usesVariable(stated, "t") ? stated : constant(valueOf(stated));
    if (!Number.isFinite(constantValue(strength) ?? 0))
      throw invalid(`The point source at ${formatPoint(point)} has no finite strength.`, { path });
    const isSettled =
      storage === 0 || (steepness === 0 && reaction === 0 && isZero(differentiate(strength, variable("t"))));
    return {
      point,
      metric,
      tilt: isTilted ? tilt : undefined,
      steady: steadyProfile(n, decay, size / volume ** (0.5 / n)),
      storage,
      ...scheduleOf(strength, time, -sign / Math.sqrt(volume), storage > 0),
      isExact: isUniform && isAlone && isSettled && (isTilted || steepness === 0),
    };
  };
}
