import {
  checkSchema,
  invalid,
  isRecord,
  suggestName,
  underPath,
  type Domain,
  type Schema,
  type Scope,
} from "@rbf/core";
import { difference, intersection, interval, union } from "./combinations.js";
import { shapeFromFile } from "./files/file.js";
import { carryProjection } from "./files/projection.js";
import { curve, disk, ellipse, outline, polygon, rectangle } from "./plane/shapes.js";
import { ball, box, cylinder, surface } from "./solid/shapes.js";

export type ReadFile = (path: string) => Uint8Array;

/** A number, or a formula of constants. */
const constant: Schema = { type: "formula" };
const formula: Schema = { type: "formula" };
const text: Schema = { type: "text" };
const point = (length: number): Schema => ({ type: "list", of: constant, length });
const keys = (required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema => ({
  type: "record",
  keys: { ...required, ...optional, name: { ...text, about: "names all of its boundary" } },
  required: Object.keys(required),
});
const members: Schema = { type: "list", of: { type: "anything" }, least: 1 };

const about = (text: string, schema: Schema): Schema => ({ ...schema, about: text });

/** The keys of each shape in a problem file. */
export const shapeSchemas: Readonly<Record<string, Schema>> = {
  interval: about("a stretch of the x axis, with the parts left and right", keys({ from: constant, to: constant })),
  rectangle: about(
    "by two corners, with the parts left, right, bottom and top",
    keys({ from: point(2), to: point(2) }),
  ),
  disk: about("by its center and radius", keys({ center: point(2), radius: constant })),
  ellipse: about("by its center, and its radii along x and y", keys({ center: point(2), radii: point(2) })),
  polygon: about(
    "by its points; names has one for the edge that leaves each",
    keys({ points: { type: "list", of: point(2), least: 3 } }, { names: { type: "list", of: text } }),
  ),
  curve: about(
    "x and y as formulas of s, or r as a formula of theta",
    keys({}, { x: formula, y: formula, r: formula, range: point(2) }),
  ),
  outline: about("pieces that close a loop, with x and y as formulas of s", {
    type: "list",
    of: keys({ x: formula, y: formula }, { range: point(2) }),
    least: 1,
  }),
  box: about(
    "by two corners, with the parts left, right, front, back, bottom and top",
    keys({ from: point(3), to: point(3) }),
  ),
  ball: about("by its center and radius", keys({ center: point(3), radius: constant })),
  cylinder: about(
    "by the ends of its axis, with the parts base, cap and side",
    keys({ from: point(3), to: point(3), radius: constant }),
  ),
  surface: about("x, y and z as formulas of theta and phi", keys({ x: formula, y: formula, z: formula })),
  file: about(
    "GeoJSON or SVG in 2D, STL or OBJ in 3D",
    keys({ path: text }, { coordinates: { type: "text", choices: ["plane", "lonlat"] } }),
  ),
  union: about("what is in any of the shapes", members),
  intersection: about("what is in all of the shapes", members),
  difference: about("the first shape without the others", members),
};

/** Each takes what its schema has checked, which the types cannot show. */
const builders: Readonly<Record<string, (checked: never, constants: Scope) => Domain>> = {
  interval,
  rectangle,
  disk,
  ellipse,
  polygon,
  curve,
  outline,
  box,
  ball,
  cylinder,
  surface,
};
const combinations: Readonly<Record<string, (...shapes: Domain[]) => Domain>> = { union, intersection, difference };

function withNumbers(schema: Schema, value: unknown, constants: Scope, path: (string | number)[]): unknown {
  if (schema === constant) return constants.number(value as string | number, path);
  if (schema.type === "list")
    return (value as unknown[]).map((entry, i) => withNumbers(schema.of, entry, constants, [...path, i]));
  if (schema.type !== "record") return value;
  return Object.fromEntries(
    Object.entries(value as object).map(([key, entry]) => [
      key,
      withNumbers(schema.keys[key], entry, constants, [...path, key]),
    ]),
  );
}

/** Builds a shape as a problem file describes it. The paths of its errors start at the shape. */
export function shapeFrom(description: unknown, constants: Scope, readFile?: ReadFile): Domain {
  const kinds = Object.keys(shapeSchemas);
  const [kind, extra] = isRecord(description) ? Object.keys(description) : [];
  if (kind === undefined)
    throw invalid("Expected a shape, such as rectangle: { from: [0, 0], to: [1, 1] }.", { path: [] });
  if (!kinds.includes(kind))
    throw invalid(`Unknown shape "${kind}".`, { path: [kind], remedy: suggestName(kind, kinds) });
  if (extra !== undefined) {
    const remedy = kinds.includes(extra)
      ? "Combine shapes with union, intersection or difference."
      : `If it belongs to the ${kind}, put it among that shape's keys.`;
    throw invalid(`A shape has one key, but "${extra}" stands beside "${kind}".`, { path: [extra], remedy });
  }
  return underPath([kind], () => {
    const value = (description as Record<string, unknown>)[kind];
    checkSchema(shapeSchemas[kind], value);
    if (kind in combinations) {
      const shapes = (value as unknown[]).map((member, i) =>
        underPath([i], () => shapeFrom(member, constants, readFile)),
      );
      return carryProjection(shapes, combinations[kind](...shapes));
    }
    if (kind !== "file")
      return builders[kind](withNumbers(shapeSchemas[kind], value, constants, []) as never, constants);
    const file = value as Parameters<typeof shapeFromFile>[1];
    if (!readFile) throw invalid("Files cannot be read here.", { path: ["path"] });
    return shapeFromFile(
      underPath(["path"], () => readFile(file.path)),
      file,
    );
  });
}
