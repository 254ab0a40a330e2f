// The two stages at one time level. The state is z = e + c₀u at the nodes, then y = σ + k₀g at the flux points.
import type { LinearSolver } from "@rbf/linalg";
import { multiplyInto, type Bounded } from "../spaces/space.js";
import { moveSite, siteFor, type Directions, type Laws } from "./directions.js";
import type { FluxSite } from "./laws.js";

/** Fields that balance, from the global stage. */
export interface Balanced {
  readonly u: Float64Array;
  readonly stored: Float64Array;
  readonly gradient: Float64Array;
  readonly sigma: Float64Array;
}

/** A time level that is being worked on. Its ė is rate·e + past[0]·e₋₁ + past[1]·e₋₂. */
export interface Level extends Balanced {
  readonly time: number;
  readonly rate: number;
  readonly past: readonly number[];
  /** The source times the mass, and at a fixed node its value. */
  readonly load: Float64Array;
  /** Fields that obey the laws, from the local stage. */
  readonly lawful: { readonly u: Float64Array; readonly gradient: Float64Array };
}

/** Factors of the global stage. They serve any rate, for which c₀ is scaled so that rate·c₀ stays the same. */
export interface Factored {
  readonly rate: number;
  readonly solver: LinearSolver;
}

export class Stages {
  private readonly site: FluxSite;
  private readonly isFixed: Uint8Array;
  private readonly y: Float64Array;
  private readonly g: Float64Array;
  private readonly side: Float64Array;
  private readonly nodalGradient: Float64Array;
  private readonly shares: Float64Array;

  constructor(
    private readonly space: Bounded,
    private readonly laws: Laws,
  ) {
    const { dimension, mass, fixed, support, weights, nodes } = space;
    this.site = siteFor(dimension);
    this.isFixed = Uint8Array.from(mass, (_, i) => Number(fixed.has(i)));
    [this.y, this.g] = [new Float64Array(dimension), new Float64Array(dimension)];
    [this.side, this.shares] = [new Float64Array(mass.length), new Float64Array(mass.length)];
    this.nodalGradient = new Float64Array(nodes.length);
    support.forEach((node, at) => (this.shares[node] += weights[Math.floor((at * weights.length) / support.length)]));
  }

  private moveToFluxPoint(j: number, u: Float64Array): void {
    const { site } = this;
    const { fluxPoints, support, weights } = this.space;
    const width = support.length / weights.length;
    moveSite(site, fluxPoints, j);
    let sum = (site.low = site.high = u[support[j * width]]);
    for (let k = 1; k < width; k++) {
      const value = u[support[j * width + k]];
      sum += value;
      if (value < site.low) site.low = value;
      if (value > site.high) site.high = value;
    }
    site.u = sum / width;
  }

  /** What the laws make of a field. */
  start(u: Float64Array, time: number): Balanced {
    const { space, laws, site, g, y } = this;
    const [gradient, sigma] = [0, 1].map(() => new Float64Array(space.fluxPoints.length));
    site.time = time;
    multiplyInto(space.gradient, u, gradient);
    space.weights.forEach((_, j) => {
      this.moveToFluxPoint(j, u);
      g.set(gradient.subarray(j * g.length, (j + 1) * g.length));
      laws.flux.value(g, site, y);
      sigma.set(
        y.map((value) => value || 0),
        j * g.length,
      );
    });
    const stored = u.map((value, i) => (moveSite(site, space.nodes, i), laws.storage?.value(value, site) ?? 0));
    return { u, stored, gradient, sigma };
  }

  /** Point by point, the fields that obey the laws and share the state. It leaves the offsets p in `stored` and `sigma`. */
  local(level: Level, state: Float64Array, directions: Directions, scale: number): void {
    const { site, isFixed, y, g } = this;
    const { storage, flux } = this.laws;
    const { mass, nodes, dimension, weights } = this.space;
    const { u, gradient } = level.lawful;
    const n = mass.length;
    site.time = level.time;
    for (let i = 0; i < n; i++) {
      const direction = scale * directions.storage[i];
      moveSite(site, nodes, i);
      if (isFixed[i]) u[i] = level.load[i];
      else u[i] = storage && mass[i] > 0 ? storage.solve(state[i], direction, site, u[i]) : state[i] / direction;
      level.stored[i] =
        (isFixed[i] && storage ? storage.value(u[i], site) + direction * u[i] : state[i]) - 2 * direction * u[i];
    }
    for (let j = 0; j < weights.length; j++) {
      const at = j * dimension;
      this.moveToFluxPoint(j, u);
      for (let axis = 0; axis < dimension; axis++) {
        y[axis] = state[n + at + axis];
        g[axis] = gradient[at + axis];
      }
      flux.solve(y, directions.flux[j], site, g);
      for (let axis = 0; axis < dimension; axis++) {
        gradient[at + axis] = g[axis];
        level.sigma[at + axis] = y[axis] - 2 * directions.flux[j] * g[axis];
      }
    }
  }

  private addReaction({ lawful }: Level, directions: Directions, reaction: NonNullable<Laws["reaction"]>): void {
    const { side, site, g, nodalGradient, shares, isFixed } = this;
    const { mass, nodes, dimension, weights, support } = this.space;
    const width = support.length / weights.length;
    nodalGradient.fill(0);
    for (let j = 0; j < weights.length; j++) {
      for (let k = j * width; k < (j + 1) * width; k++)
        for (let axis = 0; axis < dimension; axis++)
          nodalGradient[support[k] * dimension + axis] += weights[j] * lawful.gradient[j * dimension + axis];
    }
    for (let i = 0; i < mass.length; i++) {
      if (isFixed[i] || mass[i] === 0) continue;
      moveSite(site, nodes, i);
      for (let axis = 0; axis < dimension; axis++) g[axis] = nodalGradient[i * dimension + axis] / shares[i];
      side[i] += mass[i] * (reaction(lawful.u[i], g, site) + directions.reaction[i] * lawful.u[i]);
    }
  }

  /** The linear solve that makes e = c₀u + p and σ = k₀g + p balance. `before` is e at the two earlier levels. */
  global(
    level: Level,
    before: readonly Float64Array[],
    directions: Directions,
    scale: number,
    solver: LinearSolver,
  ): void {
    const { space, side, isFixed } = this;
    const { mass, open, dimension } = space;
    const { u, stored, gradient, sigma, load, rate, past, lawful, time } = level;
    const [last, earlier] = before;
    multiplyInto(space.balance, sigma, side);
    for (let i = 0; i < side.length; i++)
      side[i] = isFixed[i]
        ? load[i]
        : load[i] - side[i] - mass[i] * (rate * stored[i] + past[0] * last[i] + past[1] * earlier[i]);
    if (this.laws.reaction) this.addReaction(level, directions, this.laws.reaction);
    for (let w = 0; w < open.length; w++) {
      const { node, row, weight, inflow } = open[w];
      side[row] += weight * (inflow(time, lawful.u[node]) + directions.films[w] * lawful.u[node]);
    }
    if (side.every(Number.isFinite)) u.set(solver.solve(side, 1e-12));
    else u.fill(NaN);
    multiplyInto(space.gradient, u, gradient);
    for (let i = 0; i < u.length; i++)
      stored[i] = rate > 0 && mass[i] > 0 ? stored[i] + scale * directions.storage[i] * u[i] : 0;
    for (let j = 0, at = 0; at < sigma.length; j++)
      for (let axis = 0; axis < dimension; axis++, at++) sigma[at] += directions.flux[j] * gradient[at];
  }

  /** Writes the state of some fields to `out`. */
  stateOf({ u, stored, gradient, sigma }: Balanced, directions: Directions, scale: number, out: Float64Array): void {
    const { mass, dimension } = this.space;
    const n = u.length;
    for (let i = 0; i < n; i++) out[i] = (mass[i] > 0 ? stored[i] : 0) + scale * directions.storage[i] * u[i];
    for (let j = 0, at = 0; at < sigma.length; j++)
      for (let axis = 0; axis < dimension; axis++, at++) out[n + at] = sigma[at] + directions.flux[j] * gradient[at];
  }

  /** The weights under which the iteration contracts: each entry of the state by its share of the energy. */
  scalesOf({ rate }: Level, directions: Directions, scale: number, size: number, out: Float64Array): void {
    const { mass, dimension, weights } = this.space;
    const n = mass.length;
    for (let i = 0; i < n; i++) {
      const direction = scale * directions.storage[i];
      const stiffness =
        rate * direction + directions.reaction[i] + directions.flux[Math.min(i, weights.length - 1)] / size ** 2;
      out[i] = this.isFixed[i] ? 0 : Math.sqrt(mass[i] * stiffness) / direction;
    }
    for (let j = 0; j < weights.length; j++)
      for (let axis = 0; axis < dimension; axis++)
        out[n + j * dimension + axis] = Math.sqrt(weights[j] / directions.flux[j]);
  }
}
