// The pictures of a solution on a line, in a plane and through a solid.
import { spacingFor, type Domain, type FieldView, type Solution } from "@rbf/core";
import { gridPoints, rangeOf, type Range } from "@rbf/plot";
import {
  atTimes,
  contoursFor,
  evenly,
  formatNumber,
  planeOf,
  skinOf,
  sliceOf,
  spreadPoints,
  widestCut,
  type Section,
  type Skin,
} from "@rbf/suite/internal";
import type { Contents, Panel, View } from "../protocol.js";
import { pointInView } from "../view.js";
import type { Steps } from "./job.js";
import { partsOf } from "./parts.js";

export interface Quantity {
  readonly source: FieldView;
  readonly formula: string;
  readonly label: string;
  /** Its standard deviation, which a curve shows as a band. */
  readonly spread?: FieldView;
}

/** The points evaluated between two chances to be interrupted. */
const batch = 2000;

function* valuesAt({ source, formula }: Quantity, rows: Float64Array, width: number): Steps<Float64Array> {
  const values = new Float64Array(rows.length / width);
  for (let first = 0; first < values.length; first += batch) {
    if (first > 0) yield;
    values.set(source.evaluate(formula, rows.subarray(first * width, (first + batch) * width)), first);
  }
  return values;
}

/** None, for a method that has no nodes to show. */
export function nodesOf({ field, problem }: Solution): Float64Array {
  if (!problem.domain) return new Float64Array(0);
  return field.nodes ?? Float64Array.from((field.materials ?? []).flatMap((own) => [...(own.field.nodes ?? [])]));
}

const skins = new WeakMap<Domain, Skin>();

function knownSkin(domain: Domain): Skin {
  const skin = skins.get(domain) ?? skinOf(domain, domain.size / 25);
  skins.set(domain, skin);
  return skin;
}

export function usualCut(domain: Domain | undefined): Pick<View, "axis" | "level"> {
  return { axis: domain?.dimension === 3 ? widestCut(domain, knownSkin(domain)).axis : 0, level: 0.5 };
}

/** About `count` of some points, evenly picked. */
function someOf(points: Float64Array, dimension: number, count: number): Float64Array {
  const stride = Math.ceil(points.length / dimension / count);
  return points.filter((_, i) => Math.floor(i / dimension) % stride === 0);
}

/** Gives the panels for each view of one solution, and keeps what its views share. */
export function fieldPanels(
  solution: Solution,
  domain: Domain,
  contents: Contents,
): (quantity: Quantity, view: View, count: number) => Steps<Panel[]> {
  const { problem } = solution;
  const { dimension, bounds } = domain;
  const { time } = problem;
  const width = problem.coordinates.length;
  const nodes = nodesOf(solution);
  const kept = new Map<string, Float64Array>();
  function* remembered(key: string, work: () => Steps<Float64Array>): Steps<Float64Array> {
    const values = kept.get(key) ?? (yield* work());
    if (kept.size > 100) kept.clear();
    kept.set(key, values);
    return values;
  }

  return function* (quantity, view, count) {
    const { label } = quantity;
    const place = pointInView(contents, view, []);
    const t = time && place[dimension];
    const key = `${label} ${view.mode}`;
    const now = (points: Float64Array, of = quantity): Steps<Float64Array> =>
      valuesAt(of, atTimes(points, dimension, t === undefined ? undefined : [t]), width);
    const title = [
      contents.modes.length > 0 ? `${label} in mode ${contents.modes[view.mode]}` : label,
      t !== undefined && `at t = ${formatNumber(t)}`,
    ]
      .filter(Boolean)
      .join(" ");

    if (dimension === 1) {
      const x = evenly(bounds.from[0], bounds.to[0], count > 1e4 ? 1201 : 301);
      const y = yield* now(x);
      const band = quantity.spread && (yield* now(x, { ...quantity, source: quantity.spread }));
      const inside = nodes.filter((node) => domain.contains([node]));
      const marked = { x: inside, y: yield* now(inside), style: "points", index: 1 } as const;
      const profile = (range?: Range): Panel => ({
        kind: "chart",
        curves: [{ x, y, band }],
        nodes: marked,
        options: {
          title: band ? `${title}, and one deviation each way` : title,
          x: { label: "x" },
          y: { label, range },
        },
        pointsAt: [0],
      });
      if (!time) return [profile()];
      const side = Math.ceil(Math.sqrt(count));
      const grid = { from: [bounds.from[0], time[0]], to: [bounds.to[0], time[1]], columns: side, rows: side };
      const values = yield* remembered(`${key} ${count}`, () => valuesAt(quantity, gridPoints(grid), width));
      const options = { title: `${label} over x and t`, label, axes: ["x", "t"], stretch: true };
      return [
        profile(band ? undefined : rangeOf(values, y)),
        { kind: "field", grid: { ...grid, values }, options, pointsAt: [0, 1] },
      ];
    }

    // A colour bar that stands still while the time or the slice moves needs a look at all of them.
    const glimpse = yield* remembered(key, function* () {
      if (!time && dimension === 2) return new Float64Array(0);
      const rim = dimension === 2 ? planeOf(domain, 4).points : knownSkin(domain).vertices;
      const points = Float64Array.of(...someOf(spreadPoints(domain), dimension, 300), ...someOf(rim, dimension, 150));
      return yield* valuesAt(quantity, atTimes(points, dimension, time && evenly(time[0], time[1], 9)), width);
    });
    const sectionPanel = (section: Section, values: Float64Array, range: Range, heading: string): Panel => {
      const { grid, plane, outline } = section;
      const isShown = (node: Float64Array): boolean =>
        plane.every(
          (k) => Math.abs(2 * node[k] - bounds.from[k] - bounds.to[k]) <= 1.04 * (bounds.to[k] - bounds.from[k]),
        ) &&
        (dimension === 2 ||
          Math.abs(node[view.axis] - place[view.axis]) < spacingFor(domain, nodes.length / dimension) / 2);
      const shown = Array.from({ length: nodes.length / dimension }, (_, i) =>
        nodes.subarray(i * dimension, (i + 1) * dimension),
      ).filter(isShown);
      const contours = contoursFor(problem, label, range);
      return {
        kind: "field",
        grid: { ...grid, values: values.slice(0, grid.columns * grid.rows) },
        options: { title: heading, label, range, outline, contours, axes: plane.map((k) => "xyz"[k]) },
        nodes: Float64Array.from(shown.flatMap((node) => plane.map((k) => node[k]))),
        parts: partsOf(domain, section, place[view.axis]),
        pointsAt: plane,
      };
    };

    if (dimension === 2) {
      const section = planeOf(domain, count);
      const values = yield* now(section.points);
      return [sectionPanel(section, values, rangeOf(values, glimpse), title)];
    }

    const skin = knownSkin(domain);
    const cut = { axis: view.axis, level: place[view.axis] };
    const section = sliceOf(domain, skin, cut, count / 3);
    const onSkin = yield* remembered(`${key} at ${t}`, () => now(skin.vertices));
    const values = yield* now(section.points);
    const range = rangeOf(values, onSkin, glimpse);
    const trace = section.outline.map((line) =>
      [0, 2].flatMap((end) => [line[end], line[end + 1]].toSpliced(cut.axis, 0, cut.level)),
    );
    return [
      { kind: "solid", surface: { ...skin, values: onSkin }, options: { title, label, range }, trace },
      sectionPanel(section, values, range, `${label} in the plane ${"xyz"[cut.axis]} = ${formatNumber(cut.level, 10)}`),
    ];
  };
}
