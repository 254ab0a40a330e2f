import { colourScale, type ColourScale } from "./colours.js";
import { barWidth, colourBar, label, margins, titleMark } from "./frame.js";
import { inks, type Bitmap, type Mark, type Picture } from "./picture.js";
import { rangeOf, type Range } from "./range.js";
import { linearTicks } from "./ticks.js";

export interface Surface {
  /** x, y and z, interleaved. */
  readonly vertices: ArrayLike<number>;
  /** Three vertices each. */
  readonly triangles: ArrayLike<number>;
  /** One for each vertex. */
  readonly values: ArrayLike<number>;
}

export interface SurfaceOptions {
  readonly title?: string;
  readonly label?: string;
  readonly range?: Range;
  readonly width?: number;
  /** The most that it may take. */
  readonly height?: number;
}

type Vector = readonly number[];

// The eye is in front, to the right and above, with z up.
const [azimuth, elevation] = [-1.0, 0.45];
const rightwards = [-Math.sin(azimuth), Math.cos(azimuth), 0];
const eye = [Math.cos(azimuth) * Math.cos(elevation), Math.sin(azimuth) * Math.cos(elevation), Math.sin(elevation)];
const downwards = [
  Math.cos(azimuth) * Math.sin(elevation),
  Math.sin(azimuth) * Math.sin(elevation),
  -Math.cos(elevation),
];
/** In the picture's own axes: from the upper left, and mostly from the eye. */
const light = [-0.3, -0.45, 0.84];
/** Pixels of the bitmap to one of the picture. */
const fineness = 2;

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Draws triangles, given in pixels with their nearness third, behind a depth buffer. */
function render(
  points: Vector[],
  { triangles, values }: Surface,
  scale: ColourScale,
  width: number,
  height: number,
): Bitmap {
  const data = new Uint8Array(4 * width * height);
  const nearest = new Float32Array(width * height).fill(-Infinity);
  for (let k = 0; k < triangles.length; k += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => points[triangles[k + corner]]);
    const [va, vb, vc] = [0, 1, 2].map((corner) => values[triangles[k + corner]]);
    const [u, v] = [b, c].map((point) => point.map((value, axis) => value - a[axis]));
    const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
    const shade = 0.62 + (0.38 * Math.abs(dot(normal, light))) / Math.hypot(...normal);
    const [right, bottom] = [Math.max(a[0], b[0], c[0]), Math.max(a[1], b[1], c[1])];
    for (let y = Math.max(0, Math.ceil(Math.min(a[1], b[1], c[1]))); y <= bottom && y < height; y++) {
      for (let x = Math.max(0, Math.ceil(Math.min(a[0], b[0], c[0]))); x <= right && x < width; x++) {
        const s = ((x - a[0]) * v[1] - (y - a[1]) * v[0]) / normal[2];
        const t = ((y - a[1]) * u[0] - (x - a[0]) * u[1]) / normal[2];
        const [at, nearness] = [y * width + x, a[2] + s * u[2] + t * v[2]];
        if (!(s >= -1e-9 && t >= -1e-9 && s + t <= 1 + 1e-9 && nearness > nearest[at])) continue;
        nearest[at] = nearness;
        const value = va + s * (vb - va) + t * (vc - va);
        const colour = Number.isFinite(value) ? scale.colourOf(value) : [190, 190, 190];
        for (let channel = 0; channel < 3; channel++) data[4 * at + channel] = shade * colour[channel];
        data[4 * at + 3] = 255;
      }
    }
  }
  return { width, height, data };
}

/** One edge of the bounding box for each axis, on the outside of the picture, with its ticks. */
function axisMarks(ranges: readonly Range[], place: (point: Vector) => number[]): Mark[] {
  const [[x0, x1], [y0], [z0]] = ranges;
  const edges = [
    { corner: [x0, y0, z0], out: [-0.6, 0.8], anchor: "end" },
    { corner: [x1, y0, z0], out: [0.8, 0.6], anchor: "start" },
    { corner: [x0, y0, z0], out: [-1, 0], anchor: "end" },
  ] as const;
  return edges.flatMap(({ corner, out, anchor }, axis): Mark[] => {
    const at = (value: number, away = 0): number[] =>
      place(corner.map((own, k) => (k === axis ? value : own)))
        .slice(0, 2)
        .map((pixel, k) => pixel + away * out[k]);
    const [low, high] = ranges[axis];
    const length = Math.hypot(...at(high).map((pixel, k) => pixel - at(low)[k]));
    // The first tick of x would collide with that of z.
    const ticks = linearTicks(ranges[axis], Math.max(1, length / 65)).filter(
      ({ value }) => axis !== 0 || (length * (value - low)) / (high - low) > 20,
    );
    const text = (name: string, [x, y]: number[]): Mark => label(name, x, y + 4 + 4 * out[1], anchor);
    const lines = [[...at(low), ...at(high)], ...ticks.map(({ value }) => [...at(value), ...at(value, 5)])];
    const room = 18 + 7 * Math.max(1, ...ticks.map((tick) => tick.label.length));
    return [
      { kind: "lines", lines, colour: inks.axis, width: 1 },
      ...ticks.map((tick) => text(tick.label, at(tick.value, 8))),
      text("xyz"[axis], at((low + high) / 2, axis === 2 ? room : Math.min(room, 44))),
    ];
  });
}

/** The surface of a solid, coloured by its values, with axes and a colour bar. */
export function surfacePicture(surface: Surface, options: SurfaceOptions = {}): Picture {
  const { title = "", label: name = "", range = rangeOf(surface.values), width = 640 } = options;
  const { vertices } = surface;
  const points = Array.from({ length: vertices.length / 3 }, (_, i) => [0, 1, 2].map((k) => vertices[3 * i + k]));
  const ranges = [0, 1, 2].map((k) => rangeOf(points.map((point) => point[k])));
  const corners = Array.from({ length: 8 }, (_, i) => ranges.map((ends, k) => ends[(i >> k) & 1]));
  const [across, down] = [rightwards, downwards].map((axis) => rangeOf(corners.map((corner) => dot(corner, axis))));
  const scale = colourScale(range);
  const tallest = options.height ? options.height - margins.top - margins.bottom : 0.62 * width;
  const [left, room] = [80, width - 80 - 44 - barWidth(scale, tallest)];
  const zoom = Math.min(room / (across[1] - across[0]), tallest / (down[1] - down[0]));
  const [boxWidth, boxHeight] = [across, down].map(([low, high]) => Math.ceil(zoom * (high - low)));
  const box = { left: left + (room - boxWidth) / 2, top: margins.top, width: boxWidth, height: boxHeight };
  const inBox = (point: Vector): number[] =>
    [dot(point, rightwards) - across[0], dot(point, downwards) - down[0], dot(point, eye) - dot(corners[0], eye)].map(
      (length) => zoom * length,
    );
  const pixels = points.map((point) => inBox(point).map((pixel) => fineness * pixel - 0.5));
  const barHeight = Math.max(140, boxHeight);
  const marks: Mark[] = [
    ...axisMarks(ranges, (point) => [inBox(point)[0] + box.left, inBox(point)[1] + box.top]),
    { kind: "image", bitmap: render(pixels, surface, scale, fineness * boxWidth, fineness * boxHeight), box },
    ...colourBar(scale, name, left + room + 44, margins.top, barHeight),
    titleMark(title, width),
  ];
  const projection = [
    [...rightwards.map((share) => zoom * share), box.left - zoom * across[0]],
    [...downwards.map((share) => zoom * share), box.top - zoom * down[0]],
  ];
  return { width, height: margins.top + barHeight + margins.bottom, title: title || name, marks, projection };
}
