// Cuts a PNG down to 256 colours, which keeps the manual's pictures at a fraction of their size.
import { decode, encode } from "fast-png";

const partsOf = (colour) => [colour >> 16, (colour >> 8) & 255, colour & 255];

export function withPalette(png) {
  const { width, height, channels, data } = decode(png);
  const pixels = new Int32Array(width * height).map((_, i) => {
    const at = i * channels;
    return (data[at] << 16) | (data[at + 1] << 8) | data[at + 2];
  });
  const colours = new Map();
  for (const pixel of pixels) {
    if (!colours.has(pixel)) colours.set(pixel, { parts: partsOf(pixel), count: 0, miss: 1e6, index: 0 });
    colours.get(pixel).count++;
  }

  // Each entry is the colour that is worst served so far. The root keeps rare colours, such as those of text, in play.
  const palette = [];
  const all = [...colours.values()];
  const need = ({ count, miss }) => Math.sqrt(count) * miss;
  while (palette.length < Math.min(256, all.length)) {
    const { parts } = all.reduce((worst, colour) => (need(colour) > need(worst) ? colour : worst));
    for (const colour of all) {
      const miss = colour.parts.reduce((sum, part, k) => sum + (part - parts[k]) ** 2, 0);
      if (miss < colour.miss) Object.assign(colour, { miss, index: palette.length });
    }
    palette.push(parts);
  }
  const indexes = Uint8Array.from(pixels, (pixel) => colours.get(pixel).index);
  return encode({ width, height, channels: 1, depth: 8, data: indexes, palette }, { zlib: { level: 9 } });
}
