// c(y) u(y) − ∮ u TP + ∮ P Tu + ∫ R u = ∫ P f, with the parametrix P = ln(r/r₀) / 2π a(y), collocated on linear cells.
import type { Cells } from "@rbf/geometry";
import { denseMatrix, type DenseMatrix } from "@rbf/linalg";
import { angleShares, edgeBetween } from "../integrals/edges.js";
import { checkMemory } from "../problems/memory.js";
import { addCellTerms } from "./cell-terms.js";
import { addEdgeTerms, edgeDataOf, stationsOf, type EdgeData } from "./edge-terms.js";
import { placed, type DiffusionProblem, type Equations } from "./equations.js";
import type { Formulation, Scheme } from "./options.js";

export interface BoundaryDomainSystem {
  readonly matrix: DenseMatrix;
  readonly right: Float64Array;
  /** The free term of each row: 1 inside, and on the boundary the share of a full turn that the domain takes. */
  readonly freeTerms: Float64Array;
  /** The most by which a row misses u = 1. It measures the error of the quadrature. */
  readonly defect: number;
  /** u at every node, from a solution of the system. */
  values(solution: Float64Array): Float64Array;
  /** ∂u/∂n on each edge whose flux is an unknown, and NaN on the others. */
  slopes(solution: Float64Array): Float64Array;
}

/** The given value at each node, or NaN. Where the data jump, it is the mean of the two sides. */
function givenValues({ nodes }: Cells, data: readonly EdgeData[]): Float64Array {
  const [sums, counts] = [new Float64Array(nodes.count), new Float64Array(nodes.count)];
  data.forEach(({ given, transfer }, i) => {
    for (const [end, node] of transfer ? [] : [i, nodes.next[i]].entries()) {
      sums[node] += given[end];
      counts[node]++;
    }
  });
  return sums.map((sum, i) => sum / counts[i]);
}

/** Adds the mean over the boundary to every row, which takes the constants out of the null space. */
function perturb({ cells: { nodes }, matrix }: Equations): void {
  const { weights } = nodes.boundary;
  const perimeter = weights.reduce((a, b) => a + b);
  weights.forEach((weight, j) => {
    for (let i = 0; i < matrix.rows; i++) matrix.data[i + j * matrix.rows] += weight / perimeter;
  });
}

export function assembleBoundaryDomain(
  cells: Cells,
  problem: DiffusionProblem,
  scheme: Scheme & { readonly formulation: Formulation; readonly unit: number },
  tick: (fraction: number) => void = () => undefined,
): BoundaryDomainSystem {
  const { formulation } = scheme;
  const { count, next } = cells.nodes;
  checkMemory(count, 3);
  const stations = stationsOf(scheme);
  const data = edgeDataOf(cells, problem, stations);
  const known = givenValues(cells, data);
  const keepsAll = formulation === "united-all" || formulation === "united-plain";
  const rowNodes = [...known.keys()].filter((node) => keepsAll || Number.isNaN(known[node]));
  const rowEdges = [...data.keys()].filter((i) => formulation === "segregated" && !data[i].transfer);
  const [placeOfNode, placeOfEdge] = [new Int32Array(count).fill(-1), new Int32Array(next.length).fill(-1)];
  rowNodes.forEach((node, row) => (placeOfNode[node] = row));
  rowEdges.forEach((edge, k) => (placeOfEdge[edge] = rowNodes.length + k));
  const points = cells.nodes.points.map((value, at, all) => value - all[at & 1]);
  const edges = Array.from(next, (j, i) => edgeBetween(points, i, j));
  const sources = Float64Array.from([
    ...rowNodes.flatMap((node) => [points[2 * node], points[2 * node + 1]]),
    ...rowEdges.map((i) => edges[i]).flatMap(({ x, y, dx, dy }) => [x + dx / 2, y + dy / 2]),
  ]);
  const size = sources.length / 2;
  const [matrix, right, constant] = [denseMatrix(size, size), new Float64Array(size), new Float64Array(size)];
  const equations = {
    cells,
    problem,
    scheme,
    points,
    sources,
    placeOfNode,
    placeOfEdge,
    known,
    matrix,
    right,
    constant,
    tick,
  };
  addEdgeTerms(equations, stations, data);
  addCellTerms(equations);

  const scales = problem.coefficients(placed(cells, sources)).a.map((a) => 1 / (2 * Math.PI * a));
  for (let j = 0; j < size; j++) for (let i = 0; i < size; i++) matrix.data[i + j * size] *= scales[i];
  const shares = angleShares(points, next);
  const freeTerms = Float64Array.from([...rowNodes.map((node) => shares[node] ?? 1), ...rowEdges.map(() => 0.5)]);
  const middles = edgeDataOf(cells, problem, stationsOf({ edgeOrder: 1 }));
  let defect = 0;
  freeTerms.forEach((share, row) => {
    const missed = share + constant[row] * scales[row];
    defect = Math.max(defect, Math.abs(missed));
    // The free term absorbs the error of the chosen orders, so that the datum of u never matters.
    const free = scheme.cellOrder ? share : share - missed;
    const node = rowNodes[row] ?? -1;
    const rest = formulation === "united-all" && node < next.length ? 1 - share : 0;
    right[row] *= scales[row];
    if (node < 0) right[row] -= free * middles[rowEdges[row - rowNodes.length]].given[2];
    else matrix.data[row + row * size] += free + rest;
    if (rest) right[row] += rest * known[node];
  });
  if (formulation === "perturbed") perturb(equations);
  return {
    matrix,
    right,
    freeTerms,
    defect,
    values: (solution) => known.map((value, node) => solution[placeOfNode[node]] ?? value),
    slopes: (solution) => Float64Array.from(edges, ({ length }, i) => solution[placeOfEdge[i]] / length),
  };
}
