import { checkLimit, invalid, isRbfError, textOf, type Domain } from "@rbf/core";
import { asShape, named } from "../shape.js";
import { polyhedron } from "../solid/mesh.js";
import { readGeoJson } from "./geojson.js";
import { projectionOf, withProjection } from "./projection.js";
import { readSvg } from "./svg.js";
import { readObj, readStl } from "./triangles.js";

export interface FileDescription {
  /** Its extension tells the format: .geojson or .json, .svg, .stl or .obj. */
  readonly path: string;
  readonly coordinates?: "plane" | "lonlat";
  readonly name?: string;
}

function read(bytes: Uint8Array, { path, coordinates }: FileDescription): Domain {
  checkLimit("geometrySize", bytes.length, "It");
  const extension = /\.(\w+)$/.exec(path)?.[1].toLowerCase();
  if (extension === "geojson" || extension === "json") return readGeoJson(textOf(bytes), coordinates);
  if (coordinates === "lonlat") throw invalid("Only GeoJSON can be in longitude and latitude.");
  if (extension === "svg") return readSvg(textOf(bytes));
  if (extension === "stl") return polyhedron(readStl(bytes));
  if (extension === "obj") return polyhedron(readObj(textOf(bytes)));
  throw invalid("Its format is not known.", { remedy: "Use a .geojson, .svg, .stl or .obj file." });
}

/** The domain in a geometry file, from the file's bytes. In 2D its parts are `outer` and `holes`. */
export function shapeFromFile(bytes: Uint8Array, description: FileDescription): Domain {
  let domain: Domain;
  try {
    domain = read(bytes, description);
  } catch (error) {
    if (!isRbfError(error)) throw error;
    throw invalid(`${description.path}: ${error.reason}`, { path: ["path"], remedy: error.remedy });
  }
  return withProjection(named(asShape(domain), description.name), projectionOf(domain));
}
