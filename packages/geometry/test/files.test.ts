import { Scope, type Domain } from "@rbf/core";
import { expect, test } from "vitest";
import { projectionOf, shapeFrom, shapeFromFile } from "../src/index.js";

const read = (path: string, text: string, coordinates?: "plane" | "lonlat"): Domain =>
  shapeFromFile(new TextEncoder().encode(text), { path, coordinates });
const ring = (x: number, y: number, side: number): number[][] => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
  [x, y],
];

test("GeoJSON polygons join, with their holes", () => {
  const text = JSON.stringify({
    type: "MultiPolygon",
    coordinates: [[ring(0, 0, 4), ring(1, 1, 1)], [ring(4, 0, 2).reverse()]],
  });
  const domain = read("a.GeoJSON", `\uFEFF${text}`, "plane");
  expect([domain.measure, [...domain.parts].sort(), domain.contains([4, 1])]).toEqual([19, ["holes", "outer"], true]);
  expect(() => read("a.geojson", text)).toThrow(/could be degrees.*lonlat/);
  const misspelt = {
    type: "FeatureCollection",
    features: [JSON.parse(text), { type: "polygon", coordinates: [ring(9, 9, 1)] }],
  };
  expect(() => read("a.geojson", JSON.stringify(misspelt), "plane")).toThrow(/feature 2 is "polygon"/);
});

test("degrees become metres", () => {
  const domain = read("a.json", JSON.stringify({ type: "Polygon", coordinates: [ring(10, 44.95, 0.1)] }), "lonlat");
  // A degree at 45° north is 78,847 m from west to east and 111,132 m from south to north.
  expect(domain.measure / (7884.7 * 11113.2)).toBeCloseTo(1, 4);
  expect(projectionOf(domain)?.(10.05, 45).map((v) => Math.abs(Math.round(v)))).toEqual([0, 0]);
});

test("SVG shapes, curves and transforms keep their exact areas", () => {
  const svg = (body: string): Domain =>
    read("a.svg", `<?xml version="1.0"?><svg><defs><rect width="99" height="99"/></defs>${body}</svg>`);
  const plate = svg(
    `<g transform="rotate(30) scale(2 1)"><rect width="10" height='8' rx="1"/><circle cx="4" cy="4" r="2"/></g>`,
  );
  expect(plate.measure).toBeCloseTo(2 * (76 + Math.PI - 4 * Math.PI), 8);
  expect(plate.parts).toContain("holes");
  expect(svg(`<path d="m0 0q1 2 2 0z"/>`).measure).toBeCloseTo(4 / 3, 10);
  expect(svg(`<path d="M0 0C0 0 0 3 3 3V0Z"/>`).contains([2, -1])).toBe(true);
  expect(() => svg(`<path fill="none" d="M0 0L1 0L1 1"/>`)).toThrow(/no closed path/);
});

const plate = (body: string): string => `<svg><rect width="200" height="200"/>${body}</svg>`;

test.each([
  ["units", '<rect x="1in" y="2.54cm" width="72pt" height="1px"/>', 96],
  [
    "a layer hidden by its class",
    '<style>.a, .b { display: none }</style><g class="b"><circle cx="9" cy="9" r="2"/></g>',
    0,
  ],
  ["an invisible shape", '<circle visibility="hidden" cx="9" cy="9" r="2"/>', 0],
  ["a line whose class has no fill", '<style>.a{fill:none}</style><path class="a" d="M1 1H9V9"/>', 0],
  ["a label that CSS turns", '<text style="transform: rotate(90deg)">A</text>', 0],
  ["line ends as entities", '<path d="M1 1&#10;H9V9Z"/>', 32],
])("SVG with %s has the area that it shows", (_, body, hole) => {
  expect(read("a.svg", plate(body)).measure).toBeCloseTo(40_000 - hole, 8);
});

test.each([
  [plate('<circle cx="50%" cy="9" r="2"/>'), /cx of a <circle> is "50%"/],
  [plate('<circle cx="9" cy="9" r="2,5"/>'), /"2,5", which is not a length/],
  [plate('<circle cx="9" cy="9" r="-2"/>'), /is negative/],
  [plate('<circle cx="9" cy="9" r=“2”/>'), /no straight quotes/],
  [plate('<circle r="2" transform="translate(9px, 9px)"/>'), /transform "translate\(9px, 9px\)" cannot be read/],
  [plate('<circle r="2" transform="rotate(9 9)"/>'), /cannot be read/],
  [plate('<svg x="9" y="9"><circle r="2"/></svg>'), /within another/],
  [plate('<g transform="scale(2)">'), /does not close/],
  [plate('<circle cx="9" cy="9" r="2"/>').slice(0, -15), /cut short/],
  [plate("").slice(0, -6), /cut short/],
])("%s is refused, not misread", (text, message) => expect(() => read("a.svg", text)).toThrow(message));

test("damaged GeoJSON loses no polygon in silence, and has its line", () => {
  const whole = { type: "Polygon", coordinates: [ring(0, 0, 4)] };
  const beside = (other: unknown): Domain =>
    read("a.json", JSON.stringify({ type: "FeatureCollection", features: [whole, other] }), "plane");
  expect(beside({ type: "Feature", geometry: null }).measure).toBe(16);
  for (const other of [
    { type: "Polygon", Coordinates: [] },
    { type: "Feature", Geometry: whole },
    [whole],
    { type: { toString: 1 } },
  ])
    expect(() => beside(other)).toThrow(/feature 2/);
  expect(() => read("a.json", '{\n"type": "Polygon",\n}')).toThrow(/not JSON: .* on line 3/);
  const unmarked = Buffer.from(JSON.stringify(whole), "utf16le");
  expect(shapeFromFile(unmarked, { path: "a.json", coordinates: "plane" }).measure).toBe(16);
});

const prism = ["v 0 0 0", "v 2 0 0", "v 2 1 0", "v 1 1 0", "v 1 2 0", "v 0 2 0"];
const walls = [1, 2, 3, 4, 5, 6].map((i) => `f ${i} ${(i % 6) + 1} ${(i % 6) + 7} ${i + 6}`);
const obj = [
  ...prism,
  ...prism.map((line) => line.replace(/0$/, "1")),
  ...walls,
  "f 3/1 4/1 5/1 6/1 1/1 2/1",
  "f -6 -5 -4 -3 -2 -1",
];

test("an OBJ with concave faces that face either way is a solid, and an open one is refused", () => {
  const solid = read("a.obj", obj.join("\r\n"));
  expect(solid.measure).toBeCloseTo(3, 12);
  expect(
    [
      [0.5, 0.5, 0.5],
      [1, 1, 0.5],
      [1.5, 1.5, 0.5],
    ].map((point) => solid.contains(point)),
  ).toEqual([true, true, false]);
  expect(() => read("a.obj", obj.slice(0, -1).join("\n"))).toThrow(/a\.obj: The surface is open.*\(\d, \d, 1\)/);
});

test("text and binary STL agree, even where the binary header says solid", () => {
  const corners = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const faces = [
    [0, 2, 1],
    [0, 1, 3],
    [0, 3, 2],
    [1, 2, 3],
  ].map((face) => face.map((i) => corners[i]));
  const text = faces.map(
    (face) =>
      `facet normal 0 0 0\nouter loop\n${face.map((p) => `vertex ${p.join(" ")}\n`).join("")}endloop\nendfacet\n`,
  );
  const bytes = new Uint8Array(284);
  bytes.set(new TextEncoder().encode("solid"));
  const view = new DataView(bytes.buffer);
  view.setUint32(80, 4, true);
  faces.forEach((face, i) => face.flat().forEach((value, k) => view.setFloat32(96 + 50 * i + 4 * k, value, true)));
  for (const solid of [read("a.stl", `solid a\n${text.join("")}endsolid`), shapeFromFile(bytes, { path: "a.stl" })]) {
    expect(solid.measure).toBeCloseTo(1 / 6, 12);
  }
  expect(() => shapeFromFile(bytes.slice(0, 200), { path: "a.stl" })).toThrow(/cut short/);
});

test("a described shape takes formulas for numbers, and its mistakes have their paths", () => {
  expect(shapeFrom({ disk: { center: [0, 0], radius: "1 / sqrt(pi)" } }, new Scope()).measure).toBeCloseTo(1, 12);
  expect(() => shapeFrom({ union: [{ disc: {} }] }, new Scope())).toThrow(/^union\[0\]\.disc: .*"disk"/);
});
