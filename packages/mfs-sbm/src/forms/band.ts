// Sources on the boundary put a spike at each node. In a band along the boundary the field is therefore interpolated
// from where the sum is good: at the nodes themselves, with their intensity factors, and well inside.
import { PointTree, type BoundaryNodes, type Shape } from "@rbf/geometry";
import { addScaled, concatenate } from "@rbf/linalg";
import { pointAt, sumOf, valueParts, type Basis, type Part } from "../bases/basis.js";
import { interpolated, nodalInterpolation, type NodalWeights } from "../bases/nodal.js";

/** In spacings. A spike has died away by exp(−2π depth). */
const depths = { 2: [1.5, 2.5, 3.5, 4.5], 3: [0.9, 1.7, 2.5] };
const widths = { 2: 2.5, 3: 1.4 };

interface Band {
  /** The boundary nodes, then points inside. */
  readonly anchors: Float64Array;
  /** Which of some points lie in the band, and their weights on the anchors. */
  cover(parts: readonly Part[], points: Float64Array): NodalWeights & { readonly which: readonly number[] };
}

export function bandOf(shape: Shape, nodes: BoundaryNodes): Band {
  const dimension = shape.dimension as 2 | 3;
  const steps = nodes.weights.map((measure) => measure ** (1 / (dimension - 1)));
  const tree = new PointTree(nodes.points, dimension);
  const [nearest, squared] = [new Int32Array(Math.min(4, steps.length)), new Float64Array(4)];
  const depthOf = (point: Float64Array): number => {
    tree.nearest(point, nearest, squared);
    return nearest.reduce((least, j, k) => Math.min(least, Math.sqrt(squared[k]) / steps[j]), Infinity);
  };
  const candidates = depths[dimension].flatMap((depth) =>
    Array.from(steps, (step, i) => ({
      step,
      point: pointAt(nodes.points, dimension, i).map((x, k) => x - depth * step * nodes.normals[i * dimension + k]),
    })).filter(({ point }) => depthOf(point) > 0.8 * depths[dimension][0] && shape.encloses(point)),
  );
  const crowd = new PointTree(concatenate(candidates.map(({ point }) => point)), dimension);
  const kept = new Set<number>();
  candidates.forEach(({ point, step }, i) => crowd.within(point, 0.6 * step).some((j) => kept.has(j)) || kept.add(i));
  const anchors = concatenate([nodes.points, ...[...kept].map((i) => candidates[i].point)]);
  const weigh = nodalInterpolation(anchors, dimension, dimension === 2 ? 4 : 3);
  return {
    anchors,
    cover(parts, points) {
      const all = Array.from({ length: points.length / dimension }, (_, i) => i);
      const which = all.filter((i) => depthOf(pointAt(points, dimension, i)) < widths[dimension]);
      const derivatives = parts.map(({ derivative }) => derivative);
      return { which, ...weigh(derivatives, concatenate(which.map((i) => pointAt(points, dimension, i)))) };
    },
  };
}

/** Sources at the nodes, as a basis that is finite and smooth up to the boundary. `raw` gives 0 at a source itself. */
export function bandedBasis(raw: Basis, intensities: Float64Array, band: Band): Basis {
  const { size, dimension } = raw;
  let atAnchors: Float64Array | undefined;
  return {
    size,
    dimension,
    tabulate(parts, points) {
      if (!atAnchors) {
        atAnchors = raw.tabulate(valueParts(1), band.anchors)[0].data;
        for (let i = 0; i < size; i++) atAnchors[i + i * size] = intensities[i];
      }
      const known = atAnchors;
      const cover = band.cover(parts, points);
      return raw.tabulate(parts, points).map((table, k) => {
        cover.which.forEach((i, row) => {
          const column = pointAt(table.data, size, i).fill(0);
          for (let at = row * cover.size; at < (row + 1) * cover.size; at++)
            addScaled(column, cover.weights[k][at], pointAt(known, size, cover.members[at]));
        });
        return table;
      });
    },
    sum(strengths, parts, points) {
      const plain = sumOf(raw, strengths);
      const [columns, cover] = [plain(parts, points), band.cover(parts, points)];
      if (cover.which.length === 0) return columns;
      const [values] = plain(valueParts(1), band.anchors);
      strengths.forEach((strength, i) => (values[i] += strength * intensities[i]));
      columns.forEach((column, k) =>
        cover.which.forEach((i, row) => (column[i] = interpolated(cover, k, row, values))),
      );
      return columns;
    },
  };
}
