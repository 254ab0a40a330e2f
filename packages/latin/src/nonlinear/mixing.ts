import { addScaled, dot } from "@rbf/linalg";

/**
 * Anderson's mixing for x = x + f(x). The last changes of f are kept orthonormal, and the part of f that they explain is
 * taken out of the step. With depth 0 it is plain relaxation.
 */
export class Mixing {
  private readonly changes: Float64Array[];
  private readonly moves: Float64Array[];
  private readonly lastMiss: Float64Array;
  private readonly lastTarget: Float64Array;
  private count = -1;
  private size = Infinity;
  private retreats = 0;

  constructor(
    length: number,
    private readonly depth: number,
    private readonly relaxation: number,
  ) {
    [this.changes, this.moves] = [0, 1].map(() => Array.from({ length: depth }, () => new Float64Array(length)));
    [this.lastMiss, this.lastTarget] = [new Float64Array(length), new Float64Array(length)];
  }

  forget(): void {
    [this.count, this.size, this.retreats] = [-1, Infinity, 0];
  }

  /** Moves x on. `scales` give each entry of f its weight, and f is overwritten. */
  advance(x: Float64Array, f: Float64Array, scales: Float64Array): void {
    const { changes, moves, lastMiss, lastTarget, depth } = this;
    let size = 0;
    for (let i = 0; i < f.length; i++) size += (f[i] * scales[i]) ** 2;
    // A node that changes phase changes the map, so a mixed step can overshoot. It is drawn back towards the plain one.
    if (this.retreats > 0 && !(size <= this.size)) {
      const share = --this.retreats > 0 ? 0.3 : 0;
      for (let i = 0; i < x.length; i++) x[i] = lastTarget[i] + share * (x[i] - lastTarget[i]);
      this.count = -1;
      return;
    }
    addScaled(x, this.relaxation, f);
    if (depth === 0) return;
    for (let i = 0; i < f.length; i++) f[i] *= scales[i];
    if (this.count === depth) this.count = 0;
    if (this.count >= 0) {
      const [change, move] = [changes[this.count], moves[this.count]];
      for (let i = 0; i < f.length; i++) {
        change[i] = f[i] - lastMiss[i];
        move[i] = x[i] - lastTarget[i];
      }
      for (let k = 0; k < this.count; k++) {
        const share = dot(changes[k], change);
        addScaled(change, -share, changes[k]);
        addScaled(move, -share, moves[k]);
      }
      const length = Math.sqrt(dot(change, change));
      for (let i = 0; i < f.length; i++) {
        change[i] /= length;
        move[i] /= length;
      }
      this.count = length > 1e-4 * Math.sqrt(size) ? this.count + 1 : 0;
    } else this.count = 0;
    lastMiss.set(f);
    lastTarget.set(x);
    this.size = size;
    this.retreats = this.count > 0 ? 4 : 0;
    for (let k = 0; k < this.count; k++) addScaled(x, -dot(changes[k], f), moves[k]);
  }
}
