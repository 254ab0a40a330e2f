import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { papers } from "../src/papers/list.js";
import type { Outcome, PublishedRow } from "../src/reproduce/paper.js";
import { judge, tally } from "../src/reproduce/verdict.js";
import { folderWith, rbf } from "./rbf.js";

const entry = { id: "a/b", where: "Table 1", metric: "error", quantity: "error", reason: "A misprint.", rows: [] };
const judged = (row: Partial<PublishedRow>, outcome: Outcome): ReturnType<typeof judge> =>
  judge(entry, { params: {}, published: 1, checked: 1, status: "match", ...row }, outcome);

test.each([
  [{}, 1.04, "match"],
  [{}, 1.06, "differs"],
  [{}, 0.5, "differs"],
  [{}, NaN, "differs"],
  [{}, { notRun: "Too large." }, "differs"],
  [{ sensitive: true }, 2.9, "bound"],
  [{ status: "bound", checked: 2 }, 5.9, "bound"],
  [{ status: "bound", checked: 2 }, 6.1, "differs"],
  [{ status: "bound", checked: 2 }, 1e-9, "bound"],
  [{ status: "bound", checked: 2, quantity: "value" }, 2.2, "bound"],
  [{ status: "bound", checked: 2, quantity: "value" }, 1.5, "differs"],
  [{ status: "disputed" }, 1, "disputed"],
  [{ status: "unchecked", checked: null }, 7, "unchecked"],
])("a row with %j and the outcome %j is judged %s", (row, outcome, verdict) => {
  expect(judged(row, outcome).verdict).toBe(verdict);
});

test("a paper needs nine in ten of its targets, and a dispute is none", () => {
  const rows = [...Array(8).fill(judged({}, 1)), judged({}, 9), judged({ status: "disputed" }, 9)];
  expect(rows[9].reason).toBe("A misprint.");
  expect(tally(rows)).toMatchObject({ targets: 9, reached: 8, reproduced: false });
  expect(tally([...rows, judged({}, 1)]).reproduced).toBe(true);
});

test("the command lists the papers, and recomputes one in its workers", () => {
  const folder = folderWith();
  const name = "rbf-runge-kutta";
  expect(JSON.parse(rbf(folder, "reproduce", "--json").stdout).papers).toHaveLength(papers.length);
  const run = rbf(folder, "reproduce", name, "--quick", "--json", "--out", "a.html");
  expect(run.status, run.stderr).toBe(0);
  const quick = papers
    .find((paper) => paper.name === name)
    ?.table.cases.flatMap(({ rows }) => rows.filter((row) => row.quick));
  expect(JSON.parse(run.stdout).rows).toMatchObject(
    quick?.map(({ params, published }) => ({ params, published, computed: expect.any(Number) })) ?? [],
  );
  expect(readFileSync(join(folder, "a.html"), "utf8")).toContain('<span class="good">match</span>');
});

test("the Markdown page counts the rows, and gives the reason for each dispute", () => {
  const folder = folderWith();
  const { papers, rows } = JSON.parse(rbf(folder, "reproduce", "rbf-runge-kutta", "--out", "page.md", "--json").stdout);
  const page = readFileSync(join(folder, "page.md"), "utf8");
  expect(page).toContain(`| rbf-runge-kutta | ${papers[0].reached} of ${papers[0].targets} |`);
  const disputed = rows.filter(({ verdict }: { verdict: string }) => verdict === "disputed");
  expect(disputed.length).toBeGreaterThan(0);
  for (const { reason } of disputed) expect(page).toContain(`disputed: ${reason}`);
});
