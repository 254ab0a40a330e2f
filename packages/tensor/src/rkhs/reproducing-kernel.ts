import { invalid } from "@rbf/core";
import { addScaled, dot, norm, scaled, type DenseMatrix } from "@rbf/linalg";
import { gaussLegendre } from "@rbf/numerics";
import { lineMatrix } from "../lines/line.js";
import { kernelLine } from "./kernel.js";

export interface KernelDescription {
  readonly from: number;
  readonly to: number;
  /** Ascending, and strictly between the ends. */
  readonly nodes: ArrayLike<number>;
  /** The m of W₂ᵐ, 5 by default. */
  readonly smoothness?: number;
  /** Each is Σ left[i]·u⁽ⁱ⁾(from) + Σ right[i]·u⁽ⁱ⁾(to) = 0. By default u is zero at both ends. */
  readonly conditions?: readonly { readonly left?: readonly number[]; readonly right?: readonly number[] }[];
}

export interface ReproducingKernel {
  /** One derivative of each cardinal function at x. */
  cardinals(x: number, order?: number): Float64Array;
  /** From the values at the nodes to a derivative there. */
  differentiationMatrix(order: number): DenseMatrix;
  /** The most by which `cardinals` can miss that derivative, for a function of unit norm that meets the conditions. */
  errorBound(x: number, order?: number): number;
}

/** Xⁿ/n!, which is zero for negative n. */
const power = (x: number, n: number): number => (n < 0 ? 0 : n === 0 ? 1 : (power(x, n - 1) * x) / n);

/** Interpolation by the kernel of the norm Σ_{i<m} u⁽ⁱ⁾(from)² + ∫ u⁽ᵐ⁾², among functions that meet the conditions. */
export function reproducingKernel(description: KernelDescription): ReproducingKernel {
  const { from, to, smoothness: m = 5, conditions = [{ left: [1] }, { right: [1] }] } = description;
  const nodes = Array.from(description.nodes);
  const breaks = [from, ...nodes, to];
  if (nodes.length === 0 || !breaks.every((x, i) => Number.isFinite(x) && (i === 0 || x > breaks[i - 1])))
    throw invalid("The nodes must ascend, and lie strictly between from and to.", { path: ["nodes"] });
  if (!Number.isInteger(m) || m < 1)
    throw invalid("The smoothness must be a whole number of at least 1.", { path: ["smoothness"] });
  if (conditions.some(({ left = [], right = [] }) => Math.max(left.length, right.length) > m))
    throw invalid(`A condition can hold derivatives only below the smoothness, ${m}.`, { path: ["conditions"] });

  const unit = 2 / (to - from);
  const reference = (x: number): number => (x - from) * unit - 1;
  const padded = (factors: readonly number[] = []): number[] =>
    Array.from({ length: m }, (_, i) => (factors[i] ?? 0) * unit ** i);
  const line = kernelLine({
    smoothness: m,
    unit,
    nodes: Float64Array.from(nodes, reference),
    conditions: conditions.map(({ left, right }) => [...padded(left), ...padded(right)]),
  });
  const matrixAt = (points: readonly number[], order: number): DenseMatrix => {
    const { data } = lineMatrix(line, points.map(reference), order);
    const own = data.subarray(0, points.length * nodes.length);
    return { rows: points.length, columns: nodes.length, data: scaled(own, unit ** order) };
  };

  return {
    cardinals: (x, order = 0) => matrixAt([x], order).data,
    differentiationMatrix: (order) => matrixAt(nodes, order),
    errorBound(x, order = 0) {
      if (order >= m) throw invalid(`The bound exists only for derivatives below the smoothness, ${m}.`);
      // By Taylor's theorem each functional is a vector whose length is its norm. Subtracting those vectors keeps twice
      // the digits that the difference of squares in the usual formula does.
      const { points, weights } = gaussLegendre(m);
      const cuts = [...breaks, x].sort((a, b) => a - b);
      const rule = cuts
        .slice(1)
        .flatMap((end, k) =>
          Array.from(points, (share, i) => [
            cuts[k] + share * (end - cuts[k]),
            Math.sqrt(weights[i] * (end - cuts[k])),
          ]),
        );
      const vectorOf = (at: number, p: number): Float64Array =>
        Float64Array.from([
          ...Array.from({ length: m }, (_, i) => power(at - from, i - p)),
          ...rule.map(([t, weight]) => (t < at ? weight * power(at - t, m - 1 - p) : 0)),
        ]);
      const miss = vectorOf(x, order);
      matrixAt([x], order).data.forEach((weight, k) => addScaled(miss, -weight, vectorOf(nodes[k], 0)));
      const spanned: Float64Array[] = [];
      for (const { left = [], right = [] } of conditions) {
        const vector = new Float64Array(miss.length);
        left.forEach((factor, p) => addScaled(vector, factor, vectorOf(from, p)));
        right.forEach((factor, p) => addScaled(vector, factor, vectorOf(to, p)));
        for (const other of spanned) addScaled(vector, -dot(other, vector), other);
        const direction = scaled(vector, 1 / norm(vector));
        spanned.push(direction);
        addScaled(miss, -dot(direction, miss), direction);
      }
      return norm(miss);
    },
  };
}
