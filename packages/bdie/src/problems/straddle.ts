import { nodesOnPolygon, type PolygonNodes } from "@rbf/geometry";
import { edgeBetween } from "../integrals/edges.js";
import { conditionSampler, sampler, type ScalarProblem } from "./scalar.js";

/**
 * An inscribed polygon lies to one side of a curve, by two thirds of its sagitta on average, and round a small hole that
 * is the largest error of all. This moves the vertices by as much, unless a formula has no value where they land.
 */
export function straddling(problem: ScalarProblem, nodes: PolygonNodes): PolygonNodes {
  const { domain, diffusion, drift, reaction, rate, source, conditions, posed } = problem;
  const { next, boundary } = nodes;
  const { normals, pieces, weights } = boundary;
  const edges = Array.from(next, (j, i) => edgeBetween(nodes.points, i, j));
  const gaps = edges.map(({ x, y, dx, dy, length }, i) => {
    const middle = [x + dx / 2, y + dy / 2];
    const { point } = domain.nearestBoundary(middle, (piece) => piece === domain.pieces[pieces[i]]);
    const sagitta = ((point[0] - middle[0]) * dy - (point[1] - middle[1]) * dx) / length;
    return Math.abs(sagitta) > 1e-6 * length ? (2 / 3) * sagitta * length : 0;
  });
  const points = nodes.points.slice();
  next.forEach((j, i) => {
    const [a, b] = [edges[i], edges[j]];
    const isSmooth = pieces[i] === pieces[j] && a.dx * b.dx + a.dy * b.dy > 0.7 * a.length * b.length;
    for (const axis of isSmooth ? [0, 1] : [])
      points[2 * j + axis] += ((gaps[i] + gaps[j]) / (2 * weights[j])) * normals[2 * j + axis];
  });
  const moved = nodesOnPolygon(points, next, pieces, nodes.spacings);
  const columns = (posed.time ?? [0]).flatMap((t) => [
    ...sampler([diffusion, ...drift, reaction, rate, source, ...posed.initial.map(({ value }) => value)])(
      moved.boundary,
      t,
    ),
    ...Object.values(conditionSampler(conditions, moved.boundary, pieces, false)(t)),
  ]);
  return columns.every((column) => column.every(Number.isFinite)) && columns[0].every((a) => a > 0) ? moved : nodes;
}
