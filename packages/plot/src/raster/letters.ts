import { advances, unitsPerEm } from "../advances.generated.js";
import { lettersOf, textWidth } from "../font.js";
import type { Text } from "../picture.js";
import { glyphs } from "./glyphs.generated.js";

/** The loops that fill as a text's letters. */
export function letterLoops({ text, x, y, anchor, size, turned }: Text): number[][] {
  const scale = size / unitsPerEm;
  let pen = -textWidth(text, size) * { start: 0, middle: 0.5, end: 1 }[anchor];
  return lettersOf(text).flatMap((letter) => {
    const loops = glyphs[letter].split(",").filter(Boolean);
    const origin = pen;
    pen += advances[letter] * scale;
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
