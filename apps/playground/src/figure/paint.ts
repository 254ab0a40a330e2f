// A picture of the plot package, painted on a canvas in the page's colours.
import { inks, type Mark, type Picture, type Polyline } from "@rbf/plot";

export const darkScheme = matchMedia("(prefers-color-scheme: dark)");

function pathOf(lines: readonly Polyline[]): Path2D {
  const path = new Path2D();
  for (const line of lines) {
    path.moveTo(line[0], line[1]);
    for (let i = 2; i < line.length; i += 2) path.lineTo(line[i], line[i + 1]);
  }
  return path;
}

/** On a dark page the colours of curves are lightened. Contours stay black, for they lie on the field. */
function recolouring(style: CSSStyleDeclaration): (colour: string) => string {
  const own = new Map(Object.entries(inks).map(([name, ink]) => [ink as string, style.getPropertyValue(`--${name}`)]));
  const lightened = (colour: string): string =>
    `rgb(${[1, 3, 5].map((at) => 0.7 * parseInt(colour.slice(at, at + 2), 16) + 0.3 * 255).join(" ")})`;
  return (colour) => own.get(colour) ?? (darkScheme.matches && colour !== "#000000" ? lightened(colour) : colour);
}

function paintMark(
  pen: CanvasRenderingContext2D,
  mark: Mark,
  colourOf: (colour: string) => string,
  font: string,
): void {
  pen.save();
  pen.globalAlpha = mark.opacity ?? 1;
  if (mark.clip) pen.clip(pathOf(mark.clip));
  switch (mark.kind) {
    case "lines":
      [pen.strokeStyle, pen.lineWidth] = [colourOf(mark.colour), mark.width];
      pen.stroke(pathOf(mark.lines));
      break;
    case "area":
      pen.fillStyle = colourOf(mark.colour);
      pen.fill(pathOf(mark.loops));
      break;
    case "image": {
      const { bitmap, box } = mark;
      const source = new OffscreenCanvas(bitmap.width, bitmap.height);
      source.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(bitmap.data), bitmap.width), 0, 0);
      pen.drawImage(source, box.left, box.top, box.width, box.height);
      break;
    }
    case "text":
      [pen.font, pen.fillStyle] = [`${mark.size}px ${font}`, colourOf(inks.text)];
      pen.textAlign = mark.anchor === "middle" ? "center" : mark.anchor;
      pen.translate(mark.x, mark.y);
      if (mark.turned) pen.rotate(-Math.PI / 2);
      pen.fillText(mark.text, 0, 0);
      break;
    case "inset":
      pen.translate(mark.left, mark.top);
      for (const own of mark.picture.marks) paintMark(pen, own, colourOf, font);
  }
  pen.restore();
}

export function paint(canvas: HTMLCanvasElement, { width, height, title, marks }: Picture): void {
  [canvas.width, canvas.height] = [width, height].map((length) => Math.round(length * devicePixelRatio));
  [canvas.style.width, canvas.style.height] = [`${width}px`, `${height}px`];
  canvas.setAttribute("aria-label", title);
  const pen = canvas.getContext("2d");
  if (!pen) return;
  pen.scale(canvas.width / width, canvas.height / height);
  [pen.lineJoin, pen.lineCap] = ["round", "round"];
  const style = getComputedStyle(document.body);
  const colourOf = recolouring(style);
  for (const mark of marks) paintMark(pen, mark, colourOf, style.fontFamily);
}
