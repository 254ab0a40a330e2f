// Conditions on fluxes alone leave a constant, or a rigid motion, free, and ask the data to balance.
import { rootMeanSquare, type Quadrature } from "@rbf/core";
import type { Shape } from "@rbf/geometry";
import { addScaled, concatenate, denseMatrix, dot, lu, norm, scaled } from "@rbf/linalg";
import { added, basisOf, sumOf, valueParts, type Basis, type Evaluate } from "../bases/basis.js";
import { polynomialBasis } from "../bases/polynomial.js";
import type { Tick } from "../forms/form.js";
import { polynomialParticular } from "../particular/polynomial.js";
import { applyRows, componentsOf, type Operator, type Rows } from "../rows.js";

/** Columns as one vector, with a point's components together. */
export const interleaved = (columns: readonly Float64Array[]): Float64Array =>
  new Float64Array(columns.length * columns[0].length).map(
    (_, i) => columns[i % columns.length][Math.floor(i / columns.length)],
  );

/** The motions that the operator and the conditions both take to zero. */
export function freeModes(shape: Shape, operator: Operator, rows: Rows): Evaluate[] {
  if (operator.shift !== 0) return [];
  const { dimension, bounds, size } = shape;
  const components = componentsOf(operator, dimension);
  const linear = polynomialBasis(shape, 1, components);
  const motion = (entries: [component: number, member: number, value: number][]): Float64Array => {
    const coefficients = new Float64Array(linear.size);
    for (const [component, member, value] of entries) coefficients[component * (dimension + 1) + member] = value;
    return coefficients;
  };
  const width = (axis: number): number => (bounds.to[axis] - bounds.from[axis]) / size;
  const candidates = Array.from({ length: components }, (_, i) => motion([[i, 0, 1]]));
  for (let i = 0; i < components; i++) {
    // prettier-ignore
    for (let j = 0; j < i; j++) candidates.push(motion([[i, 1 + j, width(j)], [j, 1 + i, -width(i)]]));
  }

  const held: { coefficients: Float64Array; image: Float64Array }[] = [];
  return candidates.flatMap((coefficients) => {
    const image = applyRows(rows, sumOf(linear, coefficients)(rows.parts, rows.points));
    for (const other of held) {
      const share = dot(image, other.image);
      addScaled(image, -share, other.image);
      addScaled(coefficients, -share, other.coefficients);
    }
    const length = norm(image);
    if (length < 1e-11) return [sumOf(linear, coefficients)];
    held.push({ coefficients: scaled(coefficients, 1 / length), image: scaled(image, 1 / length) });
    return [];
  });
}

/** For each free mode, a field whose source is that mode. A fit needs them only by as much as the data do not balance. */
export function slackBasis(shape: Shape, operator: Operator, modes: readonly Evaluate[], tick: Tick): Basis {
  const particular = polynomialParticular(shape, 3, 1e-8, tick);
  const { basis, fit } = particular.at(operator);
  const parts = valueParts(componentsOf(operator, shape.dimension));
  return basisOf(
    shape.dimension,
    modes.map((mode) => sumOf(basis, fit(interleaved(mode(parts, particular.nodes))))),
  );
}

/** The field with no share of the free modes: for a constant, with a mean of zero. */
export function withoutModes(
  field: Evaluate,
  modes: readonly Evaluate[],
  components: number,
  rule: Quadrature,
): Evaluate {
  const columnOf = (of: Evaluate): Float64Array => concatenate(of(valueParts(components), rule.points));
  const weights = concatenate(new Array<Float64Array>(components).fill(rule.weights));
  const columns = modes.map(columnOf);
  const weighted = columns.map((column) => scaled(column, weights));
  const gram = denseMatrix(modes.length, modes.length, (i, j) => dot(weighted[i], columns[j]));
  const values = columnOf(field);
  const shares = lu(gram).solve(Float64Array.from(weighted, (column) => -dot(column, values)));
  return added(field, sumOf(basisOf(rule.points.length / rule.weights.length, modes), shares));
}

/** The size of each component of a field, apart from its free modes. */
export const sizesOf = (field: Evaluate, modes: readonly Evaluate[], components: number, rule: Quadrature): number[] =>
  withoutModes(
    field,
    modes,
    components,
    rule,
  )(valueParts(components), rule.points).map((column) => rootMeanSquare(column, rule.weights));
