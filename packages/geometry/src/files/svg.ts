import { checkLimit, invalid, type Domain } from "@rbf/core";
import svgpath from "svgpath";
import { checkMagnitude } from "../checks.js";
import {
  distanceBetween,
  ellipseCurve,
  lineArc,
  pointOf,
  regular,
  turnBetween,
  type Arc,
  type Pair,
} from "../plane/arc.js";
import { Border, segmentsOfLoops, type Loop } from "../plane/border.js";
import { checkLoops, oriented } from "../plane/loops.js";
import { Region } from "../plane/region.js";
import type { Shape } from "../shape.js";
import { drawnPaths } from "./svg-markup.js";

function bezierArc(controls: readonly Pair[]): Arc {
  const derived = (points: readonly Pair[]): Pair[] =>
    points
      .slice(1)
      .map(([x, y], i) => [(points.length - 1) * (x - points[i][0]), (points.length - 1) * (y - points[i][1])]);
  const levels = [controls, derived(controls), derived(derived(controls))];
  const at = (s: number, jet: Float64Array): void =>
    levels.forEach((points, level) => {
      for (let axis = 0; axis < 2; axis++) {
        // De Casteljau's scheme.
        const values = points.map((point) => point[axis]);
        for (let n = values.length - 1; n > 0; n--)
          for (let i = 0; i < n; i++) values[i] += s * (values[i + 1] - values[i]);
        jet[2 * level + axis] = values[0];
      }
    });
  return { curve: regular({ samples: 4, at }, 0, 1), from: 0, to: 1, names: [] };
}

/** From the end points of an elliptical arc to its centre, as in the implementation notes of SVG. */
function ellipticalArc(from: Pair, [rx, ry, degrees, isLarge, isPositive, x, y]: number[]): Arc {
  if (rx === 0 || ry === 0) return lineArc(from, [x, y]);
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const [dx, dy] = [(from[0] - x) / 2, (from[1] - y) / 2];
  const half = [(cos * dx + sin * dy) / rx, (cos * dy - sin * dx) / ry];
  const scale = Math.max(1, Math.hypot(...half));
  const [p, q] = half.map((v) => v / scale);
  const gap = 1 / (p * p + q * q) - 1;
  const lift = (isLarge === isPositive ? -1 : 1) * Math.sqrt(gap < 1e-12 ? 0 : gap);
  const [a, b]: Pair[] = [
    [scale * rx * cos, scale * rx * sin],
    [-scale * ry * sin, scale * ry * cos],
  ];
  const centre: Pair = [x + dx + lift * (q * a[0] - p * b[0]), y + dy + lift * (q * a[1] - p * b[1])];
  const [start, end]: Pair[] = [
    [p - lift * q, q + lift * p],
    [-p - lift * q, -q + lift * p],
  ];
  const turn = turnBetween(start, end);
  const sweep = turn > 0 === Boolean(isPositive) ? turn : turn + (isPositive ? 2 : -2) * Math.PI;
  const angle = Math.atan2(start[1], start[0]);
  return { curve: ellipseCurve(centre, a, b), from: angle, to: angle + sweep, names: [] };
}

/** The closed loops of path data. An open one counts if it is filled, for a fill closes it. */
function loopsOf(data: string, transform: string, isFilled: boolean): Loop[] {
  // SVG's y points down. Turning it over keeps the picture upright.
  const path = svgpath(data).abs().unshort().transform(`scale(1 -1) ${transform}`);
  const { err } = path as unknown as { err: string };
  if (err) throw invalid(`A path cannot be read: ${err}.`);
  const drawn: { start: Pair; arcs: Arc[]; isClosed: boolean }[] = [];
  path.abs().iterate(([command, ...rest], _, x, y) => {
    // The library gives the flags of a mirrored arc as text.
    const numbers = (rest as unknown[]).map(Number);
    if (!numbers.every(Number.isFinite)) throw invalid("A path has a coordinate that is no number.");
    for (const value of numbers) checkMagnitude(value);
    if (command === "M") return void drawn.push({ start: [numbers[0], numbers[1]], arcs: [], isClosed: false });
    const last = drawn[drawn.length - 1];
    if (command === "Z" || command === "z") return void (last.isClosed = true);
    const flat =
      command === "H"
        ? [numbers[0], y]
        : command === "V"
          ? [x, numbers[0]]
          : command === "A"
            ? numbers.slice(5)
            : numbers;
    const points: Pair[] = [[x, y], ...flat.flatMap((value, i): Pair[] => (i % 2 === 0 ? [[value, flat[i + 1]]] : []))];
    if (points.every((point) => distanceBetween(point, [x, y]) <= 1e-12 * Math.hypot(x, y))) return;
    last.arcs.push(
      command === "A"
        ? ellipticalArc([x, y], numbers)
        : points.length > 2
          ? bezierArc(points)
          : lineArc(points[0], points[1]),
    );
  });
  return drawn.flatMap(({ start, arcs, isClosed }) => {
    if (arcs.length === 0) return [];
    const end = pointOf(arcs[arcs.length - 1], 1);
    const span = arcs.reduce((most, arc) => Math.max(most, distanceBetween(pointOf(arc, 0.5), start)), 0);
    if (distanceBetween(start, end) <= 2e-6 * span) return [arcs];
    return (isClosed || isFilled) && (arcs.length > 1 || !arcs[0].curve.straight)
      ? [[...arcs, lineArc(end, start)]]
      : [];
  });
}

/** The closed shapes of an SVG drawing, in its user units, with y negated. A loop within a loop is a hole. */
export function readSvg(text: string): Domain {
  const loops: Loop[] = [];
  for (const { data, transform, isFilled } of drawnPaths(text)) {
    for (const loop of loopsOf(data, transform, isFilled)) loops.push(oriented(loop));
    checkLimit("outlines", loops.length, "It");
  }
  if (loops.length === 0)
    throw invalid("It holds no closed path or shape.", { remedy: "Close the outline, which is open or missing." });
  for (const loop of loops) checkLoops([loop]);
  const borders = loops.map((loop) => new Border(segmentsOfLoops([loop])));
  const layers = loops.map((loop, i) => {
    const holds = (outer: Border): boolean =>
      borders[i].segments.every(({ arc, from, to }) => outer.winding(pointOf(arc, (from + to) / 2)) > 0);
    const depth = borders.filter((outer, j) => j !== i && holds(outer)).length;
    return { depth, shape: new Region([loop]).renamed(() => [depth % 2 === 0 ? "outer" : "holes"]) };
  });
  const [first, ...others] = layers.sort((a, b) => a.depth - b.depth);
  return others.reduce(
    (whole: Shape, { depth, shape }) => whole.combine(depth % 2 === 0 ? "union" : "difference", shape) ?? whole,
    first.shape,
  );
}
