// A fit through a table, with the error of predicting each site from the others.
import { invalid, isRbfError, type Warning } from "@rbf/core";
import { rangeOf } from "@rbf/plot";
import { readTable, type Table } from "@rbf/suite";
import {
  checkMap,
  chooseColumns,
  formatNumber,
  formatOptions,
  formatSeconds,
  gridOver,
  Maps,
  modelFormats,
  modelOf,
  modelWriter,
  numericColumns,
  reportOf,
  resultsOf,
  warningText,
  type Model,
} from "@rbf/suite/internal";
import { limits, useTheCommand } from "../limits.js";
import type { Contents, Fact, Panel, View } from "../protocol.js";
import { pointInView, valueAtShare } from "../view.js";
import { fileOf, lookAt, newSerial, present, type Exhibit } from "./exhibit.js";
import type { Task } from "./job.js";

type Check = ReturnType<Model["fit"]["crossValidation"]>;

const savedModel = ".model";
/** More dots than this would hide the field, and keep the page busy. */
const mostDots = 5000;

function thinned<T>(entries: readonly T[]): T[] {
  // By the golden ratio, so that rows of a regular grid leave no pattern.
  return entries.filter((_, i) => (i * 0.6180339887) % 1 < mostDots / entries.length);
}

/** The columns that the command would take, or else the first few that hold numbers. */
function usualColumns(table: Table, numeric: readonly string[]): { coords: string[]; values: string[] } {
  try {
    const { coords, values } = chooseColumns(table, {}, []);
    return { coords, values: values.slice(0, 1) };
  } catch (error) {
    if (!isRbfError(error)) throw error;
    const count = Math.min(2, numeric.length - 1);
    return { coords: numeric.slice(0, count), values: numeric.slice(count, count + 1) };
  }
}

function checkPanel(name: string, measured: Float64Array, { rows, residuals }: Check): Panel {
  const picked = thinned(Array.from(rows, (row, i) => [measured[row], residuals[i]]));
  const [x, y] = [0, 1].map((k) => picked.map((pair) => pair[k]));
  const ends = rangeOf(x);
  return {
    kind: "chart",
    curves: [
      { x: ends, y: [0, 0], index: 7 },
      { x, y, style: "points", index: 0 },
    ],
    options: {
      title: "Each site, predicted from the others",
      x: { label: `${name}, measured` },
      y: { label: "measured − predicted" },
    },
  };
}

function fitPanel({ fit, coords }: Model, table: Table, contents: Contents, view: View, count: number): Panel {
  const { from, to } = fit.bounds;
  const label = view.quantity;
  if (fit.dimension === 1) {
    const { points, values } = fit.grid([1201]);
    const [x, y] = [coords[0], label].map((name) => thinned([...table.numbers(name, { gaps: true })]));
    const curves = [{ x: points, y: values[0] }];
    const options = { title: label, x: { label: coords[0] }, y: { label } };
    return { kind: "chart", curves, nodes: { x, y, style: "points", index: 1 }, options, pointsAt: [0] };
  }
  const { isSolid } = contents;
  const plane = isSolid ? [0, 1, 2].filter((k) => k !== view.axis) : [0, 1];
  const level = pointInView(contents, view, [])[view.axis];
  const grid = gridOver(
    plane.map((k) => from[k]),
    plane.map((k) => to[k]),
    count,
  );
  const [low, high] = [grid.from, grid.to].map((corner) => (isSolid ? corner.toSpliced(view.axis, 0, level) : corner));
  const counts = isSolid ? [grid.columns, grid.rows].toSpliced(view.axis, 0, 1) : [grid.columns, grid.rows];
  const { values, outside } = fit.grid(counts, { from: low, to: high });
  const sites = isSolid ? new Float64Array(0) : fit.sites();
  const spans = plane.map((k) => to[k] - from[k]);
  return {
    kind: "field",
    // Far from the data the fit is a guess, which would also take over the colour bar.
    grid: { ...grid, values: values[0].map((value, i) => (outside[i] ? NaN : value)) },
    options: {
      title: isSolid ? `${label} at ${coords[view.axis]} = ${formatNumber(level)}` : label,
      label,
      axes: plane.map((k) => coords[k]),
      stretch: Math.max(...spans) > 5 * Math.min(...spans),
    },
    nodes: thinned(Array.from({ length: sites.length / 2 }, (_, i) => [sites[2 * i], sites[2 * i + 1]])).flat(),
    pointsAt: plane,
  };
}

function modelExhibit(model: Model, table: Table, check: Check, warnings: readonly string[]): Exhibit {
  const { fit, coords, columns } = model;
  const [[name]] = columns;
  const isWritable = (format: string): boolean => fit.dimension === 2 || ![".asc", ".geojson"].includes(format);
  const coordinates = coords.map((own, k) => ({ name: own, from: fit.bounds.from[k], to: fit.bounds.to[k] }));
  const contents: Contents = {
    serial: newSerial(),
    coordinates,
    point: coordinates.map((span) => valueAtShare(span, 0.5, 2)),
    quantities: [name],
    modes: [],
    isSolid: fit.dimension === 3,
    hasNodes: fit.dimension < 3,
    formats: [...modelFormats.filter(isWritable), savedModel],
    usual: { quantity: name, mode: 0, time: 1, axis: 2, level: 0.5 },
  };
  return {
    contents,
    *panels(view, count) {
      yield;
      return [
        fitPanel(model, table, contents, view, count),
        checkPanel(name, table.numbers(name, { gaps: true }), check),
      ];
    },
    valuesAt(_, point) {
      const { values, outside } = fit.evaluate([point]);
      return [[outside[0] ? `${name} (far from the data)` : name, values[0][0]]];
    },
    async file(path) {
      if (path.endsWith(savedModel)) return fileOf(path, fit.save({ coords }));
      const choices = { grid: [[1000], [200], [40]][fit.dimension - 1] };
      checkMap(path, model, choices);
      const results = resultsOf(model, choices, undefined);
      const report = (): object =>
        reportOf(model, results, [check], [...warnings, ...results.warnings.map(warningText)]);
      return fileOf(path, modelWriter(model, results, new Maps(model, choices), report)(path));
    },
  };
}

/** The command's remedies name its options, and the page has a control for each of these. */
const withoutOptions = (warning: Warning): string =>
  warning.remedy?.includes("--") ? warning.message : warningText(warning);

export const fit: Task<"fit"> = function* ({ table: { name, content }, choices, view }, job) {
  lookAt(view);
  job.allow(limits.solvingSeconds, `The fit did not end within ${limits.solvingSeconds} s. ${useTheCommand}`);
  const table = readTable(content, name);
  const numeric = numericColumns(table);
  if (numeric.length < 2) throw invalid(`${name}: A fit needs two columns of numbers, and there is ${numeric.length}.`);
  const usual = usualColumns(table, numeric);
  const { coords = usual.coords.slice(0, 3), values = usual.values } = choices;
  const shown = numeric.slice(0, 20);
  const cells = shown.map((column) => table.texts(column));
  const head = [shown, ...table.lines.slice(0, 12).map((_, row) => cells.map((column) => column[row]))];
  yield { columns: { numeric, rows: table.lines.length, head, coords, values } };

  const repeated = [...coords, ...values].find((column, i, all) => all.indexOf(column) < i);
  if (repeated !== undefined) throw invalid(`The column "${repeated}" is chosen twice.`, { remedy: "Choose another." });
  const started = performance.now();
  const model = modelOf(content, name, { ...choices, coords, values, memoryLimit: limits.gigabytes });
  const check = model.fit.crossValidation();
  const { from, to } = model.fit.bounds;
  const flat = coords.find((_, k) => from[k] === to[k]);
  if (flat !== undefined) throw invalid(`Every site has the same ${flat}.`, { remedy: "Leave that coordinate out." });

  const { sites, kernel, ...options } = model.fit.settings[0];
  const facts: Fact[] = [
    ["kernel", kernel],
    ["cross-validation error", formatNumber(check.rms, 3) || "unknown"],
    ["largest", formatNumber(check.max, 3) || "unknown"],
    ["sites", String(sites)],
    ["time", formatSeconds((performance.now() - started) / 1000)],
  ];
  const note = `${formatOptions(options)}. The error is the root mean square, in the unit of ${values[0]}, of leaving out each of ${check.rows.length} sites in turn.`;
  const warnings = [...new Set([...model.warnings, ...check.warnings].map(withoutOptions))];
  yield { answer: yield* present(modelExhibit(model, table, check, warnings), { facts, note, warnings }) };
};
