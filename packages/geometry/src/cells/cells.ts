import { formatPoint, invalid, type Domain } from "@rbf/core";
import { nodesOnPolygon, type PolygonNodes } from "./polygon.js";

/** A mesh as a user states it. */
export interface CellList {
  readonly points: readonly (readonly number[])[];
  /** For each triangle or convex quadrilateral its points, counted from 0. All cells run the same way round. */
  readonly cells: readonly (readonly number[])[];
}

export interface Cells {
  readonly nodes: PolygonNodes;
  /** Four nodes for each cell, anticlockwise. A triangle repeats its last. */
  readonly corners: Int32Array;
  /** For each edge of the boundary, 4 times its cell plus the corner that it starts from. */
  readonly owners: Int32Array;
}

/** The cells turned anticlockwise, and their total area. */
function oriented({ points, cells }: CellList): { cells: (readonly number[])[]; area: number } {
  const turns = cells.map((cell, k) => {
    if (cell.length < 3 || cell.length > 4 || !cell.every((i) => points[i]?.length === 2)) {
      const reason = `A cell lists 3 or 4 of the points 0 to ${points.length - 1}, each with x and y.`;
      throw invalid(reason, { path: ["cells", k] });
    }
    return cell.map((_, i) => {
      const [a, b, c] = [0, 1, 2].map((step) => points[cell[(i + step) % cell.length]]);
      return (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]);
    });
  });
  const area = turns.reduce((sum, own) => sum + (own.length === 3 ? own[0] : own[0] + own[2]) / 2, 0);
  const bad = turns.findIndex((own) => !own.every((turn) => turn * area > 0));
  if (bad >= 0) {
    const fault = turns[bad].every((turn) => turn * area < 0) ? "inverted" : "flat, twisted or not convex";
    throw invalid(`The cell at ${formatPoint(points[cells[bad][0]])} is ${fault}.`, {
      path: ["cells", bad],
      remedy: "List the points of every cell the same way round, and split a cell that is not convex.",
    });
  }
  return { cells: area > 0 ? [...cells] : cells.map((cell) => cell.toReversed()), area: Math.abs(area) };
}

/** For each point on the boundary of the mesh, the side that leaves it. */
function openSides(cells: CellList["cells"], points: CellList["points"]): Map<number, { to: number; owner: number }> {
  const sides = new Map<number, number>();
  cells.forEach((cell, k) =>
    cell.forEach((from, i) => {
      const key = from * points.length + cell[(i + 1) % cell.length];
      if (sides.has(key)) throw invalid(`Two cells overlap at ${formatPoint(points[from])}.`, { path: ["cells", k] });
      sides.set(key, 4 * k + (i === cell.length - 1 ? 3 : i));
    }),
  );
  const open = new Map<number, { to: number; owner: number }>();
  for (const [key, owner] of sides) {
    const [from, to] = [Math.floor(key / points.length), key % points.length];
    if (sides.has(to * points.length + from)) continue;
    if (open.has(from)) throw invalid(`The boundary of the mesh touches itself at ${formatPoint(points[from])}.`);
    open.set(from, { to, owner });
  }
  return open;
}

/** `pieceOf` names the piece under an edge of the boundary. */
export function connectCells(list: CellList, pieceOf: (from: number, to: number) => number): Cells & { area: number } {
  const { points } = list;
  const { cells, area } = oriented(list);
  const open = openSides(cells, points);
  const order = [...new Set([...[...open.keys()].sort((a, b) => a - b), ...cells.flat().sort((a, b) => a - b)])];
  const place = new Int32Array(points.length);
  order.forEach((old, i) => (place[old] = i));
  const [lengths, counts] = [new Float64Array(order.length), new Float64Array(order.length)];
  for (const cell of cells) {
    cell.forEach((from, i) => {
      const [a, b] = [points[from], points[cell[(i + 1) % cell.length]]];
      lengths[place[from]] += Math.hypot(b[0] - a[0], b[1] - a[1]);
      counts[place[from]]++;
    });
  }
  const edges = [...open].sort(([a], [b]) => a - b);
  return {
    area,
    nodes: nodesOnPolygon(
      Float64Array.from(order.flatMap((old) => points[old])),
      Int32Array.from(edges, ([, { to }]) => place[to]),
      Int32Array.from(edges, ([from, { to }]) => pieceOf(from, to)),
      lengths.map((length, i) => length / counts[i]),
    ),
    corners: Int32Array.from(cells.flatMap(([a, b, c, d = c]) => [place[a], place[b], place[c], place[d]])),
    owners: Int32Array.from(edges, ([, { owner }]) => owner),
  };
}

/** Checks a user's mesh against its domain. The nodes are renumbered, with those of the boundary first. */
export function cellsFrom(domain: Domain, list: CellList): Cells {
  const { area, ...cells } = connectCells(list, (from, to) => {
    const [a, b] = [list.points[from], list.points[to]];
    const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
    const middle = domain.nearestBoundary([(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]);
    if (domain.nearestBoundary(a).distance <= 0.02 * length && middle.distance <= 0.25 * length) return middle.piece;
    throw invalid(`The mesh has an open edge at ${formatPoint(a)}, which is not on the boundary of the domain.`, {
      remedy: "Cells must cover the domain, and neighbours must share their points.",
    });
  });
  if (Math.abs(area / domain.measure - 1) > 0.15) {
    throw invalid(`The cells cover ${Math.round((100 * area) / domain.measure)} % of the domain.`);
  }
  return cells;
}
