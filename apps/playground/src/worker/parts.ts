// The named parts of a boundary, as they lie in a section.
import { namedParts, type Domain } from "@rbf/core";
import { outlineOf } from "@rbf/geometry";
import type { Polyline } from "@rbf/plot";
import type { Section } from "@rbf/suite/internal";
import type { Part } from "../protocol.js";

/** More names than this would hide the field. */
const mostNames = 16;

/** The piece of the boundary that each line of the outline is on. */
function piecesOf(domain: Domain, { outline, plane }: Section, level: number): number[] {
  if (domain.dimension === 2) return outlineOf(domain).map(({ piece }) => piece);
  // On a face of the solid, the outline is as near to that face as to the sides that it runs along.
  const [{ from, to }, across] = [domain.bounds, 3 - plane[0] - plane[1]];
  const margin = 1e-3 * (to[across] - from[across]);
  const within = Math.max(from[across] + margin, Math.min(to[across] - margin, level));
  return outline.map((line) => {
    const middle = [0, 1, 2]
      .map((axis) => plane.indexOf(axis))
      .map((k) => (k < 0 ? within : (line[k] + line[k + 2]) / 2));
    return domain.nearestBoundary(middle).piece;
  });
}

/** The point of some lines that is nearest to a point, and the direction of the line there. */
function nearestOn(segments: readonly number[][], [x, y]: readonly number[]): { at: number[]; along: number[] } {
  const feet = segments.map(([x0, y0, x1, y1]) => {
    const length = Math.hypot(x1 - x0, y1 - y0);
    const along = [(x1 - x0) / length, (y1 - y0) / length];
    const reach = Math.max(0, Math.min(length, (x - x0) * along[0] + (y - y0) * along[1]));
    const at = [x0 + reach * along[0], y0 + reach * along[1]];
    return { at, along, gap: Math.hypot(at[0] - x, at[1] - y) };
  });
  return feet.reduce((best, foot) => (foot.gap < best.gap ? foot : best));
}

/** A name stands at the top of a closed part, and at the middle of an open one. */
function anchorOf(lines: readonly Polyline[]): ReturnType<typeof nearestOn> | undefined {
  const segments = lines
    .flatMap((line) => Array.from({ length: line.length / 2 - 1 }, (_, i) => [0, 1, 2, 3].map((k) => line[2 * i + k])))
    .filter(([x0, y0, x1, y1]) => x0 !== x1 || y0 !== y1);
  if (segments.length === 0) return undefined;
  const sum = (term: (segment: number[]) => number): number => segments.reduce((total, own) => total + term(own), 0);
  const lengthOf = ([x0, y0, x1, y1]: number[]): number => Math.hypot(x1 - x0, y1 - y0);
  const length = sum(lengthOf);
  const [x, y] = [0, 1].map((k) => sum((own) => (lengthOf(own) * (own[k] + own[k + 2])) / 2) / length);
  const isClosed = Math.hypot(...[0, 1].map((k) => sum((own) => own[k + 2] - own[k]))) < 1e-3 * length;
  const top = segments.reduce((most, own) => Math.max(most, own[1]), -Infinity);
  return nearestOn(segments, [x, isClosed ? top : y]);
}

/** `level` is that of a slice through a solid. */
export function partsOf(domain: Domain, section: Section, level: number): Part[] {
  const named = namedParts(domain.parts);
  // A piece of a drilled block is both `side` and `bore`, and the user's own name tells more.
  const usual = ["left", "right", "top", "bottom", "front", "back", "base", "cap", "side", "outer", "holes"];
  const lines = new Map<string, Polyline[]>();
  piecesOf(domain, section, level).forEach((piece, i) => {
    const names = domain.pieces[piece].names.filter((name) => named.includes(name) && !name.includes("."));
    const own = names.filter((name) => !usual.includes(name));
    const name = (own.length > 0 ? own : names).join(", ");
    if (name) lines.set(name, [...(lines.get(name) ?? []), section.outline[i]]);
  });
  return [...lines].slice(0, mostNames).flatMap(([name, own]) => {
    const anchor = anchorOf(own);
    if (!anchor) return [];
    const { at, along } = anchor;
    const beside = [0, 1, 2].slice(0, domain.dimension).map((axis) => {
      const k = section.plane.indexOf(axis);
      return k < 0 ? level : at[k] + 5e-3 * domain.size * [-along[1], along[0]][k];
    });
    const side = domain.dimension === 2 || domain.contains(beside) ? 1 : -1;
    return { name, at, inward: [-side * along[1], side * along[0]] };
  });
}
