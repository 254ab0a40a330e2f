/** A jet is a value, then up to `order` 2 its gradient and its row-major Hessian. */
export const jetWidth = (dimension: number, order: number): number =>
  1 + (order > 0 ? dimension : 0) + (order > 1 ? dimension * dimension : 0);

/** The derivatives that make up a jet, as multi-indices. */
export function jetDerivatives(dimension: number, order: number): number[][] {
  const axes = Array.from({ length: dimension }, (_, axis) => axis);
  const along = (...some: number[]): number[] => axes.map((axis) => some.filter((other) => other === axis).length);
  return [
    [],
    ...(order > 0 ? axes.map((a) => along(a)) : []),
    ...(order > 1 ? axes.flatMap((a) => axes.map((b) => along(a, b))) : []),
  ];
}

/** The chain rule: adds a jet in the coordinates J x, where J is row-major and `outer` wide, to a jet in x. */
export function addPulledBack(
  jet: Float64Array,
  jacobian: readonly number[],
  outer: number,
  order: number,
  out: Float64Array,
  at: number,
): void {
  const inner = jacobian.length / outer;
  out[at] += jet[0];
  for (let i = 0; order > 0 && i < inner; i++) {
    for (let a = 0; a < outer; a++) {
      const slope = jacobian[i * outer + a];
      out[at + 1 + a] += slope * jet[1 + i];
      for (let j = 0; order > 1 && j < inner; j++) {
        const share = slope * jet[1 + inner * (1 + i) + j];
        for (let b = 0; b < outer; b++) out[at + 1 + outer * (1 + a) + b] += share * jacobian[j * outer + b];
      }
    }
  }
}

/** The product rule: adds the jet of f g, with f from its start and g from `from`, to `out`. */
export function addProduct(
  f: Float64Array,
  g: Float64Array,
  from: number,
  dimension: number,
  order: number,
  out: Float64Array,
  at: number,
): void {
  out[at] += f[0] * g[from];
  for (let a = 1; order > 0 && a <= dimension; a++) {
    out[at + a] += f[a] * g[from] + f[0] * g[from + a];
    for (let b = 1; order > 1 && b <= dimension; b++) {
      const k = dimension * a + b;
      out[at + k] += f[k] * g[from] + f[a] * g[from + b] + f[b] * g[from + a] + f[0] * g[from + k];
    }
  }
}

/** Replaces a jet by that of its reciprocal. */
export function invertJet(jet: Float64Array, dimension: number, order: number): void {
  const r = (jet[0] = 1 / jet[0]);
  for (let a = 1; order > 1 && a <= dimension; a++) {
    for (let b = 1; b <= dimension; b++)
      jet[dimension * a + b] = (2 * jet[a] * r * jet[b] - jet[dimension * a + b]) * r * r;
  }
  for (let a = 1; order > 0 && a <= dimension; a++) jet[a] *= -r * r;
}
