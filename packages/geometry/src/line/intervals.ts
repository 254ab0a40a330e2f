import type { BoundaryPoint, Domain, Mark, Piece, Point, Quadrature, Spacing } from "@rbf/core";
import { gaussLegendre } from "@rbf/numerics";
import { sizeOf, toleranceOf, unique } from "../shape.js";
import type { BoundaryNodes, Hit, Operation, Shape, Sounding } from "../shape.js";
import { equalSteps, march } from "../steps.js";

interface End {
  readonly x: number;
  readonly names: readonly string[];
}

const normalOf = (piece: number): number => (piece % 2 === 0 ? -1 : 1);

/** Separate intervals of a line. Their ends are its pieces, in ascending order. */
export class Intervals implements Shape {
  readonly tag = "rbf.domain";
  readonly dimension = 1;
  readonly corners = [];
  readonly bounds: Domain["bounds"];
  readonly size: number;
  readonly tolerance: number;
  readonly measure: number;
  readonly parts: readonly string[];
  readonly pieces: readonly Piece[];

  constructor(private readonly ends: readonly End[]) {
    this.bounds = { from: [ends[0].x], to: [ends[ends.length - 1].x] };
    this.size = sizeOf(this.bounds);
    this.tolerance = toleranceOf(this.bounds);
    this.measure = this.spans.reduce((sum, [from, to]) => sum + to - from, 0);
    this.parts = unique(ends.flatMap(({ names }) => names));
    this.pieces = ends.map(({ x, names }) => ({ names, middle: [x] }));
  }

  get spans(): [number, number][] {
    return this.ends.flatMap(({ x }, i): [number, number][] => (i % 2 === 0 ? [[x, this.ends[i + 1].x]] : []));
  }

  bodies(): Piece[][] {
    return this.spans.map((_, i) => this.pieces.slice(2 * i, 2 * i + 2));
  }

  encloses(point: Point, margin = 0): boolean {
    const { ends } = this;
    return ends.some(({ x }, i) => i % 2 === 0 && point[0] >= x - margin && point[0] <= ends[i + 1].x + margin);
  }

  contains(point: Point): boolean {
    return this.encloses(point, this.tolerance);
  }

  nearestBoundary(point: Point, among?: (piece: Piece) => boolean): BoundaryPoint {
    const distances = this.pieces.map((p) => (among?.(p) === false ? Infinity : Math.abs(p.middle[0] - point[0])));
    const piece = Math.max(0, distances.indexOf(Math.min(...distances)));
    return { point: [this.ends[piece].x], normal: [normalOf(piece)], piece, distance: distances[piece] };
  }

  cast(from: Point, direction: Point, crossing: "out" | "in", reach = Infinity): Hit | undefined {
    return this.ends
      .map(({ x }, piece) => ({ distance: (x - from[0]) / direction[0], piece }))
      .filter(({ piece }) => normalOf(piece) * direction[0] > 0 === (crossing === "out"))
      .filter(({ distance }) => distance > 0 && distance <= reach)
      .sort((a, b) => a.distance - b.distance)[0];
  }

  sees(from: Point, to: Point): boolean {
    return !this.ends.some(({ x }) => (x - from[0]) * (x - to[0]) < 0);
  }

  hasObstacle(): boolean {
    return this.ends.length > 2;
  }

  soundings(): Sounding[] {
    return this.spans.flatMap(([from, to]) =>
      [from, to].map((x) => ({ point: [x], radius: Infinity, thickness: (to - from) / 8, extent: Infinity })),
    );
  }

  marked(marks: readonly Mark[]): Shape {
    const passed = (x: number, i: number): string[] =>
      marks.filter((m) => m.test?.([x], [normalOf(i)]) ?? true).map((m) => m.name);
    return new Intervals(this.ends.map(({ x, names }, i) => ({ x, names: [...names, ...passed(x, i)] })));
  }

  renamed(change: (names: readonly string[]) => readonly string[]): Shape {
    return new Intervals(this.ends.map(({ x, names }) => ({ x, names: change(names) })));
  }

  combine(operation: Operation, other: Shape): Shape | undefined {
    const all = [...this.ends, ...(other as Intervals).ends].sort((a, b) => a.x - b.x);
    const holds = (x: number): boolean => {
      const [a, b] = [this.encloses([x]), other.encloses([x])];
      return operation === "union" ? a || b : a && b === (operation === "intersection");
    };
    const ends = all
      .filter(({ x }, i) => i === 0 || x - all[i - 1].x > this.tolerance)
      .filter(({ x }) => holds(x - 2 * this.tolerance) !== holds(x + 2 * this.tolerance))
      .map(({ x }) => ({
        x,
        names: unique(all.filter((end) => Math.abs(end.x - x) <= this.tolerance).flatMap(({ names }) => names)),
      }));
    return ends.length > 0 ? new Intervals(ends) : undefined;
  }

  within(region: Domain): Shape | undefined {
    return this.combine(
      "intersection",
      (region as Shape).renamed(() => []),
    );
  }

  /** For each span, the ends of equal steps of about one spacing. */
  steps(spacing: Spacing): number[][] {
    return this.spans.map(([from, to]) => {
      const walk = march(from, to, (x) => spacing([x]));
      return equalSteps(walk, Math.max(1, Math.round(walk.total)));
    });
  }

  interiorQuadrature(spacing: Spacing, order = 4): Quadrature {
    const rule = gaussLegendre(order);
    const cells = this.steps(spacing).flatMap((xs) => xs.slice(1).map((to, i) => [xs[i], to - xs[i]]));
    return {
      points: Float64Array.from(cells.flatMap(([from, width]) => [...rule.points].map((s) => from + s * width))),
      weights: Float64Array.from(cells.flatMap(([, width]) => [...rule.weights].map((w) => w * width))),
    };
  }

  boundaryQuadrature(): BoundaryNodes {
    return {
      points: Float64Array.from(this.ends, ({ x }) => x),
      normals: Float64Array.from(this.ends, (_, i) => normalOf(i)),
      weights: Float64Array.from(this.ends, () => 1),
      pieces: Int32Array.from(this.ends, (_, i) => i),
      corners: [],
    };
  }

  boundaryNodes(): BoundaryNodes {
    return this.boundaryQuadrature();
  }
}
