import {
  compile,
  differentiate,
  findNodes,
  isUnknown,
  subtract,
  variable,
  substitute,
  type Expression,
  type Posed,
  type Program,
} from "@rbf/core";
import { denseMatrix, lu } from "@rbf/linalg";
import type { ImplicitSystem } from "../stiff.js";
import type { State } from "./state.js";

/** The equations as they stand, with their exact Jacobian, and a row that ties each lower rate to its unknown. */
export function implicitSystem(
  { equations }: Posed,
  { components, rates }: State,
  constrained: boolean,
): ImplicitSystem {
  const n = components.length;
  const slopes = components.map((_, i) => variable(`rate ${i}`));
  const isComponent = (e: Expression): boolean => components.some(({ key }) => key === e.key);
  const withSlopes = (formula: Expression): Expression =>
    substitute(formula, (e) =>
      isUnknown(e) && !isComponent(e) ? slopes[rates.findIndex(({ key }) => key === e.key)] : undefined,
    );
  const rows = [
    ...equations.map(({ residual }) => withSlopes(residual)),
    ...rates.flatMap((rate, i) => (isComponent(rate) ? subtract(slopes[i], rate) : [])),
  ];
  const inputs = [variable("t"), ...components, ...slopes];
  const places = new Map(inputs.slice(1).map(({ key }, i) => [key, i]));
  const entries = rows.flatMap((formula, row) =>
    findNodes(formula, (e) => places.has(e.key)).map((input) => ({
      row,
      place: places.get(input.key) ?? 0,
      value: differentiate(formula, input),
    })),
  );
  const [residuals, jacobian] = [rows, entries.map(({ value }) => value)].map((formulas) => compile(formulas, inputs));
  const evaluate = (
    { registers, outputs, run }: Program,
    t: number,
    [u, slope]: readonly Float64Array[],
  ): Float64Array => {
    registers[0] = t;
    registers.set(u, 1);
    registers.set(slope, 1 + n);
    run();
    const values = new Float64Array(outputs.length);
    for (let i = 0; i < values.length; i++) values[i] = registers[outputs[i]];
    return values;
  };
  return {
    constrained,
    residual: (t, state) => evaluate(residuals, t, state),
    linearise(t, state, alpha) {
      const matrix = denseMatrix(n, n);
      evaluate(jacobian, t, state).forEach((value, k) => {
        const { row, place } = entries[k];
        // An infinite slope, as of √u at 0, is left out: the iteration then merely converges more slowly.
        if (Number.isFinite(value)) matrix.data[row + (place % n) * n] += place < n ? value : alpha * value;
      });
      return lu(matrix);
    },
  };
}
