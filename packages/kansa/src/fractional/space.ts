import type { DenseMatrix } from "@rbf/linalg";
import type { Axis } from "./axis.js";

/** An unknown, or a whole or Caputo derivative of it along the first axis. */
export interface Quantity {
  readonly unknown: number;
  /** The same for equal quantities. */
  readonly key: string;
  order(t: number): number;
}

export const wholeDerivative = (unknown: number, order: number): Quantity => ({
  unknown,
  key: `${unknown} ${order}`,
  order: () => order,
});

/** A function to start an iteration from. */
export type Guess = (quantity: Quantity, place: Float64Array) => number;

/** The functions among which a solution is sought, on a line or a rectangle. */
export interface Space {
  /** The number of coefficients. */
  readonly size: number;
  readonly axes: readonly Axis[];
  /** With their coordinates interleaved. */
  readonly nodes: Float64Array;
  /** Whether its integrals are taken cell by cell. */
  readonly hasCells: boolean;
  /** The first node at which an unknown's equation is collocated, and the one after the last. */
  collocated(unknown: number): readonly [number, number];
  /** Coefficients that come near a guess. */
  approximate(guess: Guess): Float64Array;
  load(coefficients: Float64Array): void;
  /** The node whose equation is being evaluated, or −1. */
  focus: number;
  /** With `isRare`, the place is read once and not under an integral, so a slower and sharper way may be taken. */
  read(quantity: Quantity, place: Float64Array, isRare: boolean): number;
  /** Adds `weight` times the derivative of `read` by the coefficients to the row that is being written. */
  addGradient(quantity: Quantity, place: Float64Array, isRare: boolean, weight: number): void;
  /** The square matrix whose rows `writeRow` writes. */
  assemble(writeRow: (row: number) => void): DenseMatrix;
}

/** The nodes of a line, or of the product of two, with the first coordinate running fastest. */
export function productNodes([xs, ys]: readonly Float64Array[]): Float64Array {
  return ys ? Float64Array.from([...ys].flatMap((y) => [...xs].flatMap((x) => [x, y]))) : xs;
}
