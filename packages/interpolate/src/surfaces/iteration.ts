// Solves with M by Krylov steps, in n² work and little memory. The preconditioner is a sum of approximate cardinal
// functions (Faul, Goodsell and Powell, "A Krylov subspace algorithm for multiquadric interpolation in many dimensions").
import { PointTree } from "@rbf/geometry";
import { kernelTerms } from "@rbf/kernels";
import { addScaled, cholesky, dot, gmres, radialSums, type Operator } from "@rbf/linalg";
import { allIndices, gather } from "../data/samples.js";
import { columnAt, type Reduction } from "./reduction.js";

/** More sites make fewer steps, at a cost that grows as their cube. */
const cardinalSites = 40;
const [tolerance, mostSteps] = [3e-12, 30];

/** M⁻¹ ≈ Σ z zᵀ / z₀, where z is 1 at a sample and 0 at its nearest among the earlier ones, in a well-mixed order. */
function cardinalPreconditioner(reduction: Reduction): Operator {
  const { count, dimension, points } = reduction.others;
  const mixed = (i: number): number => (i * 0.6180339887498949) % 1;
  const order = allIndices(count).sort((a, b) => mixed(a) - mixed(b));
  const cardinals: { sites: Int32Array; z: Float64Array }[] = [];
  for (let from = 0; from < count; ) {
    const to = Math.min(count, Math.max(cardinalSites, Math.ceil(1.2 * from)));
    const placed = gather(points, dimension, order.subarray(0, to));
    const tree = new PointTree(placed, dimension);
    const near = new Int32Array(Math.min(to, Math.ceil(1.2 * cardinalSites)));
    for (; from < to; from++) {
      tree.nearest(placed, near, undefined, from * dimension);
      const earlier = near.filter((k) => k < from).subarray(0, cardinalSites - 1);
      const sites = Int32Array.of(from, ...earlier).map((k) => order[k]);
      cardinals.push({
        sites,
        z: cholesky(reduction.matrix(sites)).solve(new Float64Array(sites.length).fill(1, 0, 1)),
      });
    }
  }
  return (residual) => {
    const x = new Float64Array(count);
    for (const { sites, z } of cardinals) {
      let share = 0;
      for (let k = 0; k < z.length; k++) share += z[k] * residual[sites[k]];
      share /= z[0];
      for (let k = 0; k < z.length; k++) x[sites[k]] += share * z[k];
    }
    return x;
  };
}

/** Gives M⁻¹b as well as a few steps can. The caller checks the result. */
export function iterativeInverse(reduction: Reduction): Operator {
  const { setting, others, w, basis } = reduction;
  const terms = kernelTerms(setting.kernel, setting.epsilon, others.points, others.dimension);
  const apply: Operator = (x) => {
    const y = radialSums(terms, x, others.points).map(
      (sum, i) => setting.kernel.sign * sum + setting.smoothing * (others.smoothing?.[i] ?? 1) * x[i],
    );
    for (let k = 0; k < w.columns; k++) {
      const [first, second] = [columnAt(basis.lagrange, k), columnAt(w, k)];
      addScaled(addScaled(y, -dot(second, x), first), -dot(first, x), second);
    }
    return y;
  };
  const preconditioner = cardinalPreconditioner(reduction);
  return (b) => gmres(apply, b, { preconditioner, tolerance, mostIterations: mostSteps }).x;
}
