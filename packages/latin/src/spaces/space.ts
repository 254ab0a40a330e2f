import { bandedLu, sparseLu, sparseMatrix, type LinearSolver, type SparseMatrix } from "@rbf/linalg";

/** A point of the boundary at which a condition is imposed. */
export interface Wall {
  readonly point: Float64Array;
  /** Points out of the domain. */
  readonly normal: Float64Array;
  /** The parts that it belongs to. */
  readonly names: readonly string[];
}

/** A given value, or what flows in through each unit of the boundary: σ·n, the conductivity times the outward slope. */
export type Condition =
  | { readonly value: number | ((time: number) => number) }
  | { readonly inflow: number | ((time: number, u: number) => number) };

/** A wall with its node, the row that takes its inflow, and the share of it that the row gets. */
export type PlacedWall = Wall & { readonly node: number; readonly row: number; readonly weight: number };

/** mass ∘ ė + balance σ = mass ∘ f + the walls' inflow, with σ a function of gradient u. */
export interface Operators {
  readonly dimension: number;
  /** Where each value belongs. Ghosts come last, have no mass and stand at their nodes. */
  readonly nodes: Float64Array;
  readonly mass: Float64Array;
  readonly fluxPoints: Float64Array;
  /** The measure that each flux point stands for. */
  readonly weights: Float64Array;
  /** For each flux point, the same number of nodes: those whose values it sees. */
  readonly support: Int32Array;
  /** A row for each component at each flux point. */
  readonly gradient: SparseMatrix;
  readonly balance: SparseMatrix;
  /** In collocation, the balance of the gradient by second derivatives, which is stabler than the product. */
  readonly laplacian?: SparseMatrix;
  readonly walls: readonly PlacedWall[];
  /** A row for each point: the weights of the values that give a derivative there. */
  interpolation(points: Float64Array, derivative?: readonly number[]): SparseMatrix;
}

export interface DiffusionSpace {
  /** Collocation sets ghosts behind the walls whose value is not fixed, so the operators wait for that. */
  operators(isFixed: (wall: Wall) => boolean): Operators;
}

type Add = (column: number, value: number) => void;

export function addRow({ rowStart, columnIndex, values }: SparseMatrix, row: number, factor: number, add: Add): void {
  for (let at = rowStart[row]; at < rowStart[row + 1]; at++) add(columnIndex[at], factor * values[at]);
}

/** out = matrix · x, with no new array. */
export function multiplyInto(
  { rows, rowStart, columnIndex, values }: SparseMatrix,
  x: Float64Array,
  out: Float64Array,
): void {
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let at = rowStart[i], end = rowStart[i + 1]; at < end; at++) sum += values[at] * x[columnIndex[at]];
    out[i] = sum;
  }
}

/** The operators with their conditions sorted: for each fixed node its value, and the walls that let something in. */
export interface Bounded extends Operators {
  readonly fixed: ReadonlyMap<number, (time: number) => number>;
  readonly open: readonly (PlacedWall & { inflow(time: number, u: number): number })[];
}

export function bounded(space: DiffusionSpace, boundary: (wall: Wall) => Condition): Bounded {
  const operators = space.operators((wall) => "value" in boundary(wall));
  const walls = operators.walls.map((wall) => ({ wall, condition: boundary(wall) }));
  const fixed = new Map<number, (time: number) => number>();
  for (const { wall, condition } of walls) {
    if (!("value" in condition)) continue;
    const { value } = condition;
    const [own, other] = [typeof value === "number" ? () => value : value, fixed.get(wall.node)];
    // Where two fixed sides meet, the node takes their mean.
    fixed.set(wall.node, other ? (time) => (own(time) + other(time)) / 2 : own);
  }
  const open = walls.flatMap(({ wall, condition }) => {
    if ("value" in condition || fixed.has(wall.node)) return [];
    const { inflow } = condition;
    return { ...wall, inflow: typeof inflow === "number" ? () => inflow : inflow };
  });
  return { ...operators, fixed, open };
}

/** diag(mass ∘ `nodal`) + the stiffness of a conductivity + the walls' films, with identity rows at the fixed nodes. */
export function systemMatrix(
  space: Bounded,
  nodal: Float64Array,
  conductivity: Float64Array,
  films?: Float64Array,
): SparseMatrix {
  const { dimension, mass, fixed, open, laplacian, balance, gradient } = space;
  const wallsOf = new Map<number, number[]>();
  open.forEach(({ row }, w) => wallsOf.set(row, [...(wallsOf.get(row) ?? []), w]));
  return sparseMatrix(mass.length, mass.length, (i, add) => {
    if (fixed.has(i)) return add(i, 1);
    add(i, mass[i] * nodal[i]);
    if (laplacian) addRow(laplacian, i, conductivity[0], add);
    else
      addRow(balance, i, 1, (j, weight) => addRow(gradient, j, weight * conductivity[Math.floor(j / dimension)], add));
    for (const w of wallsOf.get(i) ?? []) add(open[w].node, open[w].weight * (films?.[w] ?? 0));
  });
}

export function factorise({ dimension, laplacian, nodes }: Operators, matrix: SparseMatrix): LinearSolver {
  return dimension === 1 && !laplacian ? bandedLu(matrix) : sparseLu(matrix, { places: { points: nodes, dimension } });
}
