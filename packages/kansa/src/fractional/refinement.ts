import {
  assess,
  formatExpression,
  ladder,
  RbfError,
  unlessFails,
  type Approximation,
  type Field,
  type Request,
} from "@rbf/core";
import { checkDenseSize } from "@rbf/linalg";
import { particleSwarm } from "@rbf/numerics";
import { Axis } from "./axis.js";
import { Cardinals } from "./cardinals.js";
import { Collocation } from "./collocation.js";
import { fieldOf, firstGuess, guessFrom } from "./field.js";
import type { Model } from "./model.js";
import { PiecewiseSpace } from "./piecewise-space.js";
import type { Guess, Space } from "./space.js";
import { StencilSpace } from "./stencil-space.js";

export interface FractionalOptions {
  /**
   * Which interpolant stands under an integral: that of each cell (the default), one of all the nodes, or that of the
   * row's own node. The last is the paper's, and does not converge in general.
   */
  readonly memory?: "piecewise" | "global" | "own-stencil";
  /** The nodes of a stencil along each axis, 9 by default. */
  readonly neighbors?: number;
  /** Of the polynomial on each stencil of the piecewise memory, 6 by default. */
  readonly degree?: number;
  /** 1/c in √(r² + c²). By default c is half a stencil's width, and in the paper's variants a swarm chooses it. */
  readonly epsilon?: number | "swarm";
  /** The nodes of the piecewise memory start out as (k/n)^grading. By default it is 1 unless the solution may start like a power. */
  readonly grading?: number;
}

/** Finds a model's approximations, each starting from the one before. */
export class Refinement {
  private guess: Guess;
  /** How far a solution could be followed, after a failure. */
  private reached: number | undefined;
  /** The share of an integral that the last rung could not reach. */
  private missed = 0;
  /** The width, in spacings, that the last search found. */
  private found: number | undefined;
  private readonly memory: NonNullable<FractionalOptions["memory"]>;
  private readonly neighbors: number;
  private readonly degree: number;
  private readonly grading: number;
  private readonly dimension: number;

  constructor(
    private readonly model: Model,
    private readonly request: Request,
    private readonly options: FractionalOptions,
  ) {
    this.dimension = model.edges.length;
    this.memory = options.memory ?? "piecewise";
    this.neighbors = options.neighbors ?? (this.memory === "own-stencil" && this.dimension > 1 ? 5 : 9);
    this.degree = options.degree ?? Math.min(6, this.neighbors - 2);
    this.grading = options.grading ?? model.grading;
    this.guess = firstGuess(model);
  }

  *approximations(): Generator<Approximation<undefined>> {
    for (const approximation of assess(this.model.problem, this.rungs())) {
      yield { ...approximation, errorEstimate: Math.max(approximation.errorEstimate, this.missed) };
    }
  }

  /** One solve with no estimate of its error. */
  field(along: number, epsilon: number | undefined): Field {
    const collocation = this.solve(along, epsilon, this.guess, false);
    if (!collocation) throw this.unsolved();
    return fieldOf(this.model, collocation.space);
  }

  private *rungs(): Generator<Approximation<undefined>> {
    const { model, request, dimension, memory } = this;
    // Each unknown has a block of the Jacobian for every other, and the factors are a second copy.
    checkDenseSize(request.nodes ?? 0, { matrices: 2 * model.highest.length ** 2, instead: "a tolerance" });
    const segments = model.edges.reduce((count, edges) => count * (edges.length - 1), 1);
    const first = dimension > 1 ? (this.neighbors + 1) ** 2 * segments : Math.max(20, (this.neighbors + 2) * segments);
    const most = Math.max(2.5 * first, memory === "piecewise" ? 2400 / model.highest.length : 200);
    const growth = dimension > 1 ? 1.8 : 1.5;
    const rungs = ladder(request, { first, growth, most, estimatesItself: memory === "own-stencil" }, (nodes) => nodes);
    let [size, failures] = [0, 0];
    for (const nodes of rungs) {
      const approximation = this.rung(Math.round(nodes ** (1 / dimension)));
      // Too few nodes may be the cause of a failure, but not again and again.
      if (!approximation && (++failures > 4 || nodes === request.nodes)) throw this.unsolved();
      if (approximation && approximation.nodes > size) yield approximation;
      size = approximation?.nodes ?? size;
    }
    if (size === 0) throw this.unsolved();
  }

  private rung(along: number): Approximation<undefined> | undefined {
    const { model, memory, options } = this;
    const { epsilon: stated = memory === "piecewise" ? undefined : "swarm" } = options;
    const epsilon = stated === "swarm" ? this.search(along) : stated;
    const collocation =
      this.solve(along, epsilon, this.guess, false) ??
      this.creep(along, epsilon) ??
      this.solve(along, epsilon, this.guess, true);
    if (!collocation) return undefined;
    this.guess = guessFrom(collocation.space);
    const { share, formula } = collocation.worstIntegral();
    if (formula && share > 0.02) {
      throw new RbfError(
        "not-converged",
        `${formatExpression(formula)} is too singular to be integrated, or has no value.`,
        {
          remedy: "A kernel may grow like (t - s)^-a with a below 1, and the difference is best written just so.",
        },
      );
    }
    this.missed = share;
    const { neighbors, degree, grading } = this;
    const width = this.width(along, epsilon);
    const approximation: Approximation<undefined> = {
      nodes: collocation.nodeCount,
      result: { kind: "field", field: fieldOf(model, collocation.space) },
      options: {
        memory,
        epsilon: epsilon ?? 1 / width,
        ...(memory === "global" ? {} : { neighbors }),
        ...(memory === "piecewise" ? { degree, grading } : {}),
      },
      condition: () => collocation.solver?.condition() ?? NaN,
      details: undefined,
    };
    return memory === "own-stencil" ? this.judged(approximation, along) : approximation;
  }

  /** Own stencils can settle on a wrong answer, so more nodes prove nothing. The piecewise memory is the judge. */
  private judged(approximation: Approximation<undefined>, along: number): Approximation<undefined> {
    const judge = new Refinement(this.model, this.request, {}).rung(
      this.dimension > 1 ? 12 : Math.min(80, Math.max(40, along)),
    );
    const warning = {
      code: "own-stencil-memory",
      message: "Each node integrates its own stencil far outside it, which does not converge in general.",
      remedy: "Leave the option memory out.",
    };
    const errorEstimate = judge ? [...assess(this.model.problem, [judge, approximation])][1].errorEstimate : Infinity;
    return { ...approximation, errorEstimate, warnings: [warning] };
  }

  private spacing(along: number): number {
    const [edges] = this.model.edges;
    return (edges[edges.length - 1] - edges[0]) / along;
  }

  private width(along: number, epsilon: number | undefined): number {
    return epsilon === undefined ? ((this.neighbors - 1) / 2) * this.spacing(along) : 1 / epsilon;
  }

  private space(along: number, epsilon: number | undefined, edges: Model["edges"]): Space {
    const { model, memory, neighbors, degree } = this;
    const width = this.width(along, epsilon);
    if (memory === "piecewise") {
      const cardinals = new Cardinals({ neighbors, degree, width: width / this.spacing(along) });
      return new PiecewiseSpace(
        edges.map((line) => new Axis(line, along, this.grading, cardinals)),
        model.highest,
      );
    }
    // These axes only carry the quadrature.
    const axes = edges.map(
      (line) => new Axis(line, Math.min(along, 30), 1, new Cardinals({ neighbors: 2, degree: 0, width: 1 })),
    );
    const count = Math.max(along, memory === "global" ? 4 : neighbors);
    return new StencilSpace(axes, model.highest, count, memory === "global" ? count : neighbors, width);
  }

  private solve(
    along: number,
    epsilon: number | undefined,
    guess: Guess,
    patient: boolean,
    edges = this.model.edges,
  ): Collocation | undefined {
    const collocation = new Collocation(this.model, this.space(along, epsilon, edges), this.request);
    return collocation.solve(guess, patient) ? collocation : undefined;
  }

  /** Solves an initial-value problem on ever longer spans, each from the one before. It stops short at a blow-up. */
  private creep(along: number, epsilon: number | undefined): Collocation | undefined {
    const { problem, edges } = this.model;
    if (!problem.time || problem.boundary.length > 0) return undefined;
    const [start, end] = problem.time;
    let [reached, stride, guess] = [start, (end - start) / 8, firstGuess(this.model)];
    for (let tries = 0; tries < 80 && stride > 2e-3 * (reached - start); tries++) {
      const to = Math.min(end, reached + stride);
      const shorter = [[...edges[0].filter((edge) => edge < to - 1e-6 * stride), to]];
      // An integral that reaches past the shorter span cannot be taken.
      const collocation = unlessFails("invalid-input", () => this.solve(along, epsilon, guess, false, shorter));
      if (collocation && to === end) return collocation;
      if (collocation) [reached, guess] = [to, guessFrom(collocation.space)];
      stride *= collocation ? 1.4 : 0.4;
    }
    this.reached = reached;
    return undefined;
  }

  /** The shape parameter with the least residual between the nodes. */
  private search(along: number): number {
    const spacing = this.spacing(along);
    // Stencils with a polynomial hardly care, so the width in spacings that suits the first rung is kept.
    if (this.memory === "piecewise" && this.found) return 1 / (this.found * spacing);
    const bounds = [
      Math.log(spacing),
      Math.log(this.memory === "piecewise" ? 30 * spacing : 10 * along * spacing),
    ] as const;
    const objective = ([logWidth]: readonly number[]): number =>
      unlessFails("singular", () =>
        this.solve(along, Math.exp(-logWidth), this.guess, false),
      )?.residualBetweenNodes() ?? Infinity;
    const [best] = particleSwarm(objective, { bounds: [bounds], rounds: 20, patience: 2, seed: this.request.seed }).at;
    this.found = Math.exp(best) / spacing;
    return Math.exp(-best);
  }

  private unsolved(): RbfError {
    const { reached } = this;
    const beyond =
      reached !== undefined && reached > this.model.edges[0][0]
        ? ` beyond about t = ${reached.toPrecision(2)}, where it may blow up`
        : "";
    return new RbfError("not-converged", `Newton's method found no solution${beyond}.`, {
      remedy: beyond ? "Shorten the time span." : "Give a guess near the solution.",
    });
  }
}
