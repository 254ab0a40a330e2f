// The θ-scheme, with the equations linearised about the old level: one coupled solve a step, and no iteration.
import {
  columnEvaluator,
  invalid,
  isUnknown,
  RbfError,
  ruleFor,
  termsOf,
  type Domain,
  type Equation,
  type Posed,
  type Unknown,
} from "@rbf/core";
import { denseMatrix, identityMatrix, lu, multiplyVector, transpose, type DenseMatrix } from "@rbf/linalg";
import type { Line } from "./line.js";

/** The unknown whose rate an equation holds. */
export const subjectsOf = ({ residual }: Equation): string[] =>
  termsOf(residual).flatMap(({ unknown }) => (unknown.derivative[3] > 0 ? unknown.name : []));

/** One equation at the inner nodes, or one condition at an end. `evaluate` gives it and its slope by each leaf. */
interface Block {
  readonly equation: Equation;
  readonly row: number;
  readonly first: number;
  readonly count: number;
  readonly leaves: readonly Unknown[];
  readonly evaluate: ReturnType<typeof columnEvaluator>;
}

export class ThetaScheme {
  /** The unknowns one after the other, each at every node. */
  readonly size: number;
  private readonly derivatives: DenseMatrix[];
  private readonly blocks: Block[];

  constructor(
    private readonly problem: Posed,
    private readonly line: Line,
  ) {
    const { unknowns, equations, boundary } = problem;
    const n = line.nodes.length;
    this.size = n * unknowns.length;
    this.derivatives = [identityMatrix(n), ...[1, 2].map((order) => transpose(line.weights(line.nodes, order)))];
    const block = (equation: Equation, k: number, first: number, count: number): Block => {
      const terms = termsOf(equation.residual);
      const evaluate = columnEvaluator([equation.residual, ...terms.map(({ coefficient }) => coefficient)]);
      return { equation, row: k * n + first, first, count, leaves: terms.map(({ unknown }) => unknown), evaluate };
    };
    const domain = problem.domain as Domain;
    this.blocks = [
      ...equations.map((equation, k) => block(equation, k, 1, n - 2)),
      ...[0, n - 1].flatMap((end) => {
        const rule = ruleFor(boundary, domain.pieces[domain.nearestBoundary([line.nodes[end]]).piece]);
        return (rule?.conditions ?? []).map((condition, k) => block(condition, k, end, 1));
      }),
    ];
  }

  /** (M/τ + θJ) Δ = −G, with the equations at t + θτ and the conditions at t + τ. It writes M/τ alone to `mass`. */
  private system(
    state: Float64Array,
    t: number,
    step: number,
    theta: number,
    mass?: DenseMatrix,
  ): { matrix: DenseMatrix; side: Float64Array } {
    const { problem, line, size, derivatives } = this;
    const n = line.nodes.length;
    const jets = problem.unknowns.map((_, k) =>
      derivatives.map((d) => multiplyVector(d, state.subarray(k * n, (k + 1) * n))),
    );
    const [matrix, side] = [denseMatrix(size, size), new Float64Array(size)];
    for (const { equation, row, first, count, leaves, evaluate } of this.blocks) {
      const isEnd = first === 0 || first === n - 1;
      // Data that jump at the end of the step are read just before it.
      const time = t + step * Math.min(isEnd ? 1 : theta, 1 - 1e-11);
      const [residual, ...slopes] = evaluate(count, (input) => {
        if (isUnknown(input))
          return input.derivative[3] > 0
            ? 0
            : jets[problem.unknowns.indexOf(input.name)][input.derivative[0]].subarray(first);
        if (input.kind !== "variable") return undefined;
        return { x: line.nodes.subarray(first), t: time, nx: first === 0 ? -1 : 1 }[input.name];
      });
      if (!residual.every(Number.isFinite)) {
        throw new RbfError("diverged", `This is not finite at t = ${Number(time.toPrecision(6))}.`, {
          path: equation.path,
        });
      }
      const rate = leaves.findIndex(({ derivative }) => derivative[3] > 0);
      leaves.forEach(({ name, derivative }, term) => {
        const { data } = derivatives[derivative[0]];
        const share = term === rate ? 1 / step : isEnd ? 1 : theta;
        const corner = row + problem.unknowns.indexOf(name) * n * size;
        const factors = slopes[term];
        for (let j = 0; j < n; j++)
          for (let i = 0; i < count; i++)
            matrix.data[corner + i + j * size] += share * factors[i] * data[first + i + j * n];
        if (mass && term === rate)
          factors.forEach((factor, i) => (mass.data[corner + i + (first + i) * size] = factor / step));
        if (!isEnd && derivative[0] === 2 && name === leaves[rate].name)
          checkDiffusion(factors, slopes[rate], time, equation);
      });
      residual.forEach((value, i) => (side[row + i] = -value));
    }
    return { matrix, side };
  }

  advance(state: Float64Array, t: number, step: number, theta: number): Float64Array {
    const { matrix, side } = this.system(state, t, step, theta);
    equilibrate(matrix, side);
    return lu(matrix)
      .solve(side)
      .map((change, i) => state[i] + change);
  }

  /** The matrix that one step applies to a small disturbance of the state. */
  amplification(state: Float64Array, t: number, step: number, theta: number): DenseMatrix {
    const { size } = this;
    const n = this.line.nodes.length;
    const mass = denseMatrix(size, size);
    const whole = this.system(state, t + (theta - 1) * step, step, 1, mass).matrix;
    const { matrix } = this.system(state, t, step, theta);
    const old = denseMatrix(size, size, (i, j) => {
      const at = i + j * size;
      return i % n === 0 || i % n === n - 1 ? 0 : matrix.data[at] - whole.data[at] + mass.data[at];
    });
    return lu(matrix).solveMany(old);
  }
}

function checkDiffusion(second: Float64Array, rates: Float64Array, time: number, { path }: Equation): void {
  if (second.every((value, i) => value * rates[i] <= 0)) return;
  throw new RbfError(
    "diverged",
    `The diffusion coefficient is negative at t = ${Number(time.toPrecision(6))}, so the equation runs backwards.`,
    {
      path,
      remedy: "Check its sign, or end the time span before that.",
    },
  );
}

/** Brings each row's largest entry to 1, so that the pivots do not depend on units. */
function equilibrate({ rows, data }: DenseMatrix, side: Float64Array): void {
  const sizes = new Float64Array(rows);
  for (let at = 0; at < data.length; at += rows)
    for (let i = 0; i < rows; i++) sizes[i] = Math.max(sizes[i], Math.abs(data[at + i]));
  if (sizes.includes(0)) throw invalid("An equation or a condition does not depend on the unknowns.");
  for (let at = 0; at < data.length; at += rows) for (let i = 0; i < rows; i++) data[at + i] /= sizes[i];
  for (let i = 0; i < rows; i++) side[i] /= sizes[i];
}
