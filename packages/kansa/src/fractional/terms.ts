// Formulas with memory as trees that can be evaluated and differentiated on a space.
import {
  apply,
  axes as axisNames,
  compile,
  differentiate,
  findNodes,
  formatExpression,
  hasUnknown,
  inputsOf,
  invalid,
  isUnknown,
  substitute,
  subtract,
  usesVariable,
  variable,
  type Expression,
  type Posed,
  type Program,
  type Unknown,
} from "@rbf/core";
import { History } from "../delay/history.js";
import { quantityOf } from "./model.js";
import { inner, outermost, Quadrature } from "./quadrature.js";
import type { Quantity, Space } from "./space.js";

export interface Term {
  value(): number;
  /** Adds `weight` times its derivative by the coefficients to the space's row. */
  addGradient(weight: number): void;
}

/** What the terms of one problem share: the space, and the present value of each variable. */
export class Context {
  readonly values: number[] = [];
  readonly integrals: Integral[] = [];
  readonly history: History;
  private readonly slots = new Map<string, number>();

  /** The coordinates take the first slots. */
  constructor(
    readonly problem: Posed,
    readonly space: Space,
  ) {
    this.history = new History(problem);
    problem.coordinates.forEach((name) => this.slot(name));
  }

  slot(name: string): number {
    if (!this.slots.has(name)) this.slots.set(name, this.values.push(NaN) - 1);
    return this.slots.get(name) ?? 0;
  }

  /** `bound` are the variables of the integrals around it. */
  term(formula: Expression, bound: readonly string[] = []): Term {
    if (formula.kind === "integral") return new Integral(formula, this, bound);
    if (formula.kind === "caputo") return new Reading(formula, formula.args[0] as Unknown, this, bound);
    if (isUnknown(formula)) return new Reading(formula, formula, this, bound);
    return formula.kind === "variable"
      ? new Variable(this.values, this.slot(formula.name))
      : new Combination(formula, this, bound);
  }
}

class Variable implements Term {
  constructor(
    private readonly values: readonly number[],
    private readonly slot: number,
  ) {}

  value(): number {
    return this.values[this.slot];
  }

  addGradient(): void {
    // It does not depend on the coefficients.
  }
}

/** Plain operations on variables, readings and integrals. */
class Combination implements Term {
  private readonly slots: number[];
  private readonly parts: Term[];
  private readonly values: readonly number[];
  private readonly formula: Program;
  private readonly slopes: Program;
  /** The parts that hold an unknown, and the parts whose values their slopes need. */
  private readonly varying: number[];
  private readonly needed: number[];

  constructor(formula: Expression, context: Context, bound: readonly string[]) {
    const inputs = inputsOf([formula]);
    const variables = inputs.filter((e) => e.kind === "variable");
    const parts = inputs.filter((e) => e.kind !== "variable");
    const stands = parts.map((_, i) => variable(`part ${i}`));
    const opened = substitute(formula, (e) => stands[parts.findIndex(({ key }) => key === e.key)]);
    this.values = context.values;
    this.slots = variables.map(({ name }) => context.slot(name));
    this.parts = parts.map((part) => context.term(part, bound));
    this.varying = parts.flatMap((part, i) => (hasUnknown(part) ? i : []));
    const slopes = this.varying.map((i) => differentiate(opened, stands[i]));
    this.needed = parts.flatMap((_, i) => (slopes.some((slope) => usesVariable(slope, `part ${i}`)) ? i : []));
    this.formula = compile([opened], [...stands, ...variables]);
    this.slopes = compile(slopes, [...stands, ...variables]);
  }

  value(): number {
    const { parts, formula } = this;
    for (let i = 0; i < parts.length; i++) formula.registers[i] = parts[i].value();
    this.run(formula);
    return formula.registers[formula.outputs[0]];
  }

  addGradient(weight: number): void {
    const { parts, slopes, varying, needed } = this;
    for (let k = 0; k < needed.length; k++) slopes.registers[needed[k]] = parts[needed[k]].value();
    this.run(slopes);
    for (let k = 0; k < varying.length; k++) {
      const slope = weight * slopes.registers[slopes.outputs[k]];
      if (Number.isFinite(slope)) parts[varying[k]].addGradient(slope);
    }
  }

  private run({ registers, run }: Program): void {
    const { slots, values, parts } = this;
    for (let i = 0; i < slots.length; i++) registers[parts.length + i] = values[slots[i]];
    run();
  }
}

/** An unknown, or a whole or Caputo derivative of it, at some place. */
class Reading implements Term {
  private readonly quantity: Quantity;
  private readonly coordinates: Term[];
  private readonly place: Float64Array;
  private readonly isRare: boolean;

  constructor(
    private readonly formula: Expression,
    { args }: Unknown,
    private readonly context: Context,
    bound: readonly string[],
  ) {
    const { problem } = context;
    this.quantity = quantityOf(problem, formula);
    this.coordinates = problem.coordinates.map((name) =>
      context.term(args[axisNames.indexOf(name)] ?? variable(name), bound),
    );
    this.place = new Float64Array(this.coordinates.length);
    this.isRare = bound.length === 0;
  }

  value(): number {
    const { quantity, place, context } = this;
    return this.locate()
      ? context.space.read(quantity, place, this.isRare)
      : context.history.at(quantity.unknown, quantity.order(place[0]), place[0]);
  }

  addGradient(weight: number): void {
    if (this.locate()) this.context.space.addGradient(this.quantity, this.place, this.isRare, weight);
  }

  /** Sets the place, and tells whether it is in the space as opposed to the history. */
  private locate(): boolean {
    const { place, coordinates, context } = this;
    for (let a = 0; a < place.length; a++) {
      const at = (place[a] = coordinates[a].value());
      const { start, end } = context.space.axes[a];
      if (at >= start && at <= end) continue;
      const isPast = at < start && context.problem.time !== undefined;
      if (isPast && context.history.has(this.quantity.unknown)) return false;
      place[a] = at < start ? start : end;
      if (Math.abs(at - place[a]) <= 1e-9 * (end - start)) continue;
      if (isPast) throw context.history.missing(this.quantity.unknown, at);
      const where = `${context.problem.coordinates[a]} = ${Number(at.toPrecision(6))}`;
      throw invalid(
        `${formatExpression(this.formula)} reads the unknown at ${where}, outside the range from ${start} to ${end}.`,
        {
          path: ["equation"],
          remedy: "Check the sign of a delay, and the limits of the integrals.",
        },
      );
    }
    return true;
  }
}

class Integral implements Term {
  /** The most that the rule may have missed next to a singularity, and the largest integral of the absolute value. */
  missed = 0;
  largest = 0;
  private readonly body: Term;
  /** The two limits, the point where the integrand may be singular, and the present coordinate. */
  private readonly places: Term[];
  private readonly quadrature: Quadrature;
  private readonly values: number[];
  private readonly slot: number;
  private readonly gapSlot: number;

  constructor(
    readonly formula: Expression & { kind: "integral" },
    context: Context,
    bound: readonly string[],
  ) {
    const { problem, space } = context;
    const [body, from, to] = formula.args;
    const s = variable(formula.variable);
    const leaves = findNodes(body, isUnknown);
    const runsAlong = (name: (typeof axisNames)[number]): boolean =>
      leaves.some(({ args }) => args.length > 0 && usesVariable(args[axisNames.indexOf(name)], formula.variable));
    const axis = Math.max(0, problem.coordinates.findIndex(runsAlong));
    const here = variable(problem.coordinates[axis]);
    // A difference such as t − s is handed over exactly, for a singular kernel feels the last digits of s.
    const holds = ({ key }: Expression): boolean => findNodes(body, (e) => e.key === key).length > 0;
    const target = [here, to, from].find((e) => holds(subtract(e, s)) || holds(subtract(s, e))) ?? here;
    const gap = variable(`gap ${bound.length}`);
    const [ahead, behind] = [subtract(target, s).key, subtract(s, target).key];
    const exact = substitute(body, ({ key }) =>
      key === ahead ? gap : key === behind ? apply("negate", gap) : undefined,
    );
    const isNested = bound.length > 0 || findNodes(body, (e) => e.kind === "integral").length > 0;
    this.body = context.term(exact, [...bound, formula.variable]);
    this.places = [from, to, target, here].map((e) => context.term(e, bound));
    this.quadrature = new Quadrature(space.axes[axis], isNested || !space.hasCells);
    this.values = context.values;
    this.slot = context.slot(formula.variable);
    this.gapSlot = context.slot(`gap ${bound.length}`);
    context.integrals.push(this);
  }

  value(): number {
    const { values, slot, gapSlot, body } = this;
    const outer = values[slot];
    const { count, points, gaps, weights, marks } = this.rule();
    let sum = 0;
    let size = 0;
    let last = 0;
    let before = 0;
    for (let q = 0; q < count; q++) {
      values[slot] = points[q];
      values[gapSlot] = gaps[q];
      const term = weights[q] * body.value();
      // A point that has rounded onto a singular end is left out.
      if (marks[q] === inner || Number.isFinite(term)) {
        sum += term;
        before = last;
        size += last = Math.abs(term);
      }
      if (marks[q] === outermost) this.missed = Math.max(this.missed, last < before ? (last * last) / before : last);
    }
    this.largest = Math.max(this.largest, size);
    values[slot] = outer;
    return sum;
  }

  addGradient(weight: number): void {
    const { values, slot, gapSlot, body } = this;
    const outer = values[slot];
    const { count, points, gaps, weights } = this.rule();
    for (let q = 0; q < count; q++) {
      values[slot] = points[q];
      values[gapSlot] = gaps[q];
      body.addGradient(weight * weights[q]);
    }
    values[slot] = outer;
  }

  private rule(): Quadrature {
    const { places, quadrature } = this;
    quadrature.build(places[0].value(), places[1].value(), places[2].value(), places[3].value());
    return quadrature;
  }
}
