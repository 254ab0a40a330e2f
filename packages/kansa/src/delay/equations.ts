import {
  compile,
  differentiate,
  findNodes,
  hasUnknown,
  isUnknown,
  substitute,
  switchesOf,
  variable,
  type Expression,
  type Posed,
  type Program,
  type Unknown,
} from "@rbf/core";
import { addScaled } from "@rbf/linalg";
import { History } from "./history.js";
import { pieceAt, type Piece } from "./piece.js";

/** An unknown or one of its rates, read now or at another time. */
export interface Reading {
  readonly formula: Unknown;
  readonly unknown: number;
  readonly order: number;
  /** Gives the time that is read, and then its derivative by each earlier reading. */
  readonly argument: Program | undefined;
  readonly dependsOnState: boolean;
}

const depthOf = (e: Expression): number => findNodes(e.args, isUnknown).length;

/** For each unknown, its highest derivative at the present time, or −1 if it is only ever read in the past. */
export function presentOrders({ unknowns, equations }: Posed): number[] {
  const leaves = findNodes(
    equations.map(({ residual }) => residual),
    isUnknown,
  ).filter(({ args }) => args.length === 0);
  return unknowns.map((name) => Math.max(-1, ...leaves.filter((e) => e.name === name).map((e) => e.derivative[3])));
}

/** The equations of a delay problem at one time, on the piece being solved and the pieces before it. */
export class DelayEquations {
  readonly orders: readonly number[];
  /** One that stands in the argument of another comes first. */
  readonly readings: readonly Reading[];
  readonly switchCount: number;
  readonly history: History;
  readonly past: Piece[] = [];
  /** After `evaluate`: each reading's value and the time that it asked for. */
  readonly values: Float64Array;
  readonly times: Float64Array;
  private readonly program: Program;
  private readonly start: number;
  private gradients: Float64Array[] = [];

  /** Times up to `slack` after the start count as history. */
  constructor(
    readonly problem: Posed,
    private readonly slack = 0,
  ) {
    const residuals = problem.equations.map(({ residual }) => residual);
    const leaves = findNodes(residuals, isUnknown).sort((a, b) => depthOf(a) - depthOf(b));
    const slots = leaves.map((_, i) => variable(`reading ${i}`));
    const inputs = [variable("t"), ...slots];
    const opened = (formula: Expression): Expression =>
      substitute(formula, (e) => slots[leaves.findIndex(({ key }) => key === e.key)]);
    const slopes = (formula: Expression, count = slots.length): Expression[] =>
      slots.slice(0, count).map((slot) => differentiate(opened(formula), slot));
    this.readings = leaves.map((formula, i) => {
      const time: Expression | undefined = formula.args[3];
      const dependsOnState = time !== undefined && hasUnknown(time);
      return {
        formula,
        unknown: problem.unknowns.indexOf(formula.name),
        order: formula.derivative[3],
        argument: time && compile([opened(time), ...slopes(time, dependsOnState ? i : 0)], inputs),
        dependsOnState,
      };
    });
    const levels = switchesOf(residuals).flatMap(({ level }) => (level && hasUnknown(level) ? opened(level) : []));
    this.program = compile([...residuals.map(opened), ...residuals.flatMap((r) => slopes(r)), ...levels], inputs);
    this.switchCount = levels.length;
    this.orders = presentOrders(problem);
    this.history = new History(problem);
    this.start = problem.time?.[0] ?? 0;
    this.values = new Float64Array(leaves.length);
    this.times = new Float64Array(leaves.length);
  }

  residual(equation: number): number {
    return this.output(equation);
  }

  /** The derivative of a residual by a reading. An infinite one, as of √u at 0, is left out. */
  slope(equation: number, reading: number): number {
    const slope = this.output(this.orders.length + equation * this.readings.length + reading);
    return Number.isFinite(slope) ? slope : 0;
  }

  /** A formula of the solution at whose zeros the equations switch from one form to another. */
  level(index: number): number {
    return this.output(this.orders.length * (1 + this.readings.length) + index);
  }

  /** Adds the derivative of a residual by the piece's coefficients, after `evaluate` with gradients. */
  addGradient(equation: number, row: Float64Array): void {
    this.gradients.forEach((gradient, i) => addScaled(row, this.slope(equation, i), gradient));
  }

  evaluate(t: number, piece: Piece, withGradients = false): void {
    const { readings, values, times } = this;
    const size = piece.coefficients.length;
    if (withGradients && this.gradients[0]?.length !== size)
      this.gradients = readings.map(() => new Float64Array(size));
    for (let i = 0; i < readings.length; i++) {
      const { unknown, order, argument, dependsOnState } = readings[i];
      const gradient = withGradients ? this.gradients[i].fill(0) : undefined;
      times[i] = argument ? this.run(argument, t) : t;
      // An argument that passes t counts as t while iterating, and is looked at once the piece is solved.
      const time = Math.min(times[i], t);
      values[i] = argument
        ? this.read(unknown, order, time, piece, gradient)
        : piece.value(unknown, order, t, gradient);
      if (!gradient || !argument || !dependsOnState || times[i] > t) continue;
      const rate = this.read(unknown, order + 1, time, piece) || 0;
      for (let j = 0; j < i; j++)
        addScaled(gradient, rate * argument.registers[argument.outputs[1 + j]], this.gradients[j]);
    }
    this.run(this.program, t);
  }

  private read(unknown: number, order: number, t: number, piece: Piece, gradient?: Float64Array): number {
    if (t <= this.start + this.slack && this.history.has(unknown)) return this.history.at(unknown, order, t);
    const time = Math.max(t, this.start);
    return time >= piece.from || this.past.length === 0
      ? piece.value(unknown, order, time, gradient)
      : pieceAt(this.past, time).value(unknown, order, time);
  }

  private run({ registers, outputs, run }: Program, t: number): number {
    registers[0] = t;
    registers.set(this.values, 1);
    run();
    return registers[outputs[0]];
  }

  private output(index: number): number {
    return this.program.registers[this.program.outputs[index]];
  }
}
