import { add, multiply, type Expression } from "./expression.js";

/** What a formula stands for: a scalar, a vector or a matrix. */
export type Tensor = Expression | readonly Tensor[];

export const isScalar = (value: Tensor): value is Expression => !Array.isArray(value);

export function shapeOf(value: Tensor): number[] {
  return isScalar(value) ? [] : [value.length, ...shapeOf(value[0])];
}

export const entryCount = (value: Tensor): number => shapeOf(value).reduce((count, length) => count * length, 1);

export function describeShape(value: Tensor): string {
  const shape = shapeOf(value);
  return shape.length === 0
    ? "a scalar"
    : shape.length === 1
      ? `a vector of ${shape[0]}`
      : `a ${shape.join(" by ")} matrix`;
}

export const sameShape = (a: Tensor, b: Tensor): boolean => shapeOf(a).join() === shapeOf(b).join();

export function mapTensor(value: Tensor, change: (entry: Expression) => Tensor): Tensor {
  return isScalar(value) ? change(value) : value.map((entry) => mapTensor(entry, change));
}

export function entriesOf(value: Tensor): Expression[] {
  return isScalar(value) ? [value] : value.flatMap(entriesOf);
}

/** Entry by entry, for equal shapes. */
export function zipTensors(a: Tensor, b: Tensor, join: (a: Expression, b: Expression) => Expression): Tensor {
  const others = entriesOf(b);
  let i = 0;
  return mapTensor(a, (entry) => join(entry, others[i++]));
}

/** Sums over the last index of `a` and the first of `b`. Undefined where they differ in length. */
export function contract(a: Tensor, b: Tensor): Tensor | undefined {
  if (isScalar(a) || isScalar(b) || shapeOf(a).at(-1) !== b.length) return undefined;
  if (!isScalar(a[0])) return a.map((row) => contract(row, b) as Tensor);
  return b
    .map((row, i) => mapTensor(row, (entry) => multiply(a[i] as Expression, entry)))
    .reduce((sum, term) => zipTensors(sum, term, add));
}
