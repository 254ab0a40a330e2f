import type { BoundaryPoint, BoundaryQuadrature, Domain, Mark, Piece, Point, Quadrature, Spacing } from "@rbf/core";
import { findSwitch } from "@rbf/numerics";
import { bodiesOf } from "../bodies.js";
import { roundOffOf, sizeOf, toleranceOf, unique } from "../shape.js";
import type { BoundaryNodes, Corner, Hit, Operation, Shape, Sounding } from "../shape.js";
import { cutArc, normalOf, pointOf, type Arc } from "./arc.js";
import { Border, segmentsOfLoops, type Loop } from "./border.js";
import { areaOf, combineLoops } from "./loops.js";
import { soundEdges } from "./soundings.js";
import { edgeNodes, edgeQuadrature, edgesOf, type Edge } from "./stretches.js";
import { stripQuadrature, stripsOf } from "./strips.js";

/** A mark is tested this many times over the size of the domain, so a shorter stretch can be missed. */
const markSamples = 2000;

function markEdge({ arc, length }: Edge, marks: readonly Mark[], size: number): Arc[] {
  const passed = (on: Arc, u: number): string[] => {
    const [point, normal] = [pointOf(on, u), normalOf(on, u)];
    return marks.filter((mark) => mark.test?.(point, normal) ?? true).map(({ name }) => name);
  };
  const label = (u: number): string => passed(arc, u).join("\n");
  // The ends are left out: a test such as x == 0 holds at the very end of the next edge too.
  const margin = Math.min(0.25, (1e-6 * size) / length);
  const count = marks.some(({ test }) => test) ? Math.ceil((markSamples * length) / size) : 0;
  const cuts: number[] = [];
  let [u, current] = [margin, label(margin)];
  for (let i = 1; i <= count; i++) {
    const next = margin + ((1 - 2 * margin) * i) / count;
    for (let tries = 0; tries < 8 && label(next) !== current; tries++) {
      const cut = findSwitch((v) => label(v) === current, u, next);
      u = Math.min(next, cut + margin);
      const beyond = label(u);
      if (beyond !== current && cut - (cuts[cuts.length - 1] ?? 0) > margin) cuts.push(cut);
      current = beyond;
    }
    u = next;
  }
  const parts: Arc[] = [];
  for (const part of cutArc(arc, cuts)) {
    const names = [...arc.names, ...passed(part, 0.4871)];
    const last = parts[parts.length - 1];
    if (last?.names.join("\n") === names.join("\n")) parts[parts.length - 1] = { ...last, to: part.to };
    else parts.push({ ...part, names });
  }
  return parts;
}

/** A part of the plane, bounded by loops of exact arcs. Each arc is one of its pieces. */
export class Region implements Shape {
  readonly tag = "rbf.domain";
  readonly dimension = 2;
  readonly bounds: Domain["bounds"];
  readonly size: number;
  readonly tolerance: number;
  readonly measure: number;
  readonly parts: readonly string[];
  readonly pieces: readonly Piece[];
  readonly corners: readonly Corner[];
  readonly arcs: readonly Arc[];
  readonly border: Border;
  readonly edges: readonly (readonly Edge[])[];
  private strips?: ReturnType<typeof stripsOf>;
  private obstacles?: Border;
  private sounded?: Sounding[];

  constructor(readonly loops: readonly Loop[]) {
    const segments = segmentsOfLoops(loops);
    const extreme = (pick: (a: number, b: number) => number): number[] =>
      [0, 1].map((axis) => segments.reduce((most, { start }) => pick(most, start[axis]), segments[0].start[axis]));
    this.arcs = loops.flat();
    this.border = new Border(segments);
    this.bounds = { from: extreme(Math.min), to: extreme(Math.max) };
    this.size = sizeOf(this.bounds);
    this.tolerance = toleranceOf(this.bounds);
    this.measure = areaOf(segments);
    this.parts = unique(this.arcs.flatMap(({ names }) => names));
    this.pieces = this.arcs.map((arc) => ({ names: arc.names, middle: pointOf(arc, 0.5) }));
    this.edges = edgesOf(loops, segments);
    this.corners = this.edges.flat().flatMap(({ corner }) => corner ?? []);
  }

  bodies(): (readonly Piece[])[] {
    if (this.loops.length === 1) return [this.pieces];
    let end = 0;
    return bodiesOf(
      this.loops.map((loop) => {
        const segments = segmentsOfLoops([loop]);
        let border: Border | undefined;
        return {
          pieces: this.pieces.slice(end, (end += loop.length)),
          measure: areaOf(segments),
          encloses: (point) => (border ??= new Border(segments)).winding(point) > 0,
        };
      }),
    );
  }

  encloses(point: Point): boolean {
    return this.border.winding(point) > 0;
  }

  contains(point: Point): boolean {
    return this.encloses(point) || this.border.nearest(point, this.tolerance) !== undefined;
  }

  nearestBoundary(point: Point, among?: (piece: Piece) => boolean): BoundaryPoint {
    const found = this.border.nearest(point, Infinity, among && ((piece) => among(this.pieces[piece])));
    return found ?? { point: [NaN, NaN], normal: [NaN, NaN], piece: 0, distance: Infinity };
  }

  cast(from: Point, direction: Point, crossing: "out" | "in", reach = Infinity): Hit | undefined {
    return this.border.cast(from, direction, crossing === "out" ? 1 : -1, reach);
  }

  sees(from: Point, to: Point): boolean {
    const dx = to[0] - from[0];
    const dy = to[1] - from[1];
    const length = Math.sqrt(dx * dx + dy * dy);
    this.obstacles ??= this.border.obstacles(this.tolerance);
    return length === 0 || !this.obstacles.cast(from, [dx / length, dy / length], 1, length);
  }

  hasObstacle(point: Point, reach: number): boolean {
    this.obstacles ??= this.border.obstacles(this.tolerance);
    return this.obstacles.tree.reaches(point, reach);
  }

  soundings(): readonly Sounding[] {
    return (this.sounded ??= soundEdges(this, this.edges));
  }

  marked(marks: readonly Mark[]): Shape {
    return new Region(this.edges.map((loop) => loop.flatMap((edge) => markEdge(edge, marks, this.size))));
  }

  renamed(change: (names: readonly string[]) => readonly string[]): Shape {
    return new Region(this.loops.map((loop) => loop.map((arc) => ({ ...arc, names: change(arc.names) }))));
  }

  combine(operation: Operation, other: Shape): Shape | undefined {
    const loops = combineLoops(operation, [this, other as Region]);
    return loops.length > 0 ? new Region(loops) : undefined;
  }

  within(region: Domain): Shape | undefined {
    return this.combine(
      "intersection",
      (region as Shape).renamed(() => []),
    );
  }

  interiorQuadrature(spacing: Spacing, order = 4): Quadrature {
    this.strips ??= stripsOf(this.border.segments);
    return stripQuadrature(this.strips, spacing, order, {
      size: this.size,
      measure: this.measure,
      noise: roundOffOf(this.bounds),
    });
  }

  boundaryQuadrature(spacing: Spacing, order = 4): BoundaryQuadrature {
    return edgeQuadrature(this.edges.flat(), spacing, order);
  }

  boundaryNodes(spacing: Spacing): BoundaryNodes {
    return edgeNodes(this.edges, spacing);
  }
}
