import { formatPoint, invalid, type Domain, type Point } from "@rbf/core";
import { checkCoordinates, checkOrdered, checkPositive } from "../checks.js";
import { checkFinite, compileParametric, noConstants, readParametric, type ParametricFormula } from "../parametric.js";
import { named, sizeOf } from "../shape.js";
import { flatVertex, flipped, vertexOn, type Facet, type Patch } from "./facet.js";
import { checkNoCrossing } from "./mesh.js";
import { Skin } from "./skin.js";
import { Solid, volumeOf } from "./solid.js";
import { along, distanceOf, dot, frameOf, lengthOf, minus, times, unit, type Vector } from "./vector.js";

type Coordinates = readonly number[];

/** Facets round a full turn. It sets how closely rays, but not nodes or integrals, follow a curved surface. */
const around = 40;

/** Facets of a patch over [0, height] × [0, 2π]. */
function tile(patch: Patch, height: number, rows: number, names: readonly string[], columns = around): Facet[] {
  const grid = Array.from({ length: rows + 1 }, (_, i) =>
    Array.from({ length: columns + 1 }, (_, j) => vertexOn(patch, (height * i) / rows, (2 * Math.PI * j) / columns)),
  );
  return grid.slice(1).flatMap((row, i) =>
    row.slice(1).flatMap((corner, j): Facet[] => [
      { vertices: [grid[i][j], row[j], corner], patch, names },
      { vertices: [grid[i][j], corner, grid[i][j + 1]], patch, names },
    ]),
  );
}

/** The solid spanned by three right-handed, perpendicular edges from a corner. */
export function brick(corner: Vector, edges: readonly Vector[], encloses: (point: Point) => boolean): Solid {
  const sides = [
    ["left", "right"],
    ["front", "back"],
    ["bottom", "top"],
  ];
  const facets = edges.flatMap((edge, axis) =>
    [0, 1].flatMap((side) => {
      const [start, first, second] = [along(corner, edge, side), edges[(axis + 1) % 3], edges[(axis + 2) % 3]];
      const [a, b, c, d] = [
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 1],
      ].map(([s, t]) => flatVertex(along(along(start, first, s), second, t)));
      const names = [sides[axis][side]];
      const halves: Facet[] = [
        { vertices: [a, b, c], names },
        { vertices: [a, c, d], names },
      ];
      return side === 1 ? halves : halves.map(flipped);
    }),
  );
  return new Solid(facets, encloses);
}

/** Its parts are `left` and `right` in x, `front` and `back` in y, `bottom` and `top` in z. */
export function box({ from, to, name }: { from: Coordinates; to: Coordinates; name?: string }): Domain {
  const [low, high] = checkOrdered(from, to, 3);
  const [x, y, z] = minus(high, low);
  const encloses = (point: Point): boolean =>
    low.every((least, axis) => point[axis] >= least && point[axis] <= high[axis]);
  return named(
    brick(
      [low[0], low[1], low[2]],
      [
        [x, 0, 0],
        [0, y, 0],
        [0, 0, z],
      ],
      encloses,
    ),
    name,
  );
}

export function ball({ center, radius, name }: { center: Coordinates; radius: number; name?: string }): Domain {
  checkCoordinates(center, 3, "center");
  checkPositive(radius, "radius");
  const patch: Patch = (theta, phi, jet) => {
    const [ring, height, cos, sin] = [radius * Math.sin(theta), radius * Math.cos(theta), Math.cos(phi), Math.sin(phi)];
    jet.set([
      center[0] + ring * cos,
      center[1] + ring * sin,
      center[2] + height,
      height * cos,
      height * sin,
      -ring,
      -ring * sin,
      ring * cos,
      0,
    ]);
  };
  return named(new Solid(tile(patch, Math.PI, around / 2, []), (point) => distanceOf(point, center) <= radius), name);
}

/** `from` and `to` are the ends of its axis. Its parts are `base`, `cap` and `side`. */
export function cylinder({
  from,
  to,
  radius,
  name,
}: {
  from: Coordinates;
  to: Coordinates;
  radius: number;
  name?: string;
}): Domain {
  checkCoordinates(from, 3, "from");
  checkCoordinates(to, 3, "to");
  checkPositive(radius, "radius");
  const axis = minus(to, from);
  if (lengthOf(axis) === 0) throw invalid("The shape is empty: from and to are the same point.", { path: ["to"] });
  const [first, second] = frameOf(unit(axis));
  /** The surface swept by a straight line, on which the shares of the radius and of the axis run between these ends. */
  const swept =
    ([r0, r1]: Coordinates, [h0, h1]: Coordinates): Patch =>
    (u, phi, jet) => {
      const spoke = along(times(first, radius * Math.cos(phi)), second, radius * Math.sin(phi));
      const turn = along(times(second, radius * Math.cos(phi)), first, -radius * Math.sin(phi));
      const r = r0 + u * (r1 - r0);
      jet.set(along(along(from, axis, h0 + u * (h1 - h0)), spoke, r));
      jet.set(along(times(axis, h1 - h0), spoke, r1 - r0), 3);
      jet.set(times(turn, r), 6);
    };
  const rows = Math.min(24, Math.ceil((2 * lengthOf(axis)) / radius));
  const facets = [
    ...tile(swept([0, 1], [1, 1]), 1, 2, ["cap"]),
    ...tile(swept([1, 1], [1, 0]), 1, rows, ["side"]),
    ...tile(swept([1, 0], [0, 0]), 1, 2, ["base"]),
  ];
  const encloses = (point: Point): boolean => {
    const share = dot(minus(point, from), axis) / dot(axis, axis);
    return share >= 0 && share <= 1 && distanceOf(point, along(from, axis, share)) <= radius;
  };
  return named(new Solid(facets, encloses), name);
}

export interface SurfaceDescription {
  /** Formulas of `theta` in [0, π] and `phi` in [0, 2π]. */
  readonly x: ParametricFormula;
  readonly y: ParametricFormula;
  readonly z: ParametricFormula;
  readonly name?: string;
}

/** A surface closes if its sides in phi meet, and its ends in theta either meet, as on a ring, or are points. */
function checkClosed(patch: Patch, size: number): void {
  const gap = (a: Coordinates, b: Coordinates): number =>
    distanceOf(vertexOn(patch, a[0], a[1]).point, vertexOn(patch, b[0], b[1]).point);
  for (let i = 1; i < 24; i++) {
    const [theta, phi] = [(Math.PI * i) / 24, (2 * Math.PI * i) / 24];
    const poles = Math.max(gap([0, phi], [0, 0]), gap([Math.PI, phi], [Math.PI, 0]));
    const open =
      gap([theta, 0], [theta, 2 * Math.PI]) > 1e-6 * size
        ? [theta, 0]
        : Math.min(poles, gap([0, phi], [Math.PI, phi])) > 1e-6 * size && [
            gap([0, phi], [0, 0]) === poles ? 0 : Math.PI,
            phi,
          ];
    if (!open) continue;
    throw invalid(`The surface is open at ${formatPoint(vertexOn(patch, open[0], open[1]).point)}.`, {
      remedy: "It must close as theta runs over [0, pi] and phi over [0, 2*pi].",
    });
  }
}

/** The inside of a closed smooth surface. `constants` holds the names that formulas may use. */
export function surface(description: SurfaceDescription, constants = noConstants()): Domain {
  const parameters = ["theta", "phi"];
  const coordinates = (["x", "y", "z"] as const).map((key) =>
    readParametric(description[key], parameters, constants, [key]),
  );
  const patch = compileParametric(coordinates, parameters, [["theta"], ["phi"]]);
  const tiles = tile(patch, Math.PI, 32, [], 64);
  for (const { point, u, v } of tiles.flatMap(({ vertices }) => vertices))
    checkFinite(point, 3, () => `theta = ${u}, phi = ${v}`);
  const { volume } = volumeOf(tiles);
  const skin = new Skin(volume < 0 ? tiles.map(flipped) : tiles);
  const size = sizeOf(skin.tree.extent);
  checkClosed(patch, size);
  checkNoCrossing(skin);
  if (!(Math.abs(volume) > 1e-9 * size ** 3)) throw invalid("The shape is empty: it has no volume.");
  const sag = Math.max(...skin.sags);
  const encloses = (point: Point): boolean => {
    const near = skin.nearest(point, sag);
    return near ? dot(minus(point, near.point), near.normal) <= 0 : skin.winding(point) > 0;
  };
  return named(new Solid(skin.facets, encloses), description.name);
}
