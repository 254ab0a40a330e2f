import { checkLimit, invalid, isRecord, parseJson, type Domain } from "@rbf/core";
import { checkMagnitude } from "../checks.js";
import type { Pair } from "../plane/arc.js";
import { checkLoops, oriented } from "../plane/loops.js";
import { Region } from "../plane/region.js";
import { polygonLoop } from "../plane/shapes.js";
import type { Shape } from "../shape.js";
import { projectionAbout, withProjection, type Projection } from "./projection.js";

/** A polygon is its outer ring, then its holes. */
type Rings = Pair[][];

function ringOf(value: unknown, place: string): Pair[] {
  if (!Array.isArray(value)) throw invalid(`${place} is not a list of positions.`);
  return value.map((position: unknown, i) => {
    if (Array.isArray(position) && Number.isFinite(position[0]) && Number.isFinite(position[1]))
      return [position[0], position[1]];
    throw invalid(`Position ${i + 1} of ${place} is not a pair of numbers.`);
  });
}

function polygonsOf(value: unknown, place: string): Rings[] {
  if (!isRecord(value)) throw invalid(`Expected an object with a type as ${place}.`);
  const list = (entries: unknown): unknown[] => {
    if (Array.isArray(entries)) return entries;
    throw invalid(`A list is missing from ${place}.`, { remedy: "Look at its features, geometries or coordinates." });
  };
  const rings = (entries: unknown): Rings => list(entries).map((ring, i) => ringOf(ring, `ring ${i + 1} of ${place}`));
  switch (value.type) {
    case "FeatureCollection":
      return list(value.features).flatMap((feature, i) => polygonsOf(feature, `feature ${i + 1}`));
    case "GeometryCollection":
      return list(value.geometries).flatMap((geometry) => polygonsOf(geometry, place));
    case "Feature":
      return value.geometry === null ? [] : polygonsOf(value.geometry, place);
    case "Polygon":
      return [rings(value.coordinates)];
    case "MultiPolygon":
      return list(value.coordinates).map(rings);
    default:
      if (typeof value.type === "string" && /^(Multi)?(Point|LineString)$/.test(value.type)) return [];
      throw invalid(`The type of ${place} is ${JSON.stringify(value.type) ?? "missing"}, which GeoJSON does not have.`);
  }
}

function projectionFor(points: readonly Pair[], coordinates: "plane" | "lonlat" | undefined): Projection | undefined {
  const couldBeDegrees = points.every(([x, y]) => Math.abs(x) <= 360 && Math.abs(y) <= 90);
  if (coordinates === undefined && couldBeDegrees) {
    throw invalid("Its numbers could be degrees.", {
      remedy: "Add coordinates: lonlat to project them to metres, or coordinates: plane to take them as they are.",
    });
  }
  if (coordinates !== "lonlat") return undefined;
  if (!couldBeDegrees)
    throw invalid("Its numbers cannot be longitude and latitude.", { remedy: "Use coordinates: plane." });
  // Longitudes are counted from the first point, so that an outline may cross the date line.
  const unwrapped = points.map(([x, y]) => [x - 360 * Math.round((x - points[0][0]) / 360), y]);
  const [[west, east], [south, north]] = [0, 1].map((axis) =>
    [Math.min, Math.max].map((pick) => unwrapped.reduce((most, point) => pick(most, point[axis]), unwrapped[0][axis])),
  );
  if (Math.max(north - south, (east - west) * Math.cos(((north + south) * Math.PI) / 360)) > 40) {
    throw invalid("The outline spans too much of the globe to be taken as flat.", {
      remedy: "Project it first, and use coordinates: plane.",
    });
  }
  return projectionAbout((west + east) / 2, (south + north) / 2);
}

/** All the polygons of a GeoJSON text, as one domain. */
export function readGeoJson(text: string, coordinates: "plane" | "lonlat" | undefined): Domain {
  const polygons = polygonsOf(parseJson(text, "It"), "its geometry").filter((rings) => rings.length > 0);
  if (polygons.length === 0) throw invalid("It holds no Polygon or MultiPolygon.");
  checkLimit("outlines", polygons.length, "It");
  for (const value of polygons.flat(3)) checkMagnitude(value);
  const projection = projectionFor(polygons.flat(2), coordinates);
  const shapes = polygons.map((rings): Shape => {
    const loops = rings.map((ring, i) => {
      const loop = polygonLoop(projection ? ring.map(([x, y]) => projection(x, y)) : ring, () => [
        i === 0 ? "outer" : "holes",
      ]);
      if (loop.length < 3) throw invalid(`Ring ${i + 1} of a polygon has fewer than three different points.`);
      return oriented(loop, i > 0);
    });
    checkLoops(loops);
    return new Region(loops);
  });
  return withProjection(
    shapes.reduce((whole, shape) => whole.combine("union", shape) ?? whole),
    projection,
  );
}
