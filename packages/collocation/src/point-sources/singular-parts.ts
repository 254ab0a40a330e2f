// In 2D and 3D, each body solves for what is left of the solution once its sources' poles are taken out.
import { add, constant, differentiateBy, evaluateAt, formatPoint, isUnknown, isZero, resolveSwitches } from "@rbf/core";
import { substitute, substituteVariables, variable } from "@rbf/core";
import type { Expression, Field, Posed, Quantity, Sites } from "@rbf/core";
import { isFar, nearName } from "../model/joints.js";
import type { Body, Residual, Side } from "../model/model.js";
import { isLoad, kelvinSums } from "./kelvin.js";
import { poleSum } from "./pole-sum.js";
import { poleMaker } from "./pole.js";
import { unsupported, type PointSource } from "./sources.js";

/** What is taken out of a body's solution. */
export interface SingularPart {
  /** By the name of the unknown. */
  readonly sums: ReadonlyMap<string, Expression>;
  readonly points: readonly (readonly number[])[];
  /** The sources at which the rest is not smooth either. */
  readonly roughAt: readonly (readonly number[])[];
}

function polesIn(
  problem: Posed,
  body: Body,
  sources: readonly PointSource[],
): SingularPart & { readonly inEquations: SingularPart["sums"] } {
  const { shape, equations, below } = body;
  const { unknowns, coordinates, time } = problem;
  const steps = coordinates.map((axis) => 1e-6 * (axis === "t" && time ? time[1] - time[0] : shape.size));
  const own = sources.filter(({ point }) => shape.contains(point));
  const onJoint = own.find(({ point }) => shape.nearestBoundary(point).distance <= shape.tolerance);
  if (onJoint) {
    const reason = `The point source at ${formatPoint(onJoint.point)} lies on the joint between two materials.`;
    throw unsupported(reason, onJoint.path, "Move it to one side.");
  }
  const [loads, scalar] = [true, false].map((kind) => own.filter((source) => isLoad(problem, source) === kind));
  const groups = [...new Set(scalar.map(({ unknown }) => unknown))].map((k) => ({
    name: unknowns[k],
    poles: own
      .filter(({ unknown }) => unknown === k)
      .map((source) => ({ ...source, strength: resolveSwitches(source.strength, below) }))
      .map(
        poleMaker(
          problem,
          equations.map(({ formula }) => formula),
          k,
        ),
      ),
  }));
  const sumsOf = (chosen: typeof groups, atPole: number): Map<string, Expression> =>
    new Map(
      chosen
        .filter(({ poles }) => poles.length > 0)
        .map(({ name, poles }) => [name, poleSum(poles, coordinates, steps, atPole)]),
    );
  const inexact = groups.map(({ name, poles }) => ({ name, poles: poles.filter(({ isExact }) => !isExact) }));
  return {
    points: own.map(({ point }) => point),
    sums: new Map([...sumsOf(groups, Infinity), ...kelvinSums(problem, body, loads)]),
    inEquations: sumsOf(inexact, 0),
    roughAt: inexact.flatMap(({ poles }) => poles.map(({ point }) => point)),
  };
}

/** The bodies with u + poles in place of each u. */
export function withoutPoles(
  problem: Posed,
  bodies: readonly Body[],
  sources: readonly PointSource[],
): readonly Body[] {
  if (sources.length === 0 || problem.domain?.dimension === 1) return bodies;
  const parts = bodies.map((body) => polesIn(problem, body, sources));
  const lifted = <R extends Residual>(residual: R, sums: SingularPart["sums"], far?: Side["far"]): R => {
    const moved = Object.fromEntries(
      (far?.shift ?? []).map((by, axis) => ["xyz"[axis], add(variable("xyz"[axis]), constant(by))]),
    );
    const formula = substitute(residual.formula, (e) => {
      if (!isUnknown(e)) return undefined;
      const isBeyond = far !== undefined && isFar(e.name);
      const sum = (isBeyond ? parts[far.body].sums : sums).get(nearName(e.name));
      return sum && add(e, substituteVariables(differentiateBy(sum, e.derivative), isBeyond ? moved : {}));
    });
    return { ...residual, formula };
  };
  return bodies.map((body, i) => {
    const { points, sums, inEquations, roughAt } = parts[i];
    const sides = new Map(
      [...new Set(body.sides)].map((side) => [
        side,
        { ...side, conditions: side.conditions.map((condition) => condition && lifted(condition, sums, side.far)) },
      ]),
    );
    return {
      ...body,
      singular: { points, sums, roughAt },
      equations: body.equations.map((equation) => lifted(equation, inEquations)),
      sides: body.sides.map((side) => sides.get(side) as Side),
    };
  });
}

/** Adds `sign` times a body's poles to columns of these quantities, in place. */
export function addPoles(
  { coordinates }: Posed,
  { singular }: Body,
  quantities: readonly Quantity[],
  sites: Sites,
  columns: Float64Array[],
  sign = 1,
): Float64Array[] {
  if (!singular) return columns;
  const formulas = quantities.map(({ name, derivative }) =>
    differentiateBy(singular.sums.get(name) ?? constant(0), derivative),
  );
  if (formulas.every(isZero)) return columns;
  evaluateAt(formulas, coordinates, sites).forEach((added, k) =>
    added.forEach((value, i) => (columns[k][i] += sign * value)),
  );
  return columns;
}

/** A body's field with its poles put back. */
export const withPoles = (problem: Posed, body: Body, field: Field): Field =>
  body.singular
    ? {
        ...field,
        poles: body.singular.points,
        values: (wanted, sites) => addPoles(problem, body, wanted, sites, field.values(wanted, sites)),
      }
    : field;
