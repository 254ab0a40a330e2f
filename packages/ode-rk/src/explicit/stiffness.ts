import { RbfError } from "@rbf/core";
import { formatTime, type OdeSystem } from "../system.js";

/** The fastest rate in a system, |λ| of its Jacobian, by a power iteration that goes on from one call to the next. */
export class FastestRate {
  private readonly direction: Float64Array;
  private readonly moved: Float64Array;
  private readonly movedRate: Float64Array;

  constructor(
    private readonly system: OdeSystem,
    size: number,
  ) {
    [this.direction, this.moved, this.movedRate] = [0, 0, 0].map(() => new Float64Array(size));
  }

  /** `scales` are the sizes of the components. */
  at(t: number, u: Float64Array, rate: Float64Array, scales: Float64Array): number {
    const { direction, moved, movedRate } = this;
    let product = 1;
    for (let round = 0; round < 4; round++) {
      for (let i = 0; i < u.length; i++) moved[i] = u[i] + 1e-7 * scales[i] * (direction[i] || 1 / (1 + i));
      this.system.rate(t, moved, movedRate);
      let growth = 0;
      for (let i = 0; i < u.length; i++) {
        direction[i] = (movedRate[i] - rate[i]) / (1e-7 * scales[i]);
        growth = Math.max(growth, Math.abs(direction[i]));
      }
      for (let i = 0; i < u.length; i++) direction[i] /= growth;
      // Two rounds together, for an oscillation swaps position and speed.
      if (round >= 2) product *= growth;
    }
    return Math.sqrt(product);
  }
}

export function stiffError(t: number, fastest: number, detail: string): RbfError {
  const scale = (1 / fastest).toPrecision(2);
  return new RbfError(
    "stiff",
    `The problem is stiff: at ${formatTime(t)} it has a time scale of ${scale}, ${detail}.`,
    {
      remedy: "Use the method stiff.",
    },
  );
}
