import { invalid, isDomain, type BoundaryQuadrature, type Domain, type Point, type Spacing } from "@rbf/core";

export type Operation = "union" | "intersection" | "difference";

/** Where a ray meets the boundary. */
export interface Hit {
  readonly distance: number;
  readonly piece: number;
}

/** A point of a 2D boundary at which the tangent turns or the names change. */
export interface Corner {
  readonly point: readonly number[];
  /** The angle inside the domain: π where the boundary runs straight on, 2π at the tip of a crack. */
  readonly angle: number;
  /** The pieces before and after it, with the domain on the left. */
  readonly pieces: readonly [number, number];
}

/** Nodes on a boundary, each with the measure that it stands for. None lies on a corner. */
export interface BoundaryNodes extends BoundaryQuadrature {
  /** The corners that this spacing resolves, each with the nodes before and after it. */
  readonly corners: readonly (Corner & { readonly ends: readonly [number, number] })[];
}

/** The lengths that a spacing must resolve at one point of the boundary. Each is infinite where it sets no limit. */
export interface Sounding {
  readonly point: readonly number[];
  /** The radius of curvature: positive where the domain is convex, negative round a hole. */
  readonly radius: number;
  /** How far the domain reaches along the inward normal. The two sides of an acute corner do not count. */
  readonly thickness: number;
  /** The length of the stretch between corners that the point is on. */
  readonly extent: number;
}

/** A domain with what methods need beyond the statement of a problem. */
export interface Shape extends Domain {
  /** The distance within which a point counts as on the boundary. */
  readonly tolerance: number;
  readonly corners: readonly Corner[];
  /** `contains` without its tolerance: quicker, and either answer on the boundary itself. */
  encloses(point: Point): boolean;
  /** The first place where a ray of unit direction passes out of the domain, or into it. */
  cast(from: Point, direction: Point, crossing: "out" | "in", reach?: number): Hit | undefined;
  /** Whether the straight line between two inner points stays inside. */
  sees(from: Point, to: Point): boolean;
  /** Whether any boundary within `reach` of a point could block a line of sight. */
  hasObstacle(point: Point, reach: number): boolean;
  soundings(): readonly Sounding[];
  boundaryNodes(spacing: Spacing): BoundaryNodes;
  /** Undefined where nothing is left. The other shape has the same dimension. */
  combine(operation: Operation, other: Shape): Shape | undefined;
  renamed(change: (names: readonly string[]) => readonly string[]): Shape;
}

export function asShape(domain: Domain | undefined): Shape {
  if (isDomain(domain) && "soundings" in domain) return domain as Shape;
  throw invalid("This is not a shape of @rbf/geometry.");
}

export const unique = <T>(entries: readonly T[]): T[] => [...new Set(entries)];

export const sameNames = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((name) => b.includes(name));

export function sizeOf({ from, to }: Domain["bounds"]): number {
  return Math.hypot(...from.map((low, axis) => to[axis] - low));
}

/** The round-off in a coordinate, which map coordinates make much larger than that of the size. */
export function roundOffOf({ from, to }: Domain["bounds"]): number {
  return Number.EPSILON * Math.max(...from.map(Math.abs), ...to.map(Math.abs));
}

export const toleranceOf = (bounds: Domain["bounds"]): number =>
  Math.max(1e-9 * sizeOf(bounds), 8 * roundOffOf(bounds));

/** A shape whose whole boundary has one more name. Its parts also answer to `name.part`. */
export function named(shape: Shape, name: string | undefined): Shape {
  if (name === undefined) return shape;
  checkPartName(name, ["name"]);
  const own = (part: string): boolean => !part.includes(".");
  return shape.renamed((names) => unique([name, ...names, ...names.filter(own).map((part) => `${name}.${part}`)]));
}

export function checkPartName(name: string, path: readonly (string | number)[]): void {
  if (/^[\p{L}_][\p{L}\p{N}_-]*$/u.test(name) && !["all", "rest", "where"].includes(name)) return;
  throw invalid(`"${name}" cannot name a part.`, {
    path,
    remedy: "Use letters, digits and _, start with a letter, and avoid all, rest and where.",
  });
}
