// The benchmark as a table, as CSV, as JSON and as a page.
import { toSvg, workPrecisionPicture } from "@rbf/plot";
import { csvOfRows } from "../results/csv.js";
import { formatError, formatNumber, formatOptions, formatSeconds } from "../results/format.js";
import { htmlPage, htmlTable, tagged, type Content } from "../results/html.js";
import { fastestAt, type Comparison } from "./compare.js";

export interface Skipped {
  readonly method: string;
  readonly reason: string;
  /** False where the method refused the problem, and true where it took it and then failed or overran. */
  readonly applies: boolean;
}

export interface Benchmarked extends Comparison {
  readonly problem: string;
  readonly title?: string;
  /** The seconds that each method was given. */
  readonly budget: number;
  readonly skipped: readonly Skipped[];
  /** The solution, as SVG. */
  readonly portrait?: string;
}

const accuracies = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10];
const methodsIn = ({ runs }: Comparison): string[] => [...new Set(runs.map(({ method }) => method))];

export function benchJson(results: readonly Benchmarked[]): {
  runs: object[];
  skipped: object[];
  references: object[];
} {
  return {
    runs: results.flatMap(({ problem, runs }) => runs.map((run) => ({ problem, ...run }))),
    skipped: results.flatMap(({ problem, skipped }) => skipped.map((entry) => ({ problem, ...entry }))),
    references: results.flatMap(({ problem, reference }) => (reference ? { problem, ...reference } : [])),
  };
}

export function benchCsv(results: readonly Benchmarked[]): string {
  const numbers = [
    "nodes",
    "spacing",
    "seconds",
    "error",
    "errorMax",
    "order",
    "condition",
    "errorEstimate",
    "tol",
  ] as const;
  const rows = results.flatMap(({ problem, runs, skipped }) => [
    ...runs.map((run) => [problem, run.method, formatOptions(run.options), ...numbers.map((key) => run[key]), ""]),
    ...skipped.map(({ method, reason }) => [problem, method, "", ...numbers.map(() => ""), reason]),
  ]);
  return csvOfRows([["problem", "method", "options", ...numbers, "reason"], ...rows]);
}

export function referenceNote({ reference }: Comparison): string | undefined {
  if (!reference) return undefined;
  const { method, nodes, errorEstimate } = reference;
  return `No exact solution: errors are measured against ${method} with ${nodes} nodes, and none is given below its estimate, ${formatError(errorEstimate)}.`;
}

/** A header, and for each method its time to each accuracy and the best that it reached. A star marks the fastest. */
export function timesTable(result: Benchmarked): string[][] {
  const rows = methodsIn(result).map((method) => {
    const runs = result.runs.filter((run) => run.method === method);
    const [best] = [...runs].sort((a, b) => (a.error ?? a.errorEstimate) - (b.error ?? b.errorEstimate));
    const times = accuracies.map((accuracy) => {
      const run = fastestAt(runs, accuracy);
      return run ? `${formatSeconds(run.seconds)}${run === fastestAt(result.runs, accuracy) ? " *" : ""}` : "-";
    });
    return [method, ...times, formatError(best.error) || "unknown", String(best.nodes)];
  });
  return [
    ["method", ...accuracies.map((accuracy) => `to ${accuracy.toExponential()}`), "least error", "nodes"],
    ...rows,
  ];
}

/** A header, and every run. */
export function runsTable({ runs }: Benchmarked): string[][] {
  const rows = runs.map((run) => [
    ...[run.method, String(run.nodes), formatSeconds(run.seconds)],
    ...[run.error, run.errorMax, run.errorEstimate].map(formatError),
    ...[formatNumber(run.order, 3), formatError(run.condition), formatOptions(run.options)],
  ]);
  return [["method", "nodes", "time", "error", "largest", "estimate", "order", "condition", "options"], ...rows];
}

function charts(result: Benchmarked): Content {
  if (result.runs.every(({ error }) => error === undefined)) return false;
  return (["seconds", "nodes"] as const).map((work) => {
    const efforts = methodsIn(result).map((name) => {
      const runs = result.runs.filter(({ method }) => method === name);
      return { name, work: runs.map((run) => run[work]), errors: runs.map(({ error = NaN }) => error) };
    });
    const title = `Error against ${work === "seconds" ? "time" : work}`;
    return { markup: toSvg(workPrecisionPicture(efforts, { work, title, width: 460 })) };
  });
}

function section(result: Benchmarked, index: number): Content {
  const { problem, title, portrait, skipped, budget, runs } = result;
  const table = ([header, ...rows]: string[][]): Content => runs.length > 0 && htmlTable(header, rows);
  const refusals = skipped.filter(({ applies }) => !applies).map(({ method, reason }) => [method, reason]);
  return tagged`<h2 id="problem${index}">${problem}${title && `: ${title}`}</h2>
<div class="figures thirds">${portrait && { markup: portrait }}${charts(result)}</div>
<p class="quiet">Each method had ${formatSeconds(budget)}. ${runs.length > 0 && (referenceNote(result) ?? "Errors are measured against the exact solution.")}</p>
${table(timesTable(result))}
${skipped.map(({ method, reason, applies }) => applies && tagged`<p><span class="bad">${method} stopped.</span> ${reason}</p>`)}
${runs.length > 0 && tagged`<details><summary>Every run</summary>${table(runsTable(result))}</details>`}
${refusals.length > 0 && tagged`<details><summary>Methods that do not apply (${refusals.length})</summary>${htmlTable([], refusals)}</details>`}\n`;
}

/** `setting` says what the benchmark ran on. */
export function benchPage(results: readonly Benchmarked[], setting: string): string {
  const winners = results.map(({ problem, runs }, i) => [
    tagged`<a href="#problem${i}">${problem}</a>`,
    ...accuracies.map((accuracy) => {
      const run = fastestAt(runs, accuracy);
      return run ? tagged`${run.method} <span class="quiet">${formatSeconds(run.seconds)}</span>` : "-";
    }),
  ]);
  return htmlPage("Meshless methods compared", [
    tagged`<p>Each point is timed from the start of its solve, with every coarser refinement. The error is the root mean square, relative
to the solution's spread. A star marks the fastest method, and a dash an accuracy not reached in the time given.</p>
<p class="quiet">${setting}</p><h3>The fastest method at each accuracy</h3>`,
    htmlTable(["problem", ...accuracies.map((accuracy) => accuracy.toExponential())], winners),
    results.map(section),
  ]);
}
