// Whatever a reader is given, it gives a value or a foreseen error.
import { evaluateAt, isRbfError } from "@rbf/core";
import { shapeFromFile } from "@rbf/geometry";
import { interpolate, openInterpolant } from "@rbf/interpolate";
import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { loadProblem, methodFor, readTable } from "../../src/index.js";
import { load } from "../known.js";

/** For a longer search, set FUZZ_SEED and FUZZ_SCALE. */
const [seed, scale] = [Number(process.env.FUZZ_SEED ?? 1), Number(process.env.FUZZ_SCALE ?? 1)];

function survives<T>(inputs: fc.Arbitrary<T>, runs: number, read: (input: T) => unknown): void {
  const seen = { values: 0, errors: 0 };
  const property = fc.property(inputs, (input) => {
    try {
      read(input);
      seen.values++;
    } catch (error) {
      if (!isRbfError(error)) throw error;
      expect(error.code).toBe("invalid-input");
      expect(error.reason).toMatch(/[a-z]{2} [a-z"]/i);
      expect(error.message).not.toMatch(/undefined|\[object|native code|call stack/);
      // The input may spell NaN itself, and a message quotes it.
      expect(error.reason.replace(/".*"/s, "")).not.toMatch(/\(NaN, |, NaN\)/);
      seen.errors++;
    }
  });
  // Only a script can be stopped while it hangs.
  const search = (): void => fc.assert(property, { seed, numRuns: runs * scale });
  runInNewContext("search()", { search }, { timeout: 240_000 * scale });
  // Inputs that all fail at the door would prove nothing.
  expect(Math.min(seen.values, seen.errors)).toBeGreaterThan(0);
}

const inherited = ["constructor", "__proto__", "toString", "valueOf", "hasOwnProperty"];
const numbers = ["0", "1", "-1", "2", ".5", "1e-3", "1e9", "1e30", "1e308", "-1e308", "1e999", "1e-320", "NaN"];
const marks = [..."\"'()[]{}<>,;:=*&!#|-/\\.e \t\n\r\0\u00a0\u2212\u201c\ufeff\ud800"];

/** A text with a few of its words dropped, doubled, moved or replaced, or with its end cut off. */
function mutationsOf(text: string, words: readonly string[] = []): fc.Arbitrary<string> {
  const tokens = text.match(/[\d.]+|\w+|./gs) ?? [];
  const place = fc.noBias(fc.nat(tokens.length - 1));
  const word = fc.constantFrom(...numbers, ...marks, ...inherited, ...words);
  const numberPlace = fc.noBias(fc.constantFrom(...tokens.flatMap((token, i) => (/^[\d.]/.test(token) ? i : []))));
  const edit = fc.oneof(
    fc.tuple(
      place,
      fc.oneof(
        fc.constant(""),
        word,
        place.map((i) => tokens[i]),
      ),
    ),
    fc.tuple(place, word).map(([i, more]): [number, string] => [i, tokens[i] + more]),
    fc.tuple(numberPlace, fc.constantFrom(...numbers)),
  );
  const end = fc.oneof({ weight: 9, arbitrary: fc.constant(tokens.length) }, place);
  return fc.tuple(fc.array(edit, { maxLength: 3 }), end).map(([edits, length]) => {
    const changed = new Map(edits);
    return tokens
      .slice(0, length)
      .map((token, i) => changed.get(i) ?? token)
      .join("");
  });
}

/** A tree with one of its values replaced by any other. */
function graftsOf(tree: unknown, keys: readonly string[] = []): fc.Arbitrary<string> {
  const word = fc.constantFrom(...inherited, ...keys, "x", "");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom<unknown>(null, true, 0, -1, 2, 1e308, [], {}),
      word,
      fc.array(tie("value"), { maxLength: 3 }),
      fc.array(fc.tuple(word, tie("value")), { maxLength: 2 }).map(Object.fromEntries),
    ),
  }));
  let count = 0;
  JSON.stringify(tree, (_, old: unknown) => (count++, old));
  return fc.tuple(fc.noBias(fc.nat(count)), value).map(([at, graft]) => {
    let seen = 0;
    return JSON.stringify(tree, (_, old: unknown) => (seen++ === at ? graft : old));
  });
}

const damageTo = (bytes: Uint8Array): fc.Arbitrary<Uint8Array> =>
  fc.array(fc.noBias(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255))), { maxLength: 3 }).map((edits) => {
    const changed = new Map(edits);
    return bytes.map((byte, i) => changed.get(i) ?? byte);
  });

/** Mostly near a valid file, and now and then noise. */
const filesLike = (...near: fc.Arbitrary<string | Uint8Array>[]): fc.Arbitrary<Uint8Array> =>
  fc
    .oneof(
      { weight: 18, arbitrary: fc.oneof(...near) },
      fc.string({ unit: "binary" }),
      fc.uint8Array({ maxLength: 300, size: "max" }),
    )
    .map((content) => (typeof content === "string" ? new TextEncoder().encode(content) : content));

test("formulas", () => {
  const { problem } = load(
    "domain: { rectangle: { from: [0, 0], to: [1, 1] } }\ntime: [0, 1]\nequation: dt(u) = u\ninitial: u = 1\ndefine: { K: [[1, x], [y, 2]] }",
  );
  const ofOne = "sin tan asin exp log sqrt abs gamma erf erfc dx dt dxy lap grad div dn total u - not".split(" ");
  const ofTwo = "atan2 besselj bessely besseli besselk min hypot dot caputo delta".split(" ");
  const { formula } = fc.letrec<{ formula: string }>((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4, depthSize: "medium" },
      fc.constantFrom(...numbers, "x", "y", "t", "u", "K", "normal", "pi", "(0/0)", "(1/0)"),
      fc.tuple(fc.constantFrom(...ofOne), tie("formula")).map(([name, a]) => `${name}(${a})`),
      fc.tuple(fc.constantFrom(...ofTwo), tie("formula"), tie("formula")).map(([name, a, b]) => `${name}(${a}, ${b})`),
      fc
        .tuple(tie("formula"), fc.constantFrom(..."+-*/^<", " and "), tie("formula"))
        .map((parts) => `(${parts.join("")})`),
      fc.tuple(tie("formula"), tie("formula")).map(([a, b]) => `[${a}, ${b}]`),
    ),
  }));
  const written = "if(x < 1 and not y >= 2, div(K * grad(u)), integral(u(t - s) * 2.5, s, 0, t)) + dt(u)(t / 2)^-2";
  survives(fc.oneof(formula, formula, mutationsOf(written, ofOne), fc.string({ unit: "binary" })), 3000, problem.read);
});

test("special functions end for any arguments", () => {
  const { problem } = load("domain: { rectangle: { from: [0, 0], to: [1, 1] } }\nequation: u = 1");
  const values = [...numbers.map(Number), -1e9, -2.5];
  const points = Float64Array.from(values.flatMap((a) => values.flatMap((b) => [a, b])));
  for (const formula of [
    "besselj(x, y)",
    "bessely(x, y)",
    "besseli(x, y)",
    "besselk(x, y)",
    "dxx(gamma(x))",
    "erfc(x)",
  ]) {
    const [column] = evaluateAt([problem.read(formula)], ["x", "y"], { points });
    expect(column.some(Number.isFinite)).toBe(true);
  }
});

const problems = [
  `version: 1
title: Wall
domain:
  difference:
    - rectangle: { from: [0, 0], to: [2, 1] }
    - disk: &pipe { center: [1, 0.5], radius: r, name: pipe }
regions: { core: { polygon: { points: [[0, 0], [0.5, 0], [0, 0.5]] } } }
parts: { sunny: { where: ny > 0.5 }, shore: { along: line.csv, within: 0.1 } }
define: { r: 0.2, K: [[1, 0], [0, 2]], q: { points: line.csv, column: y } }
random: { c: { uniform: [1, 2] } }
equation: -div(K * grad(u)) = c + q
boundary: { "sunny, shore": u = 100, rest: u = 0 }
outputs: { loss: "total(dn(u), pipe)" }
method: { name: rbf-fd, degree: 4 }`,
  `time: [0, 2]
unknowns: [a, b]
define: { f: { data: log.csv, column: f, between: smooth } }
equation: [dt(a) = b(t - 1), dt(b) = f - a]
history: [a = 1, b = 0]
exact: [a = 1, b = 0]
manufactured: true`,
  `domain: { curve: { x: 3 + 2 * cos(s), y: 1 * sin(s), range: [0, 2 * pi] } }
symmetry: axial
physics: { elasticity: { E: 1, nu: 0.3, force: [0, lambda * v] } }
eigen: { count: 2, near: 0 }
boundary: { all: fixed }`,
];

test.each(problems.map((text, i) => [i + 1, text]))("problem file %i", (_, text) => {
  const readFile = (path: string): Uint8Array =>
    strToU8(path === "log.csv" ? "t,f\n0,1\n1,3\n2,2" : "x,y\n0.2,0.05\n0.6,0.05");
  const open = (content: Uint8Array | string): unknown => methodFor(loadProblem(content, { readFile }).problem);
  open(text);
  const yaml = ["*pipe", "&a ", "!!set ", "!!binary ", "<<: ", "? ", "null", ".inf", "\n---\n", "- "];
  survives(
    filesLike(mutationsOf(text, yaml), graftsOf(parse(text), ["of", "value", "name", "data", "where", "union"])),
    250,
    open,
  );
});

test("tables", () => {
  const sheet =
    '<row r="1"><c r="A1" t="s"><v>0</v></c></row><row><c><v>1.5</v></c><c t="inlineStr"><is><t>&#97;</t></is></c></row>';
  const workbook = (rows: string): Uint8Array =>
    zipSync(
      {
        "xl/workbook.xml": strToU8('<sheet r:id="a"/>'),
        "xl/_rels/workbook.xml.rels": strToU8(
          '<Relationship Id="a" Target="s"/><Relationship Type="sharedStrings" Target="t"/>',
        ),
        "xl/s": strToU8(rows),
        "xl/t": strToU8("<si><t>x</t></si>"),
      },
      { mtime: "2020-01-01" },
    );
  const texts = [
    'Wells\nname,x,y\n,m,m\n"A, b",1.5,-2\nc,1200,.25\n',
    "sep=;\nx;y\n1,5;-2\n# note\n1.200;3",
    "x  y\n1  2\n3 4",
  ];
  const files = filesLike(
    ...texts.map((text) => mutationsOf(text)),
    mutationsOf(sheet).map(workbook),
    damageTo(workbook(sheet)),
  );
  survives(fc.tuple(files, fc.constantFrom(["x"], [])), 1500, ([content, expected]) => {
    const table = readTable(content, "t.csv", expected);
    expect(table.numbers("x").filter(Number.isFinite)).toHaveLength(table.lines.length);
  });
});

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
];
const facets = faces.map((face) => face.map((i) => corners[i]));
const textStl = `solid a\n${facets.map((facet) => `outer loop\n${facet.map((point) => `vertex ${point.join(" ")}\n`).join("")}endloop\n`).join("")}endsolid`;
const binaryStl = Buffer.alloc(284);
binaryStl.writeUInt32LE(4, 80);
facets.forEach((facet, i) => facet.flat().forEach((value, k) => binaryStl.writeFloatLE(value, 96 + 50 * i + 4 * k)));
const obj = "v 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nv 1 0.5 1\nf 1/1 2/1 3/1 4/1\nf 1 2 5\nf 2 3 5\nf 3 4 -1\nf 4 1 -1";
const svg = `<svg><style>.a{fill:none}</style><g transform="rotate(30) scale(2 1)"><rect width="10" height="8" rx="1"/><circle cx="4" cy="4" r="1"/></g>
<path class="a" d="M30 0 q1 2 2 0 a1 1 0 0 0 -2 0z"/><polygon points="40,0 41,0 41,1"/></svg>`;
const geometry = {
  type: "MultiPolygon",
  coordinates: [
    [
      [
        [0, 0],
        [4, 0],
        [4, 4],
        [0, 4],
      ],
      [
        [1, 1],
        [2, 1],
        [2, 2],
      ],
    ],
    [
      [
        [4, 0],
        [6, 0],
        [4, 2],
      ],
    ],
  ],
};
const geoJson = { type: "FeatureCollection", features: [{ type: "Feature", geometry }] };

test.each([
  ["text.stl", [mutationsOf(textStl)]],
  ["binary.stl", [damageTo(new Uint8Array(binaryStl))]],
  ["a.obj", [mutationsOf(obj, ["v", "f"])]],
  ["a.svg", [mutationsOf(svg, [..."MLHVCSQTAZ", "mm", "%", "<!--"])]],
  ["a.geojson", [mutationsOf(JSON.stringify(geoJson)), graftsOf(geoJson, ["type", "coordinates", "Polygon"])]],
])("the shape in %s", (path, near) => {
  const kinds = fc.constantFrom(...(["plane", "lonlat"] as const).slice(0, path.endsWith("json") ? 2 : 1));
  survives(fc.tuple(filesLike(...near), kinds), 250, ([bytes, coordinates]) => {
    const { measure } = shapeFromFile(bytes, { path, coordinates });
    expect(measure).toBeGreaterThan(0);
    expect(measure).toBeLessThan(Infinity);
  });
});

test("a saved model that opens gives the values that were saved", () => {
  const fit = interpolate(
    [
      [0, 0],
      [1, 0],
      [0, 1],
      [1, 1],
      [0.3, 0.4],
    ],
    [1, 2, 3, 5, 0],
    { kernel: "cubic" },
  );
  const saved = fit.save();
  const deep = fc.constant(saved.replace('"model":', `"model":${"[".repeat(1e5)}${"]".repeat(1e5)},"rest":`));
  const near = fc.oneof({ weight: 50, arbitrary: fc.oneof(mutationsOf(saved), graftsOf(JSON.parse(saved))) }, deep);
  survives(filesLike(near), 600, (bytes) =>
    expect(openInterpolant(new TextDecoder().decode(bytes)).at([0.6, 0.2])).toBe(fit.at([0.6, 0.2])),
  );
});
