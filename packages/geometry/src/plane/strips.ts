import type { Quadrature, Spacing } from "@rbf/core";
import { gaussIntegral, gaussLegendre } from "@rbf/numerics";
import { across, type Segment } from "./segment.js";

/** Segments of one arc that are together the graph of a function of x, from left to right. */
interface Graph {
  readonly segments: Segment[];
  /** Whether the domain lies above it. */
  readonly isFloor: boolean;
}

interface Strip {
  readonly floor: Graph;
  readonly ceiling: Graph;
  readonly left: number;
  right: number;
}

const leftOf = ({ start, end }: Segment): number => Math.min(start[0], end[0]);
const rightOf = ({ start, end }: Segment): number => Math.max(start[0], end[0]);
const endOf = ({ segments }: Graph): number => rightOf(segments[segments.length - 1]);

function heightOf({ segments }: Graph, x: number): number {
  return across(segments.find((segment) => rightOf(segment) >= x) ?? segments[segments.length - 1], 0, x);
}

function graphsOf(segments: readonly Segment[]): Graph[] {
  const graphs: Graph[] = [];
  let previous: Segment | undefined;
  for (const segment of segments.filter(({ start, end }) => start[0] !== end[0])) {
    const isFloor = segment.end[0] > segment.start[0];
    const last = graphs[graphs.length - 1];
    if (previous?.piece !== segment.piece || last.isFloor !== isFloor) graphs.push({ segments: [segment], isFloor });
    else if (isFloor) last.segments.push(segment);
    else last.segments.unshift(segment);
    previous = segment;
  }
  return graphs.sort((a, b) => leftOf(a.segments[0]) - leftOf(b.segments[0]));
}

/** Cuts a domain into strips, each between two graphs, by a sweep from left to right. */
export function stripsOf(segments: readonly Segment[]): Strip[] {
  const graphs = graphsOf(segments);
  const xs = [...new Set(graphs.flatMap((graph) => [leftOf(graph.segments[0]), endOf(graph)]))].sort((a, b) => a - b);
  const sliver = 1e-13 * (xs[xs.length - 1] - xs[0]);
  const strips: Strip[] = [];
  const open = new Map<Graph, Strip>();
  let active: Graph[] = [];
  for (let i = 1, next = 0; i < xs.length; i++) {
    const [left, right] = [xs[i - 1], xs[i]];
    while (next < graphs.length && leftOf(graphs[next].segments[0]) <= left) active.push(graphs[next++]);
    active = active.filter((graph) => endOf(graph) > left);
    if (right - left <= sliver) continue;
    const rising = active.map((graph) => ({ graph, y: heightOf(graph, (left + right) / 2) })).sort((a, b) => a.y - b.y);
    const [floors, ceilings] = [true, false].map((side) => rising.filter(({ graph }) => graph.isFloor === side));
    floors.forEach(({ graph: floor }, k) => {
      const [strip, ceiling] = [open.get(floor), ceilings[k].graph];
      if (strip?.ceiling === ceiling && strip.right >= left - 2 * sliver) strip.right = right;
      else open.set(floor, strips[strips.push({ floor, ceiling, left, right }) - 1]);
    });
  }
  return strips;
}

export function stripQuadrature(
  strips: readonly Strip[],
  spacing: Spacing,
  order: number,
  { size, measure, noise }: { size: number; measure: number; noise: number },
): Quadrature {
  const [points, weights]: number[][] = [[], []];
  const upward = gaussLegendre(order);
  const allowed = Math.max((measure * 10 ** Math.max(-11, 2 - 3 * order)) / Math.sqrt(strips.length), noise * size);
  for (const { floor, ceiling, left, right } of strips) {
    // x runs as a cosine between curved sides, which smooths the square root at a vertical tangent.
    const isCurved = [floor, ceiling].some(({ segments }) => !segments[0].arc.curve.straight);
    const section = (s: number): { x: number; y: number; height: number; area: number } => {
      const x = left + (right - left) * (isCurved ? (1 - Math.cos(Math.PI * s)) / 2 : s);
      const y = heightOf(floor, x);
      const height = heightOf(ceiling, x) - y;
      return { x, y, height, area: height * (right - left) * (isCurved ? (Math.PI / 2) * Math.sin(Math.PI * s) : 1) };
    };
    const areaOf = (from: number, to: number): number => gaussIntegral((s) => section(s).area, from, to, order);

    /** `cells` are ranges of the share of the height. Those too wide here pass to the two halves of the column. */
    const fill = (from: number, to: number, cells: [number, number][], isSmooth: boolean): void => {
      const middle = (from + to) / 2;
      isSmooth ||=
        to - from < 1e-4 || Math.abs(areaOf(from, to) - areaOf(from, middle) - areaOf(middle, to)) <= allowed;
      const [a, b, c] = [from, middle, to].map(section);
      const wide = isSmooth ? [] : cells.splice(0);
      const known: ReturnType<typeof section>[][] = [];
      for (let cell = cells.pop(); cell; cell = cells.pop()) {
        const [low, high] = cell;
        const t = (low + high) / 2;
        const longest = 3 * Math.max(spacing([b.x, b.y + t * b.height]), 1e-4 * size);
        const width = Math.hypot(c.x - a.x, c.y + t * c.height - a.y - t * a.height);
        const height = (high - low) * Math.max(a.height, b.height, c.height);
        if (height > longest && height >= width) cells.push([low, t], [t, high]);
        else if (width > longest && to - from > 1e-9) wide.push(cell);
        else {
          // Traced outlines make thousands of slim strips, which need few points across.
          const count = isCurved
            ? order
            : Math.min(order, width < longest / 100 ? 1 : width < longest / 10 ? 2 : order);
          const rule = gaussLegendre(count);
          (known[count] ??= Array.from(rule.points, (s) => section(from + s * (to - from)))).forEach((slice, i) => {
            for (let j = 0; j < order; j++) {
              points.push(slice.x, slice.y + (low + upward.points[j] * (high - low)) * slice.height);
              weights.push(slice.area * (to - from) * rule.weights[i] * (high - low) * upward.weights[j]);
            }
          });
        }
      }
      if (wide.length === 0) return;
      fill(from, middle, [...wide], isSmooth);
      fill(middle, to, wide, isSmooth);
    };
    fill(0, 1, [[0, 1]], !isCurved);
  }
  return { points: Float64Array.from(points), weights: Float64Array.from(weights) };
}
