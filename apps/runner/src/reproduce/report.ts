import { csvOfRows, formatNumber, formatOptions, htmlPage, htmlTable, tagged, type Content } from "@rbf/suite/internal";
import { aligned } from "../terminal.js";
import type { Paper, PublishedCase } from "./paper.js";
import { tally, verdicts, type Reproduced, type Verdict } from "./verdict.js";

export interface PaperResult {
  readonly paper: Paper;
  readonly cases: readonly { readonly entry: PublishedCase; readonly rows: readonly Reproduced[] }[];
}

export const rowsIn = ({ cases }: PaperResult): Reproduced[] => cases.flatMap(({ rows }) => rows);

const kinds = Object.keys(verdicts) as Verdict[];
const header = ["parameters", "published", "checked", "computed", "verdict"];

/** A case's rows as text, with each distinct reason once, as a numbered note. */
function annotated(rows: readonly Reproduced[]): { cells: string[][]; notes: string[] } {
  const reasons = [...new Set(rows.flatMap(({ reason }) => reason ?? []))];
  return {
    cells: rows.map(({ params, published, checked, computed, verdict, reason }) => [
      formatOptions(params),
      ...[published, checked, computed].map((value) => formatNumber(value, 5) || "-"),
      reason ? `${verdict} [${reasons.indexOf(reason) + 1}]` : verdict,
    ]),
    notes: reasons.map((reason, i) => `[${i + 1}] ${reason}`),
  };
}

function summaryRow(result: PaperResult): string[] {
  const { counts, reached, targets } = tally(rowsIn(result));
  return [result.paper.name, `${reached} of ${targets}`, ...kinds.map((kind) => String(counts[kind]))];
}

const summaryHeader = ["paper", "targets reached", ...kinds];

export function reproductionText(results: readonly PaperResult[]): string {
  const papers = results.flatMap(({ paper, cases }) => [
    paper.table.source,
    ...cases.map(({ entry, rows }) => {
      const { cells, notes } = annotated(rows);
      const lines = [aligned([header, ...cells], "  "), ...notes.map((note) => `  ${note}`)];
      return [`${entry.id} (${entry.where}): ${entry.metric}`, ...lines].join("\n");
    }),
  ]);
  return [...papers, aligned([summaryHeader, ...results.map(summaryRow)])].join("\n\n");
}

/** The rows of a paper that fall short or are disputed, counted by case and reason. */
function shortfalls({ cases }: PaperResult): string[] {
  const groups = new Map<string, { count: number; places: Set<string> }>();
  for (const { entry, rows } of cases) {
    for (const { verdict, reason, published, computed, params } of rows) {
      if (verdict !== "differs" && verdict !== "disputed") continue;
      const miss = `With ${formatOptions(params)} we get ${formatNumber(computed, 3) || "nothing"}, against ${published}.`;
      // A disputed row's own reason may go on to say why we could not compute it.
      const dispute =
        entry.rows.find((row) => formatOptions(row.params) === formatOptions(params))?.reason ?? entry.reason;
      const key = verdict === "differs" ? `missed: ${miss} ${reason ?? ""}` : `disputed: ${dispute}`;
      const { count = 0, places = new Set<string>() } = groups.get(key) ?? {};
      groups.set(key, { count: count + 1, places: places.add(entry.where) });
    }
  }
  return [...groups].map(
    ([key, { count, places }]) => `- ${[...places].join("; ")}. ${count} row${count > 1 ? "s" : ""} ${key.trim()}`,
  );
}

/** The counts, and what is missed or disputed, without the rows that are reached. */
export function reproductionMarkdown(results: readonly PaperResult[]): string {
  const table = [summaryHeader, summaryHeader.map(() => "---"), ...results.map(summaryRow)];
  const blocks = [
    "# The papers",
    "`rbf reproduce` recomputes each paper's tables, and `--out FILE.md` writes this page. The targets are the rows that an independent implementation reached too.",
    kinds.map((kind) => `- \`${kind}\`: ${verdicts[kind]}.`).join("\n"),
    table.map((cells) => `| ${cells.join(" | ")} |`).join("\n"),
    ...results.flatMap((result) => [
      `## \`${result.paper.name}\``,
      result.paper.table.source,
      shortfalls(result).join("\n"),
    ]),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

export function reproductionCsv(results: readonly PaperResult[]): string {
  const rows = results
    .flatMap(rowsIn)
    .map((row) => [
      ...[row.case, formatOptions(row.params), row.published, row.checked ?? NaN, row.computed ?? NaN],
      ...[row.verdict, row.reason],
    ]);
  return csvOfRows([["case", "params", "published", "checked", "computed", "verdict", "reason"], ...rows]);
}

function caseSection({ entry, rows }: PaperResult["cases"][number]): Content {
  const { cells, notes } = annotated(rows);
  const styles = { match: "good", bound: "good", differs: "bad", disputed: "quiet", unchecked: "quiet" };
  const styled = cells.map((row, i) => [
    ...row.slice(0, -1),
    tagged`<span class="${styles[rows[i].verdict]}">${row.at(-1)}</span>`,
  ]);
  return [
    tagged`<h3>${entry.where}: ${entry.metric} <span class="quiet">(${entry.id})</span></h3>`,
    entry.note && tagged`<p>${entry.note}</p>`,
    htmlTable(header, styled),
    notes.map((note) => tagged`<p class="quiet">${note}</p>`),
  ];
}

export function reproductionHtml(results: readonly PaperResult[]): string {
  const summary = results.map(summaryRow).map(([name, ...rest]) => [tagged`<a href="#${name}">${name}</a>`, ...rest]);
  return htmlPage("The papers' tables, recomputed", [
    htmlTable(summaryHeader, summary),
    tagged`<p>The checked values are those of an independent implementation in double precision.</p>`,
    tagged`<ul>${kinds.map((kind) => tagged`<li><b>${kind}</b>: ${verdicts[kind]}</li>`)}</ul>`,
    results.map(({ paper, cases }) => [
      tagged`<h2 id="${paper.name}">${paper.name}</h2><p>${paper.table.source}</p>`,
      cases.map(caseSection),
    ]),
  ]);
}
