// Chaos by collocation: solves on a sparse grid, which grows in the inputs that matter (Gerstner and Griebel).
import { RbfError, type Approximation, type Method, type Posed, type Request } from "@rbf/core";
import { weightedSum } from "../fields.js";
import { gaugeFor, type Gauge } from "../gauge.js";
import { inputsAt, parametersOf, realise, warningsOf, type Solved } from "../realisation.js";
import { basisAt, expansionOf, scalesOf, scattered, type ChaosDetails } from "./expansion.js";
import { SparseGrid, termsOfDegree, type Term } from "./leja.js";

/** The share of the tolerance that each solve gets. */
export const innerShare = 0.25;
/** Beyond it the points of a normal law leave every plausible range. */
const mostDegree = 60;

class Collocation {
  readonly laws;
  readonly grid;
  readonly solves: Solved[] = [];
  private gauge!: Gauge;
  private readonly readings: Float64Array[] = [];
  private readonly surpluses: Float64Array[] = [];
  /** For each term, the root mean square that it adds to each unknown. */
  private readonly gains: number[][] = [];
  /** The terms whose successors have not been tried. */
  private readonly frontier = new Set<number>();
  private readonly indices = new Map<string, number>();
  /** Solves that the series has not seen. */
  private readonly checks: { point: number[]; reading: Float64Array }[] = [];
  private scales: number[] = [];

  constructor(
    private readonly problem: Posed,
    private readonly inner: Method,
    private readonly request: Request,
  ) {
    this.laws = parametersOf(problem);
    this.grid = new SparseGrid(this.laws.map(({ kind }) => kind));
  }

  private solveAt(point: readonly number[]): Solved {
    const { problem, inner, request, laws, solves, checks } = this;
    request.tick({ stage: `solve ${solves.length + checks.length + 1}` });
    return realise(problem, inner, inputsAt(laws, point), { ...request, tol: innerShare * request.tol });
  }

  add(term: Term): void {
    const index = this.solves.length;
    const solved = this.solveAt(this.grid.add(term));
    if (index === 0) this.gauge = gaugeFor(this.problem, solved.field);
    this.solves.push(solved);
    this.readings.push(this.gauge.read(solved.field));
    this.surpluses.push(this.grid.surplus(this.readings[index], this.surpluses));
    this.gains.push(this.gauge.sizes(this.surpluses[index]).map((size) => size * this.grid.norm(index)));
    this.indices.set(term.join(), index);
    this.frontier.add(index);
  }

  /** All the terms up to a degree. */
  start(degree: number): void {
    for (let total = 0; total <= degree; total++) {
      this.frontier.clear();
      for (const term of termsOfDegree(this.laws.length, total)) this.add(term);
    }
    this.scales = scalesOf(this.gauge, this.grid.coefficients(this.readings));
  }

  private gain(index: number): number {
    return Math.max(...this.gains[index].map((size, k) => size / this.scales[k]));
  }

  get innerError(): number {
    return Math.sqrt(this.solves.reduce((sum, { errorEstimate }) => sum + errorEstimate ** 2, 0) / this.solves.length);
  }

  /** What the newest terms add, beyond the noise of the solves that they are differences of. */
  get tail(): number {
    const noise = this.innerError ** 2;
    const excess = (index: number): number =>
      Math.max(0, this.gain(index) ** 2 - noise * 2 ** this.grid.terms[index].filter(Boolean).length);
    return Math.sqrt([...this.frontier].reduce((sum, index) => sum + excess(index), 0));
  }

  /** Tries the successors of the term that added most, or else of the oldest. False when there is none. */
  grow(byAge: boolean): boolean {
    const [index] = byAge ? this.frontier : [...this.frontier].sort((a, b) => this.gain(b) - this.gain(a));
    if (index === undefined || Math.max(...this.grid.terms[index]) >= mostDegree) return false;
    this.frontier.delete(index);
    const moved = (term: Term, k: number, by: number): Term =>
      term.map((degree, other) => degree + (other === k ? by : 0));
    const isSettled = (term: Term): boolean =>
      this.indices.has(term.join()) && !this.frontier.has(this.indices.get(term.join()) as number);
    for (const k of this.laws.keys()) {
      const next = moved(this.grid.terms[index], k, 1);
      if (next.every((degree, other) => degree === 0 || isSettled(moved(next, other, -1)))) this.add(next);
    }
    return true;
  }

  approximation(): Approximation<ChaosDetails> & { errorEstimate: number; truncation: number } {
    const { problem, grid, gauge, laws, solves, checks } = this;
    const terms = [...grid.terms];
    const measured = grid.coefficients(this.readings);
    this.scales = scalesOf(gauge, measured);
    while (checks.length < 3 + solves.length / 8) {
      const point = scattered(laws)(checks.length);
      checks.push({ point, reading: gauge.read(this.solveAt(point).field) });
    }
    const misses = checks.map(({ point, reading }) =>
      gauge.relative(weightedSum([...measured, reading], [...basisAt(laws, terms, point), -1]), this.scales),
    );
    const truncation = Math.max(this.tail, Math.hypot(...misses) / Math.sqrt(misses.length));
    const series = { terms, members: solves.map(({ field }) => field), coefficients: grid.coefficients.bind(grid) };
    return {
      ...expansionOf(problem, series, gauge, measured),
      nodes: Math.max(...solves.map(({ nodes }) => nodes)),
      options: {
        scheme: "collocation",
        inner: solves[0].chosen?.method ?? this.inner.name,
        degree: Math.max(...terms.map((term) => term.reduce((a, b) => a + b))),
        solves: solves.length + checks.length,
      },
      errorEstimate: Math.hypot(truncation, this.innerError),
      truncation,
      warnings: warningsOf(solves),
    };
  }
}

export function* byCollocation(
  problem: Posed,
  inner: Method,
  request: Request,
  { degree, solves: most }: { degree?: number; solves: number },
): Generator<Approximation<ChaosDetails>> {
  const state = new Collocation(problem, inner, request);
  const count = state.laws.length;
  const first = degree ?? (count <= 4 ? 2 : 1);
  const needed = state.laws.reduce((product, _, k) => (product * (first + k + 1)) / (k + 1), 1);
  if (needed > most) {
    throw new RbfError(
      "too-large",
      `Degree ${first} in ${count} inputs takes ${Math.round(needed)} solves, and ${most} are allowed.`,
      {
        remedy: "Raise the option mostSolves, or use monte-carlo.",
      },
    );
  }
  state.start(first);
  if (degree !== undefined) return yield state.approximation();

  // Where a check has failed although the newest terms were small, something lies hidden, and all inputs get their turn.
  let least = 0;
  for (let canGrow = true; ; ) {
    const limit = Math.min(most, 2 * state.solves.length);
    const target = (): number => Math.max(0.7 * request.tol, state.innerError);
    for (
      let turn = 0;
      canGrow && state.solves.length < limit && (state.tail > target() || state.solves.length < least);
      turn++
    ) {
      canGrow = state.grow(state.tail <= target() && turn % 2 === 0);
    }
    const { truncation, ...approximation } = state.approximation();
    yield approximation;
    // More terms cannot make up for the error of the solves.
    if (
      approximation.errorEstimate <= request.tol ||
      (state.innerError > 0.7 * request.tol && truncation <= 2 * state.innerError)
    )
      return;
    if (!canGrow || state.solves.length >= most) {
      if (request.nodes !== undefined) return;
      throw new RbfError(
        "not-converged",
        `The series converges slowly after ${state.solves.length} solves: the solution is not smooth in its inputs, or many of them matter.`,
        {
          remedy: "Use monte-carlo, or raise the option mostSolves.",
        },
      );
    }
    least = 1.3 * state.solves.length;
  }
}
