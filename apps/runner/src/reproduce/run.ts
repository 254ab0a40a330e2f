import { invalid, suggestName } from "@rbf/core";
import { execute, type ExecutorFlags } from "../jobs/executor.js";
import type { Finished } from "../jobs/pool.js";
import { papers } from "../papers/list.js";
import { progressBar } from "../terminal.js";
import type { Outcome, Paper } from "./paper.js";
import type { PaperResult } from "./report.js";
import { computeRow, judge } from "./verdict.js";

/** Some rows of one case. They run in one worker, so that they can share a solve. */
export interface CaseJob {
  readonly paper: string;
  readonly case: number;
  readonly rows: readonly number[];
}

function paperNamed(name: string): Paper {
  const paper = papers.find((other) => other.name === name);
  if (paper) return paper;
  const names = papers.map((other) => other.name);
  throw invalid(`There is no paper "${name}".`, { remedy: suggestName(name, names) });
}

export function* computeCase(job: CaseJob): Generator<Outcome> {
  const paper = paperNamed(job.paper);
  const entry = paper.table.cases[job.case];
  for (const row of job.rows) yield computeRow(paper, entry, entry.rows[row]);
}

/** The jobs for `paper` or `paper/case`. */
function jobsFor(selector: string, quick: boolean): CaseJob[] {
  const { name, table } = paperNamed(selector.split("/")[0]);
  const ids = table.cases.map(({ id }) => id);
  if (selector !== name && !ids.includes(selector)) {
    throw invalid(`There is no case "${selector}".`, { remedy: suggestName(selector, ids) });
  }
  return table.cases.flatMap((entry, index) => {
    const rows = [...entry.rows.keys()].filter((row) => !quick || entry.rows[row].quick);
    return rows.length > 0 && [name, entry.id].includes(selector) ? { paper: name, case: index, rows } : [];
  });
}

export async function reproduce(
  selectors: readonly string[],
  { quick = false, timeLimit, ...executor }: { quick?: boolean; timeLimit: number } & ExecutorFlags,
): Promise<PaperResult[]> {
  const asked = selectors.flatMap((selector) => jobsFor(selector, quick));
  const jobs = [...new Map(asked.map((job) => [`${job.paper}/${job.case}`, job])).values()];
  const total = jobs.reduce((sum, { rows }) => sum + rows.length, 0);
  const bar = progressBar();
  let done = 0;
  const finished: Finished<Outcome>[] = [];
  await execute(
    {
      duty: "case",
      count: jobs.length,
      jobAt: (index) => ({ job: jobs[index], patience: timeLimit }),
      onStep: (index) => bar.show(++done / total, `${jobs[index].paper}, ${done} of ${total} rows`),
      onResult: (index, result) =>
        (finished[index] = "lost" in result ? { results: [], failure: result.lost } : result),
    },
    executor,
  );
  bar.clear();
  const cases = jobs.map((job, k) => {
    const entry = paperNamed(job.paper).table.cases[job.case];
    const { results, failure = "" } = finished[k];
    return {
      job,
      entry,
      rows: job.rows.map((row, i) => judge(entry, entry.rows[row], results[i] ?? { notRun: failure })),
    };
  });
  return [...new Set(jobs.map(({ paper }) => paper))].map((name) => ({
    paper: paperNamed(name),
    cases: cases.filter(({ job }) => job.paper === name),
  }));
}
