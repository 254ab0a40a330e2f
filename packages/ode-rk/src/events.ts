import { findMinimum, findRoot } from "@rbf/numerics";
import { polynomialAt, termCount } from "./trajectory.js";

/** Something that happens where `value` passes zero. */
export interface OdeEvent {
  value(t: number, u: Float64Array): number;
  /** Either way by default. */
  readonly direction?: "rising" | "falling";
  /** The integration ends there. */
  readonly terminal?: boolean;
}

export interface Occurrence {
  /** An index into the list of events. */
  readonly event: number;
  readonly t: number;
  readonly state: Float64Array;
  readonly direction: "rising" | "falling";
}

/** Each step is looked at in this many parts. */
const parts = 8;

/** Finds the events in each step, on the step's own polynomial. */
export class EventSearch {
  readonly found: Occurrence[] = [];
  private readonly state: Float64Array;
  private readonly samples = new Float64Array(parts + 1);
  /** The last value of each event that was not zero. A zero at the start is no event. */
  private readonly sides: Float64Array;
  private from = 0;
  private to = 0;

  /** The caller writes each step to `polynomials` before it calls `search`. */
  constructor(
    private readonly events: readonly OdeEvent[],
    private readonly polynomials: Float64Array,
  ) {
    this.state = new Float64Array(polynomials.length / termCount);
    this.sides = new Float64Array(events.length);
  }

  /** Records the step's events in their order, up to the first terminal one, which it returns. */
  search(from: number, to: number): Occurrence | undefined {
    const { found, events } = this;
    const before = found.length;
    this.from = from;
    this.to = to;
    for (let event = 0; event < events.length; event++) this.searchFor(event);
    if (found.length === before) return undefined;
    for (const occurrence of found.splice(before).sort((a, b) => a.t - b.t)) {
      found.push(occurrence);
      if (events[occurrence.event].terminal) return occurrence;
    }
    return undefined;
  }

  private value(event: number, share: number): number {
    for (let i = 0; i < this.state.length; i++) this.state[i] = polynomialAt(this.polynomials, i * termCount, share);
    return this.events[event].value(this.from + share * (this.to - this.from), this.state);
  }

  private searchFor(event: number): void {
    const { samples, sides } = this;
    for (let k = 0; k <= parts; k++) samples[k] = this.value(event, k / parts);
    if (sides[event] === 0) sides[event] = samples[0];
    for (let k = 0; k < parts; k++) {
      const next = samples[k + 1];
      if (next * sides[event] < 0) this.record(event, k / parts, (k + 1) / parts, next);
      else {
        // The bend of the samples nearby shows whether the value may dip through zero and back between two of them.
        const middle = Math.max(1, k);
        const bend = Math.abs(samples[middle - 1] - 2 * samples[middle] + samples[middle + 1]);
        if (Math.min(Math.abs(samples[k]), Math.abs(next)) < bend)
          this.searchDip(event, k / parts, (k + 1) / parts, next);
      }
      if (next !== 0) sides[event] = next;
    }
  }

  private searchDip(event: number, from: number, to: number, side: number): void {
    const deepest = findMinimum((share) => side * this.value(event, share), from, to);
    if (!(side * this.value(event, deepest) < 0)) return;
    if (this.sides[event] !== 0) this.record(event, from, deepest, -side);
    this.record(event, deepest, to, side);
  }

  private record(event: number, from: number, to: number, after: number): void {
    const direction = after > 0 ? "rising" : "falling";
    if ((this.events[event].direction ?? direction) !== direction) return;
    const value = (share: number): number => this.value(event, share);
    // Round-off can put the change of sign at the joint of two steps.
    const share = value(from) * after > 0 ? from : findRoot(value, from, to);
    value(share);
    this.found.push({ event, t: this.from + share * (this.to - this.from), state: this.state.slice(), direction });
  }
}
