import type { BoundaryPoint, BoundaryQuadrature, Domain, Mark, Piece, Point, Quadrature, Spacing } from "@rbf/core";
import { bodiesOf } from "../bodies.js";
import { sizeOf, toleranceOf, unique } from "../shape.js";
import type { BoundaryNodes, Hit, Operation, Shape, Sounding } from "../shape.js";
import { divide, flipped, siteOn, tangentsAt, type Facet } from "./facet.js";
import { rayQuadrature, sitesOf, skinQuadrature } from "./quadrature.js";
import { shellsOf } from "./shells.js";
import { Skin } from "./skin.js";
import { surfaceNodes } from "./surface-nodes.js";
import { trim } from "./trim.js";
import { along, distanceOf, dot, minus, times, type Vector } from "./vector.js";

/** The volume inside facets, and its centroid, by the divergence theorem. */
export function volumeOf(facets: readonly Facet[]): { volume: number; centroid: Vector } {
  const origin = facets[0].vertices[0].point;
  let volume = 0;
  let moment: Vector = [0, 0, 0];
  for (const facet of facets) {
    for (const { point, normal, weight } of sitesOf(facet, facet.patch ? 3 : 1)) {
      const offset = minus(point, origin);
      const cone = (weight * dot(offset, normal)) / 3;
      volume += cone;
      moment = along(moment, offset, 0.75 * cone);
    }
  }
  return { volume, centroid: along(origin, moment, 1 / volume) };
}

/** A part of space: an exact inside test, and a skin of facets that lie on the exact surfaces. */
export class Solid implements Shape {
  readonly tag = "rbf.domain";
  readonly dimension = 3;
  readonly corners = [];
  readonly bounds: Domain["bounds"];
  readonly size: number;
  readonly tolerance: number;
  readonly measure: number;
  readonly parts: readonly string[];
  readonly pieces: readonly Piece[];
  readonly skin: Skin;
  private readonly centroid: Vector;
  private readonly pieceOf: Int32Array;
  private readonly areas: number[] = [];
  private obstacles?: Skin;
  private sounded?: Sounding[];

  constructor(
    readonly facets: readonly Facet[],
    readonly encloses: (point: Point) => boolean,
  ) {
    this.skin = new Skin(facets);
    const extreme = (pick: (...values: number[]) => number): number[] =>
      [0, 1, 2].map((axis) =>
        facets.reduce(
          (most, { vertices: [a, b, c] }) => pick(most, a.point[axis], b.point[axis], c.point[axis]),
          facets[0].vertices[0].point[axis],
        ),
      );
    this.bounds = { from: extreme(Math.min), to: extreme(Math.max) };
    this.size = sizeOf(this.bounds);
    this.tolerance = toleranceOf(this.bounds);
    ({ volume: this.measure, centroid: this.centroid } = volumeOf(facets));

    const pieces: Piece[] = [];
    const known = new Map<string, number>();
    this.pieceOf = Int32Array.from(facets, (facet) => {
      const [key, { point, area }] = [facet.names.join("\n"), siteOn(facet)];
      const piece = known.get(key) ?? pieces.push({ names: facet.names, middle: point }) - 1;
      known.set(key, piece);
      this.areas[piece] = (this.areas[piece] ?? 0) + area;
      return piece;
    });
    this.pieces = pieces;
    this.parts = unique(pieces.flatMap(({ names }) => names));
  }

  /** Volume over area, which is about a third of the thickness of a chunky solid and half that of a plate. */
  private get bulk(): number {
    return this.measure / this.areas.reduce((sum, area) => sum + area);
  }

  /** Trimming cuts the corner where three surfaces meet, and can leave a tiny piece that stands for nothing. */
  private isCrumb(piece: number): boolean {
    return this.areas[piece] < (this.bulk / 10) ** 2;
  }

  bodies(): (readonly Piece[])[] {
    const shells = shellsOf(this.skin, this.tolerance);
    if (shells.length === 1) return [this.pieces];
    return bodiesOf(
      shells.map((shell) => {
        const facets = shell.map((i) => this.facets[i]);
        const samples = new Map(shell.map((i) => [this.pieceOf[i], this.facets[i]]));
        let skin: Skin | undefined;
        return {
          pieces: [...samples.values()].map((facet) => ({ names: facet.names, middle: siteOn(facet).point })),
          measure: volumeOf(facets).volume,
          encloses: (point) => (skin ??= new Skin(facets)).winding(point) > 0,
        };
      }),
    );
  }

  contains(point: Point): boolean {
    return this.encloses(point) || this.skin.nearest(point, this.tolerance) !== undefined;
  }

  nearestBoundary(point: Point, among?: (piece: Piece) => boolean): BoundaryPoint {
    const wanted = among && this.pieces.map(among);
    const found = this.skin.nearest(point, Infinity, wanted && ((facet) => wanted[this.pieceOf[facet]]));
    if (!found) return { point: [NaN, NaN, NaN], normal: [NaN, NaN, NaN], piece: 0, distance: Infinity };
    return { point: found.point, normal: found.normal, distance: found.distance, piece: this.pieceOf[found.facet] };
  }

  cast(from: Point, direction: Point, crossing: "out" | "in", reach = Infinity): Hit | undefined {
    const strike = this.skin.cast(from, direction, crossing === "out" ? 1 : -1, reach);
    return strike && { distance: this.skin.sharpen(from, direction, strike), piece: this.pieceOf[strike.facet] };
  }

  sees(from: Point, to: Point): boolean {
    this.obstacles ??= this.skin.obstacles(this.tolerance);
    return !this.obstacles.cast(from, minus(to, from), 1, 1);
  }

  hasObstacle(point: Point, reach: number): boolean {
    this.obstacles ??= this.skin.obstacles(this.tolerance);
    return this.obstacles.tree.reaches(point, reach);
  }

  soundings(): readonly Sounding[] {
    if (this.sounded) return this.sounded;
    const found: Sounding[] = [];
    const stride = Math.ceil(this.facets.length / 8000);
    this.facets.forEach((facet, i) =>
      divide(
        facet,
        () => this.size / 25,
        (part) => {
          const { point, normal, area } = siteOn(part);
          if (!(area > 0) || this.isCrumb(this.pieceOf[i]) || (part === facet && i % stride !== 0)) return;
          const strike = this.skin.cast(point, times(normal, -1), 1, Infinity);
          const isOpposite = strike && dot(siteOn(this.facets[strike.facet]).normal, normal) < -0.9;
          const bends = (
            part.patch
              ? [
                  [0.8, 0.1],
                  [0.1, 0.8],
                  [0.1, 0.1],
                ]
              : []
          ).map(([s, t]) => {
            const beside = siteOn(part, s, t);
            return dot(minus(beside.normal, normal), minus(beside.point, point)) / distanceOf(beside.point, point) ** 2;
          });
          const radius = 1 / bends.reduce((most, bend) => (Math.abs(bend) > Math.abs(most) ? bend : most), 0);
          const thickness = isOpposite ? Math.max(strike.distance, this.bulk) : Infinity;
          found.push({
            point,
            radius,
            thickness,
            extent: Math.sqrt(this.areas[this.pieceOf[i]]),
          });
        },
      ),
    );
    return (this.sounded = found);
  }

  marked(marks: readonly Mark[]): Shape {
    if (!marks.some(({ test }) => test)) return this.renamed((names) => [...names, ...marks.map(({ name }) => name)]);
    const trimming = {
      names: (facet: Facet, point: Vector, normal: Vector) => [
        ...facet.names,
        ...marks.filter((mark) => mark.test?.(point, normal) ?? true).map(({ name }) => name),
      ],
      mayHide: (_: Facet, width: number) => width > this.size / 25,
      finest: this.size / 100,
    };
    return new Solid(
      this.facets.flatMap((facet) => trim(facet, trimming)),
      this.encloses,
    );
  }

  renamed(change: (names: readonly string[]) => readonly string[]): Shape {
    const changed = this.pieces.map(({ names }) => change(names));
    return new Solid(
      this.facets.map((facet, i) => ({ ...facet, names: changed[this.pieceOf[i]] })),
      this.encloses,
    );
  }

  combine(operation: Operation, shape: Shape): Shape | undefined {
    const other = shape as Solid;
    const step = 100 * Math.max(this.tolerance, other.tolerance);
    const scale = Math.min(this.bulk, other.bulk);
    /** `keeps` is told whether the other solid lies just inside the facet, and just outside it. */
    const trimmed = (own: Solid, cutter: Solid, keeps: (behind: boolean, before: boolean) => boolean): Facet[] =>
      own.facets.flatMap((facet) =>
        trim(facet, {
          names({ names }, point, normal) {
            const [behind, before] = [-step, step].map((side) => cutter.encloses(along(point, normal, side)));
            if (!keeps(behind, before)) return undefined;
            const shared = behind && !before ? cutter.skin.nearest(point, 2 * step) : undefined;
            const isFlush = shared && dot(shared.normal, normal) > 0.999;
            return isFlush ? unique([...names, ...cutter.facets[shared.facet].names]) : names;
          },
          mayHide: (part, width) =>
            width > scale && cutter.skin.tree.reaches(tangentsAt(part, 1 / 3, 1 / 3).point, width),
          finest: scale / 4,
        }),
      );
    const own = trimmed(this, other, (behind, before) =>
      operation === "union" ? !before : behind === (operation === "intersection"),
    );
    const added = trimmed(other, this, (behind, before) =>
      operation === "union" ? !behind && !before : behind && before,
    );
    const facets = [...own, ...(operation === "difference" ? added.map(flipped) : added)];
    if (facets.length === 0 || !(volumeOf(facets).volume > 1e-6 * Math.min(this.measure, other.measure)))
      return undefined;
    const [inThis, inOther] = [this.encloses, other.encloses];
    return new Solid(facets, (point) =>
      operation === "union"
        ? inThis(point) || inOther(point)
        : inThis(point) && inOther(point) === (operation === "intersection"),
    );
  }

  within(region: Domain): Shape | undefined {
    return this.combine(
      "intersection",
      (region as Shape).renamed(() => []),
    );
  }

  interiorQuadrature(spacing: Spacing, order = 4): Quadrature {
    return rayQuadrature(this, this.centroid, spacing, order);
  }

  boundaryQuadrature(spacing: Spacing, order = 4): BoundaryQuadrature {
    return skinQuadrature(this.facets, this.pieceOf, spacing, order);
  }

  boundaryNodes(spacing: Spacing): BoundaryNodes {
    return surfaceNodes(
      this.facets,
      this.pieceOf.map((piece) => (this.isCrumb(piece) ? -1 : piece)),
      this.bounds,
      spacing,
    );
  }
}
