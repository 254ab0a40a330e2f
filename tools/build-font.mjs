// Writes the glyph outlines that PNG pictures draw their labels with: node tools/build-font.mjs DejaVuSans.ttf
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import opentype from "opentype.js";
import { root } from "./workspace.mjs";

const unitsPerEm = 256;
/** ASCII, Latin-1, Greek, dashes and quotation marks, and the minus sign. */
const ranges = [
  [0x20, 0x7e],
  [0xb0, 0xff],
  [0x391, 0x3a1],
  [0x3a3, 0x3a9],
  [0x3b1, 0x3c9],
  [0x2013, 0x2014],
  [0x2018, 0x2019],
  [0x2026, 0x2026],
  [0x2212, 0x2212],
];

const font = opentype.parse(new Uint8Array(readFileSync(process.argv[2])).buffer);

/** Each loop as steps from point to point. A curve becomes three chords. */
function encode(glyph) {
  const loops = [];
  let last;
  for (const { type, x, y, x1, y1 } of glyph.getPath(0, 0, unitsPerEm).commands) {
    if (type === "Z") continue;
    if (type === "M") loops.push([]);
    for (const s of type === "Q" ? [1 / 3, 2 / 3] : []) {
      const along = (a, b, c) => (1 - s) ** 2 * a + 2 * s * (1 - s) * b + s * s * c;
      loops.at(-1).push([along(last[0], x1, x), along(last[1], y1, y)]);
    }
    loops.at(-1).push((last = [x, y]));
  }
  const steps = (loop) =>
    loop
      .map((point, i) => point.map((v, k) => Math.round(v) - Math.round(loop[i - 1]?.[k] ?? 0)).join(" "))
      .filter((step, i) => i === 0 || step !== "0 0")
      .join(" ");
  return loops.map(steps).join(",");
}

const letters = ranges.flatMap(([from, to]) =>
  Array.from({ length: to - from + 1 }, (_, i) => String.fromCodePoint(from + i)),
);
const write = (file, text) =>
  writeFileSync(join(root, "packages/plot/src", file), `// Written by tools/build-font.mjs from DejaVu Sans.\n${text}`);
const table = (valueOf) =>
  `{\n${letters.map((letter) => `  ${JSON.stringify(letter)}: ${JSON.stringify(valueOf(font.charToGlyph(letter)))},\n`).join("")}}`;

// Every layout needs the advances, and only a PNG the outlines, which are many times as large.
write(
  "advances.generated.ts",
  `export const unitsPerEm = ${unitsPerEm};
export const advances: Readonly<Record<string, number>> = ${table((glyph) => Math.round((glyph.advanceWidth * unitsPerEm) / font.unitsPerEm))};\n`,
);
write(
  "raster/glyphs.generated.ts",
  `/*! The glyphs are copyright (c) 2003 Bitstream, Inc., under the terms in FONT-LICENSE of @rbf/plot. */
export const glyphs: Readonly<Record<string, string>> = ${table(encode)};\n`,
);
