import type { Domain, Spacing } from "@rbf/core";
import { GrowingTree } from "../search/growing-tree.js";
import { PointTree } from "../search/point-tree.js";
import type { BoundaryNodes } from "../shape.js";
import { divide, siteOn, type Facet } from "./facet.js";
import { along, distanceOf, times, type Vector } from "./vector.js";

interface Sample {
  readonly point: Vector;
  readonly normal: Vector;
  readonly spacing: number;
  readonly piece: number;
}

/** Samples to a square spacing. */
const density = 16;
const sweeps = 5;

function samplesOf(facets: readonly Facet[], pieceOf: Int32Array, spacing: Spacing): Sample[] {
  const samples: Sample[] = [];
  const owed: number[] = [];
  facets.forEach((facet, i) => {
    const piece = pieceOf[i];
    if (piece < 0) return;
    divide(
      facet,
      (point) => 1.5 * spacing(point),
      (part, width) => {
        const h = width / 1.5;
        for (
          owed[piece] = (owed[piece] ?? 0.999) + (density * siteOn(part).area) / (h * h);
          owed[piece] >= 1;
          owed[piece]--
        ) {
          // The plastic number's sequence spreads points evenly, however many are drawn.
          const [s, t] = [
            (samples.length * 0.7548776662466927 + 0.3) % 1,
            (samples.length * 0.5698402909980532 + 0.3) % 1,
          ];
          const { point, normal } = s + t < 1 ? siteOn(part, s, t) : siteOn(part, 1 - s, 1 - t);
          samples.push({ point, normal, spacing: h, piece });
        }
      },
    );
  });
  return samples;
}

/** The distance in spacings, with a turn of the normal and a change of piece counted in, so that nodes keep off edges. */
function gapBetween(a: Sample, b: Sample): number {
  const squared = (distanceOf(a.point, b.point) / a.spacing) ** 2 + 0.16 * distanceOf(a.normal, b.normal) ** 2;
  return Math.sqrt(a.piece === b.piece ? squared : squared + 0.2);
}

function thinned(
  samples: readonly Sample[],
  bounds: Domain["bounds"],
  isCrowded: (a: Sample, b: Sample) => boolean,
): Sample[] {
  const tree = new GrowingTree(bounds);
  const kept: Sample[] = [];
  for (const sample of samples) {
    if (tree.within(sample.point, sample.spacing, []).some((i) => isCrowded(sample, kept[i]))) continue;
    tree.add(sample.point);
    kept.push(sample);
  }
  return kept;
}

/** The samples that are nearest to each node. */
function clustersOf(nodes: readonly Sample[], samples: readonly Sample[]): Sample[][] {
  const tree = new PointTree(Float64Array.from(nodes.flatMap(({ point }) => point)), 3);
  const clusters = nodes.map((): Sample[] => []);
  const near = new Int32Array(Math.min(4, nodes.length));
  for (const sample of samples) {
    tree.nearest(sample.point, near);
    clusters[
      near.reduce((best, i) => (gapBetween(sample, nodes[i]) < gapBetween(sample, nodes[best]) ? i : best))
    ].push(sample);
  }
  return clusters;
}

function middleOf(node: Sample, cluster: readonly Sample[]): Sample {
  const own = cluster.filter(({ piece }) => piece === node.piece);
  const meanOf = (key: "point" | "normal"): Vector =>
    times(
      own.reduce((sum: Vector, sample) => along(sum, sample[key], 1), [0, 0, 0]),
      1 / own.length,
    );
  const mean = { ...node, point: meanOf("point"), normal: meanOf("normal") };
  return own.reduce((best, sample) => (gapBetween(mean, sample) < gapBetween(mean, best) ? sample : best), node);
}

/** Thins dense samples to the spacing, then evens them out by Lloyd's sweeps. It needs no list of sharp edges. Piece −1 gets no nodes. */
export function surfaceNodes(
  facets: readonly Facet[],
  pieceOf: Int32Array,
  bounds: Domain["bounds"],
  spacing: Spacing,
): BoundaryNodes {
  const samples = samplesOf(facets, pieceOf, spacing);
  let nodes = thinned(samples, bounds, (a, b) => gapBetween(a, b) < 0.82);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const before = nodes;
    const clusters = clustersOf(before, samples);
    // A node that is squeezed against an edge gives its samples to its neighbours, unless its piece has no better one.
    const served = new Set(before.filter((_, i) => clusters[i].length >= 0.4 * density).map(({ piece }) => piece));
    nodes = clusters.flatMap((cluster, i) =>
      sweep % 2 === 1 && cluster.length < 0.4 * density && served.has(before[i].piece)
        ? []
        : [middleOf(before[i], cluster)],
    );
  }
  nodes = thinned(
    nodes,
    bounds,
    (a, b) => distanceOf(a.point, b.point) < 0.4 * a.spacing && distanceOf(a.normal, b.normal) < 1.9,
  );
  return {
    points: Float64Array.from(nodes.flatMap(({ point }) => point)),
    normals: Float64Array.from(nodes.flatMap(({ normal }) => normal)),
    weights: Float64Array.from(clustersOf(nodes, samples), (cluster) =>
      cluster.reduce((sum, sample) => sum + sample.spacing ** 2 / density, 0),
    ),
    pieces: Int32Array.from(nodes, ({ piece }) => piece),
    corners: [],
  };
}
