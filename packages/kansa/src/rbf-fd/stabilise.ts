import { roughness, supplied, type Model, type Residual } from "@rbf/collocation";
import {
  add,
  alongAxis,
  constant,
  differentiate,
  differentiateBy,
  evaluateAt,
  hasUnknown,
  isZero,
  multiply,
  resolveSwitches,
  sample,
  withTime,
} from "@rbf/core";
import { unknown, usesVariable, type Column, type Expression, type Field } from "@rbf/core";
import type { NodeSet } from "@rbf/geometry";

/** Terms that keep convection and waves from growing on scattered nodes. Each vanishes as the nodes resolve the flow. */
export interface Stabiliser {
  readonly equations: readonly Residual[];
  readonly supplied: ReadonlyMap<string, Column>;
  /** For each unknown that is carried by a flow, |v|h/D at the nodes. */
  readonly peclets: readonly (Float64Array | undefined)[];
}

/** Above this Péclet number a boundary layer is thinner than the spacing, and a ghost behind it does harm. */
export const mildConvection = 2;
/** Above this Péclet number, diffusion alone no longer damps the nodes' own modes. */
export const strongConvection = 10;
/** The rates at which roughness is damped, in crossings of one spacing. At 0.3, a flow along a wall can still grow. */
const [flowDamping, waveDamping] = [0.7, 0.3];

/** The initial values or the guess, as a field. */
function startingField({ problem, bodies }: Model, body: number): Field {
  const given = [...problem.initial.filter(({ order }) => order === 0), ...problem.guess];
  return {
    values: (quantities, sites) =>
      evaluateAt(
        quantities.map(({ name, derivative }) =>
          differentiateBy(
            resolveSwitches(given.find((entry) => entry.unknown === name)?.value ?? constant(0), bodies[body].below),
            derivative,
          ),
        ),
        problem.coordinates,
        sites,
      ),
  };
}

const largest = (column: Float64Array): number => column.reduce((most, value) => (value > most ? value : most), 0);

export function stabiliserOf(model: Model, body: number, nodes: NodeSet, coarser: Field | undefined): Stabiliser {
  const { dimension, unknowns, problem, extended } = model;
  const { equations, sides } = model.bodies[body];
  const { spacings, boundary } = nodes;
  const { time } = problem;
  const field = coarser ? (coarser.materials?.[body].field ?? coarser) : startingField(model, body);
  const axes = [0, 1, 2].slice(0, dimension);
  const columns = new Map<string, Column>();
  const peclets: (Float64Array | undefined)[] = [];
  const given = (name: string, column: Float64Array): Expression => {
    columns.set(supplied(name).name, column);
    return supplied(name);
  };

  const stabilised = equations.map(({ formula, path }, k): Residual => {
    const name = unknowns[k];
    const by = (axis: number, order: number): Expression =>
      differentiate(formula, unknown(name, alongAxis(axis, order)));
    const [velocity, diffusion, rate, inertia] = [axes.map((axis) => by(axis, 1)), by(0, 2), by(3, 1), by(3, 2)];
    const isWave = !isZero(inertia) && !isZero(diffusion);
    if (problem.eigen || (problem.physics?.components.includes(name) && !isWave) || (velocity.every(isZero) && !isWave))
      return { formula, path };

    const moves = velocity.some((part) => hasUnknown(part) || usesVariable(part, "t"));
    const times = time
      ? (moves ? [0.01, 0.25, 0.5, 0.75, 1] : [0.5]).map((share) => time[0] + share * (time[1] - time[0]))
      : [undefined];
    const samples = times.map((t) =>
      sample(extended, field, [diffusion, rate, inertia, ...velocity], withTime(nodes, dimension, t)),
    );
    const [diffusions, rates, inertias, ...velocities] = samples[0];
    if (isWave) {
      const crossings = spacings.map((h, i) => Math.sqrt(Math.abs(diffusions[i] / inertias[i])) / h || 0);
      // Waves grow so slowly that only a long run needs damping.
      if (!time || largest(crossings) * (time[1] - time[0]) < 200) return { formula, path };
      const column = crossings.map((value, i) => (i < boundary.weights.length ? 0 : waveDamping * value * inertias[i]));
      return { formula: add(formula, multiply(given(`damping ${k}`, column), roughness(name, alongAxis(3)))), path };
    }

    const local = spacings.map((_, i) =>
      Math.max(...samples.map((parts) => Math.hypot(...parts.slice(3).map((part) => part[i])) || 0)),
    );
    const speeds = moves && time ? local.slice().fill(largest(local)) : local;
    const peclet = speeds.map((speed, i) => (speed * spacings[i]) / Math.abs(diffusions[i]) || 0);
    if (largest(peclet) <= mildConvection) return { formula, path };
    peclets[k] = peclet;
    const sense = model.flows[k]?.sense ?? 1;
    const signs = rates.map((value, i) => Math.sign(value) || -Math.sign(diffusions[i]) || sense);
    const outflow = spacings.map((h, i) => {
      const condition = sides[boundary.pieces[i]]?.conditions[k];
      const leaving =
        condition &&
        !condition.isValue &&
        signs[i] * axes.reduce((sum, axis) => sum + velocities[axis][i] * boundary.normals[i * dimension + axis], 0);
      return leaving && leaving > 0.1 * speeds[i]
        ? -signs[i] * Math.max(0, (speeds[i] * h) / strongConvection - Math.abs(diffusions[i]))
        : 0;
    });
    const terms = [
      multiply(
        given(
          `damping ${k}`,
          speeds.map((speed, i) => (signs[i] * flowDamping * speed) / spacings[i]),
        ),
        roughness(name),
      ),
    ];
    if (model.orders[k] === 2)
      terms.push(
        multiply(given(`outflow ${k}`, outflow), add(...axes.map((axis) => unknown(name, alongAxis(axis, 2))))),
      );
    return { formula: add(formula, ...terms), path };
  });
  return { equations: stabilised, supplied: columns, peclets };
}
