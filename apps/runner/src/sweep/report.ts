// The results of a sweep as a table and as charts.
import { arrange, chartPicture, type Picture } from "@rbf/plot";
import { formatNumber, type Cell } from "@rbf/suite/internal";
import type { SweepRun } from "./run.js";

export interface Column {
  readonly name: string;
  readonly cells: readonly Cell[];
}

const cellOf = (value: unknown): Cell =>
  typeof value === "number" || typeof value === "string" ? value : JSON.stringify(value);

/** A column for each name that any run has. */
function columnsOf(runs: readonly SweepRun[], entries: (run: SweepRun) => [string, unknown][]): Column[] {
  const rows = runs.map((run) => new Map(entries(run)));
  const names = new Set(rows.flatMap((row) => [...row.keys()]));
  return Array.from(names, (name) => ({ name, cells: rows.map((row) => cellOf(row.get(name))) }));
}

const varies = ({ cells }: Column): boolean => cells.some((cell) => cell !== cells[0]);

const settingsOf = (runs: readonly SweepRun[]): Column[] => [
  ...columnsOf(runs, ({ set }) => Object.entries(set)),
  ...columnsOf(runs, ({ option = {} }) => Object.entries(option)),
];

function resultsOf({
  totals = {},
  peaks = {},
  eigenvalues = [],
  points = {},
  values = {},
  deviation = {},
  series,
}: SweepRun): [string, unknown][] {
  const place = (i: number): string =>
    Object.values(points)
      .map((column) => column[i])
      .join(" ");
  const spread = (columns: object, label: (name: string, i: number) => string): [string, unknown][] =>
    Object.entries(columns).flatMap(([name, column]: [string, number[]]) =>
      column.map((value, i): [string, unknown] => [label(name, i), value]),
    );
  return [
    ...Object.entries(totals),
    ...Object.entries(peaks).map(([name, { value }]): [string, unknown] => [name, value]),
    ...spread({ eigenvalue: eigenvalues }, (name, i) => `${name} ${i + 1}`),
    ...spread(values, (name, i) => `${name}(${place(i)})`),
    ...spread(deviation, (name, i) => `${name}_deviation(${place(i)})`),
    ...spread(series?.values ?? {}, (name, i) => `${name}(t=${series?.t[i]})`),
  ];
}

const facts = ["method", "nodes", "seconds", "errorEstimate", "error", "condition", "converged", "failure"] as const;

/** One row for each case: what was set, what came out, and how the solve went. */
export function tableOf(runs: readonly SweepRun[]): { settings: Column[]; results: Column[]; facts: Column[] } {
  const all = columnsOf(runs, (run) => facts.map((name) => [name, run[name]]));
  return {
    settings: settingsOf(runs),
    results: columnsOf(runs, resultsOf),
    facts: all.filter(
      ({ name, cells }) => !["error", "condition"].includes(name) || cells.some((cell) => cell !== undefined),
    ),
  };
}

export const rowsOf = (columns: readonly Column[]): Cell[][] => [
  columns.map(({ name }) => name),
  ...columns[0].cells.map((_, row) => columns.map(({ cells }) => cells[row])),
];

export const shown = (cell: Cell): string => (typeof cell === "number" ? formatNumber(cell, 6) : cell) || "-";

const [mostCharts, mostCurves] = [6, 10];

/** Each result against the number that takes the most values, with a curve for each choice of the other settings. */
export function chartOf(runs: readonly SweepRun[], byMethod: boolean): Picture {
  const { settings, results, facts: others } = tableOf(runs);
  const varying = [...settings, ...others.filter(({ name }) => byMethod && name === "method")].filter(varies);
  const [along = { name: "case", cells: runs.map((_, i) => i + 1) }] = varying
    .filter(({ cells }) => cells.every((cell) => typeof cell === "number"))
    .sort((a, b) => new Set(b.cells).size - new Set(a.cells).size);
  const x = along.cells as number[];
  const groups = new Map<string, number[]>();
  runs.forEach((_, row) => {
    const label = varying
      .filter((column) => column !== along)
      .map(({ name, cells }) => `${name} = ${shown(cells[row])}`)
      .join(", ");
    if (!groups.has(label)) groups.set(label, []);
    groups.get(label)?.push(row);
  });
  const isCloud = groups.size > mostCurves || groups.size === runs.length;
  const curves = isCloud ? [["", [...runs.keys()]] as const] : [...groups];
  const isWide = (cells: readonly number[]): boolean =>
    cells.every((value) => !(value <= 0)) &&
    cells.some((value) => value >= 100 * cells.reduce((a, b) => (b < a ? b : a), Infinity));

  const isShapeStudy = along.name === "epsilon" && others.some(({ name }) => name === "condition");
  const evidence = others.filter(({ name }) => (isShapeStudy ? /^(error|condition)/ : /^(error|seconds)/).test(name));
  const drawn = (results.length === 0 || isShapeStudy ? [...evidence, ...results] : results).slice(0, mostCharts);
  return arrange(
    drawn.map(({ name, cells }) => {
      // A result that cannot be trusted leaves a gap.
      const isEvidence = isShapeStudy && evidence.some((column) => column.cells === cells);
      const y = cells.map((cell, row) => (runs[row].converged || isEvidence ? Number(cell) : NaN));
      return chartPicture(
        curves.map(([label, rows]) => {
          const sorted = [...rows].sort((a, b) => x[a] - x[b]);
          return {
            name: label || undefined,
            x: sorted.map((row) => x[row]),
            y: sorted.map((row) => y[row]),
            style: isCloud ? "points" : "both",
          };
        }),
        { title: name, x: { label: along.name, log: isWide(x) }, y: { label: name, log: isEvidence || isWide(y) } },
      );
    }),
  );
}
