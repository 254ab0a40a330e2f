import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { papers } from "../src/papers/list.js";
import { caseName, computeRow, judge } from "../src/reproduce/verdict.js";

test("every published table belongs to a paper in the list", () => {
  const tables = readdirSync(new URL("../../../test-fixtures/published", import.meta.url));
  expect(tables.filter((name) => name.endsWith(".json")).sort()).toEqual(
    papers.map(({ name }) => `${name}.json`).sort(),
  );
});

for (const paper of papers) {
  describe(paper.name, () => {
    const rows = paper.table.cases.flatMap((entry) => entry.rows.map((row) => ({ entry, row })));
    const quick = rows.filter(({ row }) => row.quick);

    test("has a set-up for each case, a reason for each dispute and some quick rows", () => {
      expect(Object.keys(paper.cases).sort()).toEqual(paper.table.cases.map(caseName).sort());
      expect(quick.length).toBeGreaterThan(0);
      for (const { entry, row } of rows) {
        expect(["match", "bound", "disputed", "unchecked"]).toContain(row.status);
        expect(["error", "value"]).toContain(row.quantity ?? entry.quantity);
        if (row.status === "disputed") expect(row.reason ?? entry.reason, entry.id).toBeTruthy();
      }
    });

    for (const { entry, row } of quick) {
      test(`${caseName(entry)} ${JSON.stringify(row.params)}`, () => {
        const result = judge(entry, row, computeRow(paper, entry, row));
        if (row.status === "match" || row.status === "bound") {
          expect(["match", "bound"], JSON.stringify(result)).toContain(result.verdict);
        } else {
          // The published value is no target here, but the independent check is.
          const { verdict } = judge(
            entry,
            { ...row, status: "bound", published: row.checked ?? NaN },
            result.computed ?? NaN,
          );
          expect(["match", "bound"], JSON.stringify(result)).toContain(verdict);
        }
      });
    }
  });
}
