import { addScaled, dot, norm, scaled } from "../vector.js";

export type Operator = (x: Float64Array) => Float64Array;

export interface GmresOptions {
  /** Applied on the right, so that the residual that is measured is the true one. */
  readonly preconditioner?: Operator;
  /** The wanted residual, relative to b. 1e-10 by default. */
  readonly tolerance?: number;
  readonly restart?: number;
  readonly mostIterations?: number;
  readonly tick?: (iterations: number) => void;
}

export interface GmresResult {
  readonly x: Float64Array;
  /** Computed afresh from x, relative to b. */
  readonly residual: number;
  readonly iterations: number;
}

/** Restarted GMRES (Saad and Schultz). It also stops when a whole cycle gains next to nothing. */
export function gmres(apply: Operator, b: Float64Array, options: GmresOptions = {}): GmresResult {
  const { preconditioner = (v) => v, tolerance = 1e-10, restart = 100, mostIterations = 1000, tick } = options;
  const x = new Float64Array(b.length);
  const size = norm(b);
  let [r, residual, iterations] = [b, size, 0];
  while (residual > tolerance * size && iterations < mostIterations) {
    const basis = [scaled(r, 1 / residual)];
    const triangle: number[][] = [];
    const rotations: [number, number][] = [];
    const g = [residual];
    for (let j = 0; j < restart && iterations < mostIterations && Math.abs(g[j]) > tolerance * size; j++) {
      tick?.(iterations);
      iterations++;
      const w = apply(preconditioner(basis[j]));
      const h = basis.map((v) => {
        const share = dot(v, w);
        addScaled(w, -share, v);
        return share;
      });
      const length = norm(w);
      basis.push(scaled(w, 1 / length));
      rotations.forEach(([c, s], i) => ([h[i], h[i + 1]] = [c * h[i] + s * h[i + 1], c * h[i + 1] - s * h[i]]));
      const diagonal = Math.hypot(h[j], length);
      rotations.push([h[j] / diagonal, length / diagonal]);
      g.push((-length / diagonal) * g[j]);
      g[j] *= h[j] / diagonal;
      h[j] = diagonal;
      triangle.push(h);
    }
    const step = new Float64Array(b.length);
    for (let j = triangle.length - 1; j >= 0; j--) {
      const y = g[j] / triangle[j][j];
      for (let i = 0; i < j; i++) g[i] -= triangle[j][i] * y;
      addScaled(step, y, basis[j]);
    }
    addScaled(x, 1, preconditioner(step));
    r = addScaled(b.slice(), -1, apply(x));
    const before = residual;
    residual = norm(r);
    if (!(residual < 0.9 * before)) break;
  }
  return { x, residual: residual / (size || 1), iterations };
}
