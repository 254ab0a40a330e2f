import { compileFunction, differentiateBy, invalid, variable, type Posed, type RbfError } from "@rbf/core";

/** The unknowns and their rates before the start. */
export class History {
  private readonly compiled: ((t: ArrayLike<number>) => number)[][];
  private readonly argument = new Float64Array(1);

  constructor(private readonly problem: Posed) {
    this.compiled = problem.unknowns.map(() => []);
  }

  has(unknown: number): boolean {
    return this.problem.history.some((given) => given.unknown === this.problem.unknowns[unknown]);
  }

  at(unknown: number, order: number, t: number): number {
    if (!this.compiled[unknown][order]) {
      const given = this.problem.history.find((entry) => entry.unknown === this.problem.unknowns[unknown]);
      if (!given) throw this.missing(unknown, t);
      this.compiled[unknown][order] = compileFunction(differentiateBy(given.value, [0, 0, 0, order]), [variable("t")]);
    }
    this.argument[0] = t;
    return this.compiled[unknown][order](this.argument);
  }

  missing(unknown: number, t: number): RbfError {
    const name = this.problem.unknowns[unknown];
    return invalid(
      `The history of ${name} is missing: it is read at t = ${Number(t.toPrecision(6))}, before the start.`,
      {
        path: ["equation"],
        remedy: `Add history: ${name} = ...`,
      },
    );
  }
}
