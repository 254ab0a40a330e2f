import type { Approximation, Request } from "./method.js";

export interface Ladder {
  /** The resolution of the first rung, in the units of `Request.nodes`. */
  readonly first: number;
  /** The factor from each rung to the next. */
  readonly growth: number;
  /** No rung starts above it. */
  readonly most: number;
  /** Each rung carries its own estimate, so a fixed resolution needs no coarser one. */
  readonly estimatesItself?: boolean;
}

/** The approximations of a method that has one knob for its resolution. */
export function* ladder<Rung = Approximation>(
  request: Request,
  { first, growth, most, estimatesItself }: Ladder,
  rung: (resolution: number) => Rung,
): Generator<Rung> {
  if (request.nodes !== undefined) {
    if (!estimatesItself) yield rung(Math.ceil(request.nodes / growth));
    yield rung(request.nodes);
    return;
  }
  for (let resolution = first; resolution <= most; resolution = Math.ceil(resolution * growth)) yield rung(resolution);
}
