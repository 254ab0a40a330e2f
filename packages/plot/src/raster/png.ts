import { encode } from "fast-png";
import { channelsOf } from "../colours.js";
import { letterLoops } from "./letters.js";
import { ink, loopOf, type Bitmap, type Mark, type Picture, type Polyline } from "../picture.js";
import { cover, strokeLoops } from "./coverage.js";

/** Writes red, green, blue and an alpha from 0 to 1, interpolated at a place given as shares of the bitmap's sides. */
function sampleBitmap({ width, height, data }: Bitmap, across: number, down: number, colour: Float64Array): void {
  const x = Math.max(0, Math.min(width - 1, across * width - 0.5));
  const y = Math.max(0, Math.min(height - 1, down * height - 0.5));
  colour.fill(0);
  for (let corner = 0; corner < 4; corner++) {
    const i = Math.floor(x) + (corner & 1);
    const j = Math.floor(y) + (corner >> 1);
    if (i >= width || j >= height) continue;
    const at = 4 * (j * width + i);
    const weight = ((1 - Math.abs(x - i)) * (1 - Math.abs(y - j)) * data[at + 3]) / 255;
    for (let k = 0; k < 3; k++) colour[k] += weight * data[at + k];
    colour[3] += weight;
  }
  for (let k = 0; k < 3; k++) colour[k] /= colour[3] || 1;
}

function loopsOf(mark: Exclude<Mark, { kind: "inset" }>): readonly Polyline[] {
  if (mark.kind === "lines") return mark.lines.flatMap((line) => strokeLoops(line, mark.width));
  return mark.kind === "area" ? mark.loops : mark.kind === "image" ? [loopOf(mark.box)] : letterLoops(mark);
}

/** A picture as a PNG file, with `scale` pixels to each of its own. */
export function toPng(picture: Picture, scale = 2): Uint8Array {
  const [width, height] = [Math.round(scale * picture.width), Math.round(scale * picture.height)];
  const data = new Uint8ClampedArray(3 * width * height).fill(255);
  const mask = new Uint8ClampedArray(width * height);
  let masked: Mark["clip"];

  const draw = (mark: Mark, left: number, top: number): void => {
    if (mark.kind === "inset") {
      masked = undefined;
      return mark.picture.marks.forEach((own) => draw(own, left + mark.left, top + mark.top));
    }
    const inPixels = (loops: readonly Polyline[]): number[][] =>
      loops.map((loop) => Array.from(loop, (value, i) => scale * (value + (i % 2 === 0 ? left : top))));
    const { clip, opacity = 1 } = mark;
    if (clip && clip !== masked) {
      mask.fill(0);
      cover(inPixels((masked = clip)), width, height, (pixel, share) => (mask[pixel] = 255 * share));
    }
    const colour = Float64Array.of(...channelsOf("colour" in mark ? mark.colour : ink), 1);
    cover(inPixels(loopsOf(mark)), width, height, (pixel, share) => {
      if (mark.kind === "image") {
        const across = (((pixel % width) + 0.5) / scale - left - mark.box.left) / mark.box.width;
        const down = ((Math.floor(pixel / width) + 0.5) / scale - top - mark.box.top) / mark.box.height;
        sampleBitmap(mark.bitmap, across, down, colour);
      }
      const alpha = share * opacity * colour[3] * (clip ? mask[pixel] / 255 : 1);
      for (let k = 0; k < 3; k++) data[3 * pixel + k] += alpha * (colour[k] - data[3 * pixel + k]);
    });
  };
  for (const mark of picture.marks) draw(mark, 0, 0);
  return encode({ width, height, data, channels: 3 });
}
