import { orderOf, type Equation, type Expression } from "@rbf/core";
import { denseMatrix, type DenseMatrix } from "@rbf/linalg";
import { assemble } from "../blocks/dense.js";
import type { OnBlock } from "../blocks/scope.js";
import { Imposed, Stations } from "../blocks/stations.js";
import { lattice, lineMatrix, productOf, type Line } from "../lines/line.js";
import { lobattoNodes } from "../lines/polynomials.js";
import { mercerLine, type MercerBasis } from "./mercer.js";

/** How the two conditions of an equation of order 4 get their rows. */
export type CollocationStrategy = "replace" | "extend" | "separate";

/** A square linear system for the coefficients of a product of lines. */
export interface Discretised {
  readonly lines: readonly Line[];
  /** The matrix of the equation and the conditions, after `change` has been made to each formula. */
  matrix(change: (formula: Expression) => Expression): DenseMatrix;
  load(): Float64Array;
  /** All the coefficients, from those that the system solves for. */
  whole(x: Float64Array): Float64Array;
}

/** A formula that holds on a product of points. */
interface Patch {
  readonly equation: Equation;
  readonly axes: readonly Float64Array[];
  readonly face?: number;
}

const trimmed = (nodes: Float64Array, by: number): Float64Array => nodes.slice(by, nodes.length - by);

function patchesOf({ problem, rules }: OnBlock, counts: readonly number[], strategy: CollocationStrategy): Patch[] {
  const [equation] = problem.equations;
  const isFourth = orderOf(equation.residual) === 4;
  const ranked = rules.map(({ conditions }) =>
    [...conditions].sort((a, b) => orderOf(a.residual) - orderOf(b.residual)),
  );
  const rim = counts.map((count) => lobattoNodes(isFourth && strategy === "separate" ? count + 2 : count));
  const onFace = (face: number, rank: number, along: Float64Array): Patch => {
    const end = Float64Array.of(2 * (face % 2) - 1);
    return { equation: ranked[face][rank], face, axes: face < 2 ? [end, along] : [along, end] };
  };
  // A corner takes the first condition of lower order of its two sides.
  const corners = [0, 1].flatMap((side) =>
    [2, 3].map((end) =>
      orderOf(ranked[end][0].residual) < orderOf(ranked[side][0].residual)
        ? onFace(end, 0, Float64Array.of(2 * side - 1))
        : onFace(side, 0, Float64Array.of(2 * end - 5)),
    ),
  );
  const faces = [0, 1, 2, 3];
  const alongFace = (face: number, by: number): Float64Array => trimmed(rim[face < 2 ? 1 : 0], by);
  return [
    { equation, axes: counts.map((count) => trimmed(lobattoNodes(count), isFourth && strategy === "replace" ? 2 : 1)) },
    ...corners,
    ...faces.map((face) => onFace(face, 0, alongFace(face, 1))),
    ...(isFourth ? faces : []).map((face) =>
      onFace(face, 1, alongFace(face, Number(face >= 2) + Number(strategy !== "extend"))),
    ),
  ];
}

/** Collocation on Lobatto's nodes, `counts` of them along each axis. */
export function collocated(
  posed: OnBlock,
  counts: readonly number[],
  basis: MercerBasis,
  strategy: CollocationStrategy,
): Discretised {
  const isWider = orderOf(posed.problem.equations[0].residual) === 4 && strategy !== "replace";
  const shape = counts.map((count) => (isWider ? count + 2 : count));
  const lines = shape.map((size) => mercerLine(size, basis));
  let height = 0;
  const sets = patchesOf(posed, counts, strategy).map(({ equation, axes, face }) => {
    const stations = new Stations(posed.block, lattice(axes), face);
    const rows = Int32Array.from(stations.references, () => height++);
    const along = lines.map((line, axis) => {
      const known: DenseMatrix[] = [];
      return {
        picks: rows.map((_, i) => (axis === 0 ? i % axes[0].length : Math.floor(i / axes[0].length))),
        matrix: (order: number) => (known[order] ??= lineMatrix(line, axes[axis], order)),
      };
    });
    return { equation, stations, rows, along };
  });
  // Where there are more functions than rows, those of the highest total degree go.
  const degreeOf = (j: number): number => {
    const [a, b] = [j % shape[0], Math.floor(j / shape[0])];
    return a + b - 1e-3 * Math.abs(a - b);
  };
  const all = Array.from({ length: productOf(shape) }, (_, j) => j);
  const kept = height < all.length ? [...all].sort((a, b) => degreeOf(a) - degreeOf(b)).slice(0, height) : all;

  return {
    lines,
    matrix(change) {
      const withTerms = sets.map((set) => ({
        ...set,
        terms: new Imposed({ ...set.equation, residual: change(set.equation.residual) }, set.stations).operator(),
      }));
      const full = assemble(withTerms, height, shape);
      return kept === all ? full : denseMatrix(height, height, (i, j) => full.data[i + kept[j] * height]);
    },
    load: () =>
      Float64Array.from(sets.flatMap(({ equation, stations }) => [...new Imposed(equation, stations).source()])).map(
        (v) => -v,
      ),
    whole(x) {
      const coefficients = new Float64Array(all.length);
      kept.forEach((j, k) => (coefficients[j] = x[k]));
      return coefficients;
    },
  };
}
