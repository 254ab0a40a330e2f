import type { Text } from "./picture.js";
import { glyphs, unitsPerEm } from "./raster/glyphs.generated.js";

/** A letter that the font lacks loses its accent, or becomes a question mark. */
const glyphsOf = (text: string): string[] =>
  Array.from(text.normalize(), (letter) => glyphs[letter] ?? glyphs[letter.normalize("NFKD")[0]] ?? glyphs["?"]);

export function textWidth(text: string, size: number): number {
  return (glyphsOf(text).reduce((sum, glyph) => sum + parseInt(glyph), 0) * size) / unitsPerEm;
}

/** The text, cut short with an ellipsis where it is wider than `width`. */
export function fitted(text: string, size: number, width: number): string {
  if (textWidth(text, size) <= width) return text;
  const letters = [...text].slice(0, width);
  while (letters.length > 0 && textWidth(`${letters.join("")}…`, size) > width) letters.pop();
  return `${letters.join("")}…`;
}

/** The loops that fill as a text's letters. */
export function letterLoops({ text, x, y, anchor, size, turned }: Text): number[][] {
  const scale = size / unitsPerEm;
  let pen = -textWidth(text, size) * { start: 0, middle: 0.5, end: 1 }[anchor];
  return glyphsOf(text).flatMap((glyph) => {
    const [advance, ...loops] = glyph.split(",");
    const origin = pen;
    pen += Number(advance) * scale;
    return loops.map((loop) => {
      const points = loop.split(" ").map(Number);
      let [along, down] = [origin, 0];
      for (let i = 0; i < points.length; i += 2) {
        [along, down] = [along + points[i] * scale, down + points[i + 1] * scale];
        [points[i], points[i + 1]] = turned ? [x + down, y - along] : [x + along, y + down];
      }
      return points;
    });
  });
}
