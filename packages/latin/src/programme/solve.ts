import { checkSchema, RbfError } from "@rbf/core";
import { addScaled, dot, maxNorm, multiplySparse, norm, type SparseMatrix } from "@rbf/linalg";
import {
  checkConvex,
  equalitySolver,
  extend,
  routes,
  type EqualitySolver,
  type Route,
  type Stationary,
} from "./routes.js";
import { addNormal, nameOf, readConstraints, readMatrix, readVector, sideOf } from "./statement.js";
import type { Constraint, ConstraintKind, QuadraticProgram } from "./statement.js";

/** Indices of the constraints that hold with equality. */
export type ActiveSet = Readonly<Record<Exclude<ConstraintKind, "equalities">, readonly number[]>>;

export interface ProgramOptions {
  /** How each set of equalities is solved, "coupled" by default. */
  readonly route?: Route;
  /** A guess at the active set, such as that of a similar programme. A wrong one costs only time. */
  readonly start?: Partial<ActiveSet>;
}

export interface ProgramSolution {
  readonly x: Float64Array;
  /** H x − b + Aᵀ·equalities + Cᵀ·inequalities − lower + upper = 0, and all but the first are at least 0. */
  readonly multipliers: Readonly<Record<ConstraintKind, Float64Array>>;
  readonly active: ActiveSet;
  /** The objective at x, the dual function at the multipliers, and their difference. */
  readonly primal: number;
  readonly dual: number;
  readonly gap: number;
  /** How many sets of equalities were solved. */
  readonly iterations: number;
}

type State = Stationary & { readonly held: readonly Constraint[] };

const isEquality = ({ kind }: Constraint): boolean => kind === "equalities";
const valuesOf = (held: readonly Constraint[]): Float64Array => Float64Array.from(held, ({ value }) => value);

function infeasible(culprit: Constraint, others: readonly Constraint[]): RbfError {
  const names = others.slice(0, 6).map(nameOf).join(", ") + (others.length > 6 ? ` and ${others.length - 6} more` : "");
  return new RbfError(
    "no-solution",
    `The programme is infeasible: ${nameOf(culprit)} cannot hold${names && ` together with ${names}`}.`,
  );
}

class Search {
  iterations = 0;
  /** The size of x without inequalities, which sets the round-off in every later one. */
  scale = 0;

  constructor(
    private readonly hessian: SparseMatrix,
    private readonly load: Float64Array,
    private readonly inequalities: readonly Constraint[],
    private readonly route: Route,
  ) {}

  private solver(held: readonly Constraint[]): EqualitySolver | undefined {
    if (++this.iterations > 1000 + 20 * this.inequalities.length)
      throw new RbfError(
        "not-converged",
        "The active set does not settle: the constraints are dependent to round-off.",
      );
    return equalitySolver(this.hessian, held, this.route);
  }

  holding(held: readonly Constraint[]): State | undefined {
    const stationary = this.solver(held)?.(this.load, valuesOf(held));
    return stationary && { ...stationary, held };
  }

  /** The inequalities that x breaks by more than round-off, the worst first. */
  private broken({ x, held }: State): Constraint[] {
    const [size, isHeld] = [Math.max(maxNorm(x), 1e-3 * this.scale), new Set(held)];
    return this.inequalities
      .map((constraint) => ({
        constraint,
        distance: (sideOf(constraint, x) - constraint.value) / norm(constraint.weights),
      }))
      .filter(({ constraint, distance }) => distance > 1e-11 * size && !isHeld.has(constraint))
      .sort((a, b) => b.distance - a.distance)
      .map(({ constraint }) => constraint);
  }

  private pushing({ held, multipliers }: State): Constraint[] {
    return held.filter((constraint, k) => isEquality(constraint) || multipliers[k] >= 0);
  }

  /** Swaps many constraints at once, which is fast on obstacles but may cycle. It ends with no negative multiplier. */
  swap(state: State): State {
    for (const seen = new Set<string>(); ; ) {
      const [kept, broken] = [this.pushing(state), this.broken(state)];
      if (kept.length === state.held.length && broken.length === 0) return state;
      const key = [...kept, ...broken].map(nameOf).sort().join();
      const next = seen.has(key) || seen.size > 10 + state.x.length ? undefined : this.holding([...kept, ...broken]);
      if (!next) break;
      seen.add(key);
      state = next;
    }
    while (this.pushing(state).length < state.held.length) state = this.holding(this.pushing(state)) as State;
    return state;
  }

  /** Goldfarb and Idnani's dual steps: raise one broken constraint's multiplier until it holds. They always end. */
  finish(state: State): State {
    for (let [entering] = this.broken(state); entering; [entering] = this.broken(state)) {
      let { held, multipliers } = state;
      const { x } = state;
      const pull = addNormal(new Float64Array(x.length), -1, entering);
      for (;;) {
        const rates = (this.solver(held) as EqualitySolver)(pull, new Float64Array(held.length));
        const joined = this.holding([...held, entering]);
        const full = joined
          ? (sideOf(entering, x) - entering.value) / Math.max(0, -sideOf(entering, rates.x))
          : Infinity;
        const shares = held.map((constraint, k) => (rates.multipliers[k] * norm(constraint.weights)) / norm(pull));
        const room = held.map((constraint, k) =>
          !isEquality(constraint) && shares[k] < -1e-11 ? multipliers[k] / -rates.multipliers[k] : Infinity,
        );
        const step = room.reduce((least, own) => Math.min(least, own), Infinity);
        if (joined && full <= step) {
          state = joined;
          break;
        }
        if (step === Infinity)
          throw infeasible(
            entering,
            held.filter((_, k) => Math.abs(shares[k]) > 1e-9),
          );
        const leaving = room.indexOf(step);
        addScaled(x, step, rates.x);
        multipliers = addScaled(multipliers, step, rates.multipliers).filter((_, k) => k !== leaving);
        held = held.filter((_, k) => k !== leaving);
      }
    }
    return state;
  }
}

/** The minimum of a strictly convex quadratic under linear constraints, with its multipliers. */
export function solveQuadraticProgram(
  program: QuadraticProgram,
  { route = "coupled", start }: ProgramOptions = {},
): ProgramSolution {
  checkSchema({ type: "text", choices: routes }, route, ["route"]);
  const load = readVector(program.load, ["load"]);
  const n = load.length;
  const hessian = readMatrix(program.hessian, n, n, ["hessian"]);
  const constraints = readConstraints(program, n);
  const inequalities = constraints.filter((constraint) => !isEquality(constraint));
  // An equality that repeats others is left out, and checked afterwards.
  const range: Float64Array[] = [];
  const equalities = constraints.filter(
    (constraint) => isEquality(constraint) && extend(range, addNormal(new Float64Array(n), 1, constraint)),
  );
  checkConvex(hessian, range, route);

  const search = new Search(hessian, load, inequalities, route);
  const relaxed = equalitySolver(hessian, equalities, route) as EqualitySolver;
  const loose = { ...relaxed(load, valuesOf(equalities)), held: equalities };
  search.scale = maxNorm(loose.x);
  for (const constraint of constraints.filter(isEquality)) {
    const miss = Math.abs(sideOf(constraint, loose.x) - constraint.value);
    if (!equalities.includes(constraint) && miss > 1e-8 * norm(constraint.weights) * search.scale)
      throw infeasible(constraint, equalities);
  }
  const guessed = new Set(
    Object.entries(start ?? {}).flatMap(([kind, indices]) => indices.map((index) => `${kind}[${index}]`)),
  );
  const warm =
    start && search.holding([...equalities, ...inequalities.filter((constraint) => guessed.has(nameOf(constraint)))]);
  const { x, held, multipliers: found } = search.finish(search.swap(warm ?? loose));

  const multipliers = {
    equalities: new Float64Array(program.equalities?.values.length ?? 0),
    inequalities: new Float64Array(program.inequalities?.values.length ?? 0),
    lower: new Float64Array(n),
    upper: new Float64Array(n),
  };
  // The dual function is the least value of the Lagrangian under the equalities alone.
  const shifted = load.slice();
  let offset = 0;
  held.forEach((constraint, k) => {
    const multiplier = isEquality(constraint) ? found[k] : Math.max(0, found[k]);
    multipliers[constraint.kind][constraint.index] = multiplier;
    if (isEquality(constraint)) return;
    addNormal(shifted, -multiplier, constraint);
    offset += multiplier * constraint.value;
  });
  const objective = (at: Float64Array, b: Float64Array): number =>
    dot(at, multiplySparse(hessian, at)) / 2 - dot(b, at);
  const [primal, dual] = [objective(x, load), objective(relaxed(shifted, valuesOf(equalities)).x, shifted) - offset];
  const activeIn = (wanted: ConstraintKind): number[] =>
    held.flatMap(({ kind, index }) => (kind === wanted ? index : [])).sort((a, b) => a - b);
  const active = { inequalities: activeIn("inequalities"), lower: activeIn("lower"), upper: activeIn("upper") };
  return { x, multipliers, active, primal, dual, gap: primal - dual, iterations: search.iterations };
}
