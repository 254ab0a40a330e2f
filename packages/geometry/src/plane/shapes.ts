import {
  apply,
  invalid,
  multiply,
  underPath,
  usesVariable,
  variable,
  type Domain,
  type Expression,
  type Scope,
} from "@rbf/core";
import { checkFinite, compileParametric, noConstants, readParametric, type ParametricFormula } from "../parametric.js";
import { checkCoordinates, checkOrdered, checkPositive } from "../checks.js";
import { checkPartName, named } from "../shape.js";
import { cutArc, distanceBetween, ellipseCurve, jetOf, lineArc, pointOf, regular, type Arc, type Pair } from "./arc.js";
import type { Loop } from "./border.js";
import { checkLoops, oriented } from "./loops.js";
import { Region } from "./region.js";
import { bendsOf } from "./segment.js";

type Coordinates = readonly number[];

export function polygonLoop(points: readonly Pair[], names: (edge: number) => readonly string[] = () => []): Arc[] {
  const span = points.reduce((most, point) => Math.max(most, distanceBetween(point, points[0])), 0);
  const kept = [...points.keys()].filter(
    (i) => distanceBetween(points[i], points[(i + 1) % points.length]) > 1e-9 * span,
  );
  return kept.map((i, k) => lineArc(points[i], points[kept[(k + 1) % kept.length]], names(i)));
}

function regionOf(loop: Loop, name: string | undefined): Domain {
  const loops = [oriented(loop)];
  checkLoops(loops);
  return named(new Region(loops), name);
}

/** Its parts are `left`, `right`, `bottom` and `top`. */
export function rectangle({ from, to, name }: { from: Coordinates; to: Coordinates; name?: string }): Domain {
  const [[x0, y0], [x1, y1]] = checkOrdered(from, to, 2);
  const corners: Pair[] = [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
  return named(new Region([polygonLoop(corners, (edge) => [["bottom", "right", "top", "left"][edge]])]), name);
}

export function ellipse({ center, radii, name }: { center: Coordinates; radii: Coordinates; name?: string }): Domain {
  checkCoordinates(center, 2, "center");
  checkCoordinates(radii, 2, "radii");
  for (const radius of radii) checkPositive(radius, "radii");
  const curve = ellipseCurve([center[0], center[1]], [radii[0], 0], [0, radii[1]]);
  return named(new Region([[{ curve, from: 0, to: 2 * Math.PI, names: [] }]]), name);
}

export function disk({ center, radius, name }: { center: Coordinates; radius: number; name?: string }): Domain {
  checkPositive(radius, "radius");
  return ellipse({ center, radii: [radius, radius], name });
}

/** `names[i]` names the edge that runs from point i. */
export function polygon({
  points,
  names,
  name,
}: {
  points: readonly Coordinates[];
  names?: readonly string[];
  name?: string;
}): Domain {
  points.forEach((point, i) => underPath(["points"], () => checkCoordinates(point, 2, i)));
  names?.forEach((part, i) => checkPartName(part, ["names", i]));
  const loop = polygonLoop(
    points.map(([x, y]) => [x, y]),
    (edge) => (names?.[edge] === undefined ? [] : [names[edge]]),
  );
  if (loop.length < 3) throw invalid("A polygon needs at least three different points.", { path: ["points"] });
  const edges = points.length - Number(distanceBetween(points[0], points[points.length - 1]) === 0);
  if (names && names.length !== edges && names.length !== points.length) {
    throw invalid(`The polygon has ${edges} edges, but ${names.length} names.`, { path: ["names"] });
  }
  return underPath(["points"], () => regionOf(loop, name));
}

/** A curve of formulas, cut at its kinks. */
function formulaArcs(coordinates: Expression[], parameter: string, [from, to]: Coordinates, names: string[]): Arc[] {
  if (!(from !== to && Number.isFinite(to - from)))
    throw invalid("The range must have two different ends.", { path: ["range"] });
  const evaluate = compileParametric(coordinates, [parameter], [[parameter], [parameter, parameter]]);
  const arc = { curve: regular({ samples: 96, at: (s, jet) => evaluate(s, 0, jet) }, from, to), from, to, names };
  const places = Array.from({ length: 97 }, (_, i) => i / 96);
  for (const u of places) checkFinite(jetOf(arc, u), 2, () => `${parameter} = ${from + u * (to - from)}`);
  if (!coordinates.some((formula) => usesVariable(formula, parameter)))
    throw invalid(`The curve does not depend on ${parameter}.`);
  const isStraight = places.every((u) =>
    jetOf(arc, u)
      .subarray(4)
      .every((bend) => bend === 0),
  );
  const parts = cutArc(arc, bendsOf(arc).kinks);
  if (
    isStraight &&
    parts.length === 1 &&
    Math.abs(jetOf(arc, 0)[2] - jetOf(arc, 1)[2]) + Math.abs(jetOf(arc, 0)[3] - jetOf(arc, 1)[3]) === 0
  ) {
    return [lineArc(pointOf(arc, 0), pointOf(arc, 1), names)];
  }
  // Each part stops just short of a kink, where a formula gives either side's slope.
  const gap = 1e-10 * (to - from);
  return parts.map((part, i) => ({
    ...part,
    from: part.from + (i > 0 ? gap : 0),
    to: part.to - (i < parts.length - 1 ? gap : 0),
  }));
}

export interface CurveDescription {
  /** Formulas of `s`. */
  readonly x?: ParametricFormula;
  readonly y?: ParametricFormula;
  /** Instead of x and y: the distance from the origin, as a formula of `theta`. */
  readonly r?: ParametricFormula;
  readonly range?: Coordinates;
  readonly name?: string;
}

function cartesian({ x, y }: CurveDescription, constants: Scope): Expression[] {
  if (x === undefined || y === undefined)
    throw invalid("A curve needs x and y as formulas of s, or r as a formula of theta.");
  return [readParametric(x, ["s"], constants, ["x"]), readParametric(y, ["s"], constants, ["y"])];
}

/** The inside of a closed curve. Its range is [0, 2π] by default. `constants` holds the names that formulas may use. */
export function curve(description: CurveDescription, constants = noConstants()): Domain {
  const { r, range = [0, 2 * Math.PI], name } = description;
  if (r === undefined) return regionOf(formulaArcs(cartesian(description, constants), "s", range, []), name);
  if (description.x !== undefined || description.y !== undefined) throw invalid("Give either r, or x and y.");
  const radius = readParametric(r, ["theta"], constants, ["r"]);
  const coordinates = (["cos", "sin"] as const).map((turn) => multiply(radius, apply(turn, variable("theta"))));
  return regionOf(formulaArcs(coordinates, "theta", range, []), name);
}

/** The inside of pieces that close a loop. The range of each is [0, 1] by default. */
export function outline(pieces: readonly Omit<CurveDescription, "r">[], constants = noConstants()): Domain {
  if (pieces.length === 0) throw invalid("An outline needs at least one piece.");
  const arcs = pieces.flatMap((piece, i) =>
    underPath([i], () => {
      if (piece.name !== undefined) checkPartName(piece.name, ["name"]);
      return formulaArcs(
        cartesian(piece, constants),
        "s",
        piece.range ?? [0, 1],
        piece.name === undefined ? [] : [piece.name],
      );
    }),
  );
  return regionOf(arcs, undefined);
}
