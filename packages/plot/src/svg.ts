import { encode } from "fast-png";
import { ink, type Bitmap, type Mark, type Picture, type Polyline } from "./picture.js";

/** Text as XML holds it: markup is escaped, and what XML forbids is dropped. */
const escaped = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ").replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

const rounded = (pixels: number): number => Math.round(10 * pixels) / 10;

function pathData(lines: readonly Polyline[], ending = ""): string {
  const steps = (line: Polyline): string[] =>
    Array.from({ length: line.length / 2 }, (_, i) => `${rounded(line[2 * i])} ${rounded(line[2 * i + 1])}`);
  return lines
    .map(
      (line) =>
        `M${steps(line)
          .filter((step, i, all) => step !== all[i - 1])
          .join(" ")}${ending}`,
    )
    .join("");
}

function dataAddress(bitmap: Bitmap): string {
  const bytes = Array.from(encode(bitmap), (byte) => String.fromCharCode(byte));
  return `data:image/png;base64,${btoa(bytes.join(""))}`;
}

/** Ids come from the content (FNV-1a), so that pictures can share a page. */
function idOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return `clip${(hash >>> 0).toString(36)}`;
}

function element(mark: Mark, clips: Map<string, string>): string {
  let common = mark.opacity === undefined ? "" : ` opacity="${mark.opacity}"`;
  if (mark.clip) {
    const data = pathData(mark.clip, "Z");
    clips.set(idOf(data), data);
    common += ` clip-path="url(#${idOf(data)})"`;
  }
  switch (mark.kind) {
    case "lines":
      if (mark.lines.length === 0) return "";
      return `<path d="${pathData(mark.lines)}" fill="none" stroke="${mark.colour}" stroke-width="${mark.width}"${common}/>\n`;
    case "area":
      return mark.loops.length === 0 ? "" : `<path d="${pathData(mark.loops, "Z")}" fill="${mark.colour}"${common}/>\n`;
    case "image": {
      const [x, y, width, height] = [mark.box.left, mark.box.top, mark.box.width, mark.box.height].map(rounded);
      const place = `x="${x}" y="${y}" width="${width}" height="${height}" preserveAspectRatio="none"`;
      return `<image ${place} href="${dataAddress(mark.bitmap)}"${common}/>\n`;
    }
    case "text": {
      const [x, y] = [mark.x, mark.y].map(rounded);
      if (mark.turned) common += ` transform="rotate(-90 ${x} ${y})"`;
      const style = `font-size="${rounded(mark.size)}" text-anchor="${mark.anchor}"`;
      return `<text x="${x}" y="${y}" ${style}${common}>${escaped(mark.text)}</text>\n`;
    }
    case "inset": {
      const inner = mark.picture.marks.map((own) => element(own, clips)).join("");
      return `<g transform="translate(${mark.left} ${mark.top})">\n${inner}</g>\n`;
    }
  }
}

/** A picture as an SVG file, which can also stand inside an HTML page. */
export function toSvg({ width, height, title, marks }: Picture): string {
  const clips = new Map<string, string>();
  const body = marks.map((mark) => element(mark, clips)).join("");
  const definitions = [...clips].map(([id, data]) => `<clipPath id="${id}"><path d="${data}"/></clipPath>\n`).join("");
  const size = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  const style = `font-family="DejaVu Sans, Verdana, sans-serif" fill="${ink}" stroke-linejoin="round" stroke-linecap="round"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${style} role="img" aria-label="${escaped(title)}">
<rect width="${width}" height="${height}" fill="#ffffff"/>
${definitions}${body}</svg>\n`;
}
