import { isRecord } from "./input/schema.js";

export type Point = ArrayLike<number>;

/** The wanted distance between nodes at each place. */
export type Spacing = (point: Point) => number;

/** A stretch of boundary that is the same throughout in its names. */
export interface Piece {
  /** The parts that it belongs to. Every piece of a problem's boundary is in `all`. */
  readonly names: readonly string[];
  /** A point on it, for messages. */
  readonly middle: readonly number[];
}

export interface BoundaryPoint {
  readonly point: readonly number[];
  /** Points out of the domain. */
  readonly normal: readonly number[];
  /** An index into `pieces`. */
  readonly piece: number;
  readonly distance: number;
  /** In 2D: positive where the domain is convex. */
  readonly curvature?: number;
}

/** Points, with their coordinates interleaved, and weights that sum to the measure. */
export interface Quadrature {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

export interface BoundaryQuadrature extends Quadrature {
  readonly normals: Float64Array;
  readonly pieces: Int32Array;
}

/** A further name for the boundary points that pass a test. */
export interface Mark {
  readonly name: string;
  /** Without it, the whole boundary takes the name. */
  test?(point: Point, normal: Point): boolean;
}

/** What a problem needs to know of its geometry. `@rbf/geometry` makes them. */
export interface Domain {
  readonly tag: "rbf.domain";
  readonly dimension: 1 | 2 | 3;
  readonly bounds: { readonly from: readonly number[]; readonly to: readonly number[] };
  /** The diagonal of the bounds. */
  readonly size: number;
  /** Length, area or volume. */
  readonly measure: number;
  /** The names on its boundary. */
  readonly parts: readonly string[];
  readonly pieces: readonly Piece[];
  /** The boundary of each part that touches no other, in pieces whose middles lie on that part. */
  bodies(): readonly (readonly Piece[])[];
  /** A point within 1e-9 of the size from the boundary is on it, and counts as inside. */
  contains(point: Point): boolean;
  /** The nearest point of the boundary, or of the pieces that pass `among`. */
  nearestBoundary(point: Point, among?: (piece: Piece) => boolean): BoundaryPoint;
  /** The same domain with more names, its pieces cut where a test switches. */
  marked(marks: readonly Mark[]): Domain;
  /** The part that lies in `region`, if any. What the region adds to the boundary has no names. */
  within(region: Domain): Domain | undefined;
  /** Gauss rules of `order` points each way, on cells about three spacings across. */
  interiorQuadrature(spacing: Spacing, order?: number): Quadrature;
  /** Gauss rules of `order` points each way, on steps of one spacing. */
  boundaryQuadrature(spacing: Spacing, order?: number): BoundaryQuadrature;
}

export function isDomain(value: unknown): value is Domain {
  return isRecord(value) && value.tag === "rbf.domain";
}

/** The even spacing that puts about `count` nodes in a domain. */
export function spacingFor(domain: Domain, count: number): number {
  return (domain.measure / count) ** (1 / domain.dimension);
}
