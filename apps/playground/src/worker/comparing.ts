// The benchmark, one method at a time. The page keeps the standings, for a method that overruns costs its worker.
import type { Problem } from "@rbf/core";
import {
  benchCsv,
  benchJson,
  benchLatex,
  benchMarkdown,
  benchPage,
  climb,
  compare,
  type Benchmarked,
  type Rung,
} from "@rbf/suite";
import { extensionOf, firstRungGrace, referenceNote, timesTable, type Chart } from "@rbf/suite/internal";
import type { Standings } from "../protocol.js";
import { fileOf } from "./exhibit.js";
import { guardedMethod } from "./guard.js";
import type { Task } from "./job.js";
import { open } from "./reading.js";

function resultOf(problem: Problem, { climbs, stopped, budget }: Standings): Benchmarked {
  return { problem: "problem", title: problem.title, budget, skipped: stopped, ...compare(problem, climbs) };
}

/** An error of zero is drawn at round-off. */
function chartOf({ runs }: Benchmarked): Chart {
  const curves = [...new Set(runs.map(({ method }) => method))].map((name) => {
    const own = runs.filter(({ method }) => method === name);
    const y = own.map(({ error = NaN }) => Math.max(error, 1e-16));
    return { name, x: own.map(({ seconds }) => seconds), y, style: "both" as const };
  });
  const options = { title: "Error against time", x: { label: "seconds", log: true }, y: { label: "error", log: true } };
  return { curves, options };
}

export const climbOne: Task<"climb"> = function* ({ parcel, method, standings }, job) {
  const { problem, placing } = open(parcel, job);
  const { budget } = standings;
  // A method that polls its time limit ends well within this.
  const patience = (firstRungGrace + 1) * budget + 5;
  job.allow(patience, `It was ended after ${patience} s.`);
  const ladder = climb(
    problem,
    placing(() => guardedMethod(problem, method)),
    { budget, signal: job.signal },
  );
  const rungs: Rung[] = [];
  for (const { run, imprint } of ladder) {
    rungs.push({ run, imprint });
    const climbed = { method, rungs };
    const result = resultOf(problem, { ...standings, climbs: [...standings.climbs, climbed] });
    const note = problem.exact.length > 0 && !result.reference ? "Errors are measured against the exact solution." : "";
    yield { climbed, chart: chartOf(result), table: timesTable(result), note: referenceNote(result) ?? note };
  }
};

/** What `rbf bench --out` writes. */
export const writeComparison: Task<"writeComparison"> = ({ parcel, standings, name }, job) => {
  const results = [resultOf(open(parcel, job).problem, standings)];
  const writers: Record<string, () => string> = {
    ".csv": () => benchCsv(results),
    ".json": () => `${JSON.stringify(benchJson(results))}\n`,
    ".html": () => benchPage(results, `One thread of ${navigator.userAgent}`),
    ".md": () => benchMarkdown(results),
    ".tex": () => benchLatex(results),
  };
  return [fileOf(name, writers[extensionOf(name)]())];
};
