// VTK's XML files, for ParaView: an unstructured grid (.vtu), and a series of them in time (.pvd).
import type { Domain, Problem, Solution } from "@rbf/core";
import { outlineOf } from "@rbf/geometry";
import Delaunator from "delaunator";
import { interleave } from "../files/table.js";
import { skinOf } from "./sections.js";
import { escapeText } from "./html.js";
import { nodesOf, spreadPoints, type Columns } from "./values.js";

/** Points, and cells of one, two or three of them. */
export interface Cloud {
  readonly points: Float64Array;
  readonly cells: readonly (readonly number[])[];
}

/** VTK's numbers for a vertex, a line and a triangle, by their points. */
const cellTypes: Record<number, number> = { 1: 1, 2: 3, 3: 5 };

export const looseCloud = (points: Float64Array, dimension: number): Cloud => ({
  points,
  cells: Array.from({ length: points.length / dimension }, (_, i) => [i]),
});

function delaunayCells(points: Float64Array, origin: ArrayLike<number>): number[][] {
  const { triangles } = new Delaunator(points.map((value, i) => value - origin[i % 2]));
  return Array.from({ length: triangles.length / 3 }, (_, k) => [0, 2, 1].map((corner) => triangles[3 * k + corner]));
}

/** The ends of the boundary's pieces that are not among the points. Methods keep their nodes off the corners. */
function missingCorners(domain: Domain, points: Float64Array): number[] {
  const keyOf = (x: number, y: number): string => [x, y].map((value) => Math.round((1e7 * value) / domain.size)).join();
  const taken = new Set(Array.from({ length: points.length / 2 }, (_, i) => keyOf(points[2 * i], points[2 * i + 1])));
  return outlineOf(domain).flatMap(({ points: [x, y] }) => (taken.has(keyOf(x, y)) ? [] : [x, y]));
}

function trianglesIn(domain: Domain, points: Float64Array): number[][] {
  return delaunayCells(points, domain.bounds.from).filter((cell) =>
    domain.contains([0, 1].map((axis) => cell.reduce((sum, point) => sum + points[2 * point + axis], 0) / 3)),
  );
}

/**
 * A solution's nodes, joined so that a viewer can colour between them: by lines in 1D and by triangles in 2D, where the corners join them. In 3D the
 * nodes stay loose, and the triangles of the surface follow them.
 */
export function cloudOf(solution: Solution, domain: Domain): Cloud {
  const { dimension, size } = domain;
  let points = nodesOf(solution, domain);
  const isDeep = (_: number, i: number): boolean =>
    i % dimension === 0 && domain.nearestBoundary(points.subarray(i, i + dimension)).distance > 1e-6 * size;
  // A boundary method has no nodes inside.
  if (!points.some(isDeep)) points = Float64Array.from([...points, ...spreadPoints(domain)]);
  if (dimension === 2) {
    points = Float64Array.from([...points, ...missingCorners(domain, points)]);
    return { points, cells: trianglesIn(domain, points) };
  }
  if (dimension === 1) {
    points.sort();
    const lines = Array.from({ length: points.length - 1 }, (_, i) => [i, i + 1]);
    return { points, cells: lines.filter(([a, b]) => domain.contains([(points[a] + points[b]) / 2])) };
  }
  const { vertices, triangles } = skinOf(domain);
  const faces = Array.from({ length: triangles.length / 3 }, (_, k) =>
    [0, 1, 2].map((corner) => points.length / 3 + triangles[3 * k + corner]),
  );
  return { points: Float64Array.from([...points, ...vertices]), cells: [...looseCloud(points, 3).cells, ...faces] };
}

function dataArray(name: string, values: Float64Array | Int32Array | Uint8Array, more = ""): string {
  const bytes = new Uint8Array(4 + values.byteLength);
  new DataView(bytes.buffer).setUint32(0, values.byteLength, true);
  bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), 4);
  let text = "";
  for (let i = 0; i < bytes.length; i += 6000) text += btoa(String.fromCharCode(...bytes.subarray(i, i + 6000)));
  const type = { 1: "UInt8", 4: "Int32", 8: "Float64" }[values.BYTES_PER_ELEMENT];
  const label = escapeText(name.replace(/\p{Cc}/gu, " "));
  return `<DataArray type="${type}" Name="${label}"${more} format="binary">${text}</DataArray>\n`;
}

const vtkFile = (type: string, body: string): string =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile type="${type}" version="1.0" byte_order="LittleEndian">\n<${type}>\n${body}</${type}>\n</VTKFile>\n`;

function vectorArray(name: string, components: readonly Float64Array[]): string {
  const padded = [0, 1, 2].map((k) => components[k] ?? new Float64Array(components[0].length));
  return dataArray(name, interleave(padded), ' NumberOfComponents="3"');
}

export function vtuOf({ domain, physics }: Problem, cloud: Cloud, columns: Columns, time?: number): string {
  const dimension = domain?.dimension ?? 1;
  const arrays = [...columns].map(([name, column]) => dataArray(name, column));
  const components = (physics?.components ?? [])
    .map((name) => columns.get(name))
    .filter((column) => column !== undefined);
  const vector = physics?.name === "flow" ? "velocity" : "displacement";
  if (components.length > 1 && !columns.has(vector)) arrays.push(vectorArray(vector, components));
  return unstructuredGrid(cloud, dimension, arrays, time);
}

/** Named columns at some points: on lines in 1D, on triangles in 2D, and loose in 3D. */
export function vtuOfColumns(
  points: Float64Array,
  dimension: number,
  columns: readonly (readonly [string, Float64Array])[],
): string {
  const loose = looseCloud(points, dimension).cells;
  const ordered = dimension === 1 ? loose.flat().sort((a, b) => points[a] - points[b]) : [];
  const joined =
    dimension === 2 ? delaunayCells(points, points) : ordered.slice(1).map((point, i) => [ordered[i], point]);
  const arrays = columns.map(([name, column]) => dataArray(name, column));
  return unstructuredGrid({ points, cells: joined.length > 0 ? joined : loose }, dimension, arrays);
}

function unstructuredGrid(
  { points, cells }: Cloud,
  dimension: number,
  arrays: readonly string[],
  time?: number,
): string {
  const coordinates = Array.from({ length: dimension }, (_, k) => points.filter((_, i) => i % dimension === k));
  let end = 0;
  const topology = [
    dataArray("connectivity", Int32Array.from(cells.flat())),
    dataArray(
      "offsets",
      Int32Array.from(cells, (cell) => (end += cell.length)),
    ),
    dataArray(
      "types",
      Uint8Array.from(cells, (cell) => cellTypes[cell.length]),
    ),
  ];
  const clock =
    time === undefined
      ? ""
      : `<FieldData>\n${dataArray("TimeValue", Float64Array.of(time), ' NumberOfTuples="1"')}</FieldData>\n`;
  return vtkFile(
    "UnstructuredGrid",
    `${clock}<Piece NumberOfPoints="${coordinates[0].length}" NumberOfCells="${cells.length}">
<Points>\n${vectorArray("points", coordinates)}</Points>
<Cells>\n${topology.join("")}</Cells>
<PointData>\n${arrays.join("")}</PointData>
</Piece>\n`,
  );
}

export function pvdOf(steps: readonly { readonly time: number | undefined; readonly file: string }[]): string {
  const entries = steps.map(({ time = 0, file }) => `<DataSet timestep="${time}" file="${escapeText(file)}"/>\n`);
  return vtkFile("Collection", entries.join(""));
}
