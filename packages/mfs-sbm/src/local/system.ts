// Localised MFS: each node's value, and its slope on the boundary, follow from its neighbours by a local expansion.
import { PointTree, type NodeSet } from "@rbf/geometry";
import { dot, sparseMatrix, type SparseMatrix } from "@rbf/linalg";
import type { Tick } from "../forms/form.js";
import type { Rows } from "../rows.js";
import { expansionOf, Powers, type Annihilator, type Expansion } from "./expansion.js";
import { fitWeights } from "./fit-weights.js";

interface LocalSetup {
  readonly nodes: NodeSet;
  readonly shift: number;
  /** The source at the nodes. */
  readonly source: Float64Array;
  /** Without one, the source is fitted on each stencil by a polynomial. */
  readonly annihilator: Annihilator | undefined;
  /** The conditions at the boundary nodes. */
  readonly conditions: Rows;
  readonly degree: number;
  readonly neighbors: number;
  /** Whether boundary nodes too must agree with their neighbours, which makes more rows than unknowns. */
  readonly everywhere: boolean;
  readonly tick: Tick;
}

/** The conditions' rows come first. Each row has the units of u. */
export interface LocalSystem {
  readonly matrix: SparseMatrix;
  /** The right sides, from those of the conditions. */
  sides(data: Float64Array): Float64Array;
}

interface Stencil {
  readonly members: Int32Array;
  readonly radius: number;
  /** For value·u + slopes·∇u at the node: the members' weights, and what the source adds. */
  weigh(value: number, slopeX: number, slopeY: number): { weights: Float64Array; known: number };
}

/** A stencil is good until the next is asked for. Its first member is the node itself. */
function stencilsOf(setup: LocalSetup): (node: number, withCentre: boolean) => Stencil {
  const { nodes, shift, source, degree } = setup;
  const { annihilator = new Array<number>(Math.floor(degree / 2)).fill(0) } = setup;
  const size = Math.min(setup.neighbors, nodes.count);
  const tree = new PointTree(nodes.points, 2);
  const [members, squared, emphasis] = [new Int32Array(size), new Float64Array(size), new Float64Array(size)];
  const powers = new Powers(size, degree);
  const [solutions, sources, particulars] = [0, 1, 2].map(() => new Float64Array(size * (degree + 2) ** 2));
  const expansions = new Map<number, Expansion>();
  return (node, withCentre) => {
    tree.nearest(nodes.points, members, squared, 2 * node);
    // Radii are rounded to a few values, whose expansions are shared.
    const grade = Math.round(2 * Math.log2(squared[size - 1]));
    const radius = 2 ** (grade / 4);
    if (!expansions.has(grade)) expansions.set(grade, expansionOf(shift, annihilator, degree, radius));
    const expansion = expansions.get(grade) as Expansion;
    members.forEach((member, j) => {
      const [x, y] = [0, 1].map((axis) => (nodes.points[2 * member + axis] - nodes.points[2 * node + axis]) / radius);
      powers.set(j, x, y);
      emphasis[j] = 1 / (1 + (8 * squared[j]) / squared[size - 1]) ** 2;
    });
    const sourceCount = powers.tabulate(expansion.sources, sources);
    powers.tabulate(expansion.particulars, particulars);
    const sourceWeights = fitWeights(sources, size, sourceCount, emphasis);
    const own = emphasis.slice();
    own[0] = withCentre ? 1e3 : 0;
    const weightsOf = fitWeights(solutions, size, powers.tabulate(expansion.homogeneous, solutions), own);
    return {
      members,
      radius,
      weigh(value, slopeX, slopeY) {
        const weights = weightsOf(Float64Array.of(value, slopeX / radius, slopeY / radius));
        if (sourceCount === 0) return { weights, known: 0 };
        // Each particular solution is flat and zero at the centre, so only its values at the members count.
        const images = new Float64Array(sourceCount).map((_, c) =>
          dot(weights, particulars.subarray(c * size, (c + 1) * size)),
        );
        return {
          weights,
          known: -(radius ** 2) * sourceWeights(images).reduce((sum, w, j) => sum + w * source[members[j]], 0),
        };
      },
    };
  };
}

export function localSystem(setup: LocalSetup): LocalSystem {
  const { nodes, conditions, everywhere, tick } = setup;
  const stencilAt = stencilsOf(setup);
  const stated = conditions.sites.length;
  const first = everywhere ? 0 : nodes.boundary.weights.length;
  const count = stated + nodes.count - first;
  const [knowns, scales] = [new Float64Array(count), new Float64Array(stated)];
  const coefficientOf = (axis: number, row: number): number =>
    conditions.coefficients[conditions.parts.findIndex(({ derivative }) => derivative.indexOf(1) === axis)]?.[row] ?? 0;

  const fill = (row: number, add: (column: number, value: number) => void): void => {
    if (row % 256 === 0) tick("weights");
    if (row >= stated) {
      const node = row - stated + first;
      const { members, weigh } = stencilAt(node, false);
      const { weights, known } = weigh(1, 0, 0);
      const scale = 1 / Math.sqrt(1 + dot(weights, weights));
      weights.forEach((weight, j) => add(members[j], scale * (j === 0 ? 1 : -weight)));
      knowns[row] = scale * known;
      return;
    }
    const node = conditions.sites[row];
    const [value, slopeX, slopeY] = [-1, 0, 1].map((axis) => coefficientOf(axis, row));
    const scale = (scales[row] = 1 / (Math.abs(value) + Math.hypot(slopeX, slopeY) / (2 * nodes.spacings[node])));
    add(node, scale * value);
    if (slopeX === 0 && slopeY === 0) return;
    const { members, weigh } = stencilAt(node, true);
    const { weights, known } = weigh(0, slopeX, slopeY);
    weights.forEach((weight, j) => add(members[j], scale * weight));
    knowns[row] = -scale * known;
  };
  return {
    matrix: sparseMatrix(count, nodes.count, fill, count * setup.neighbors),
    sides: (data) => knowns.map((known, row) => (row < stated ? known + scales[row] * data[row] : known)),
  };
}
