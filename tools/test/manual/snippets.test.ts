import { checkSchema, problemSchema, solve } from "@rbf/core";
import { loadProblem, methodFor } from "@rbf/suite";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { format } from "node:util";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import { follow } from "./follow.js";
import { blocksOf, pages, textOf } from "./pages.js";
import { bundled, programsOf, typeErrors } from "./programs.js";

const blocks = pages.flatMap(blocksOf);

test("every block is found, and has a language and a marker that these tests know", () => {
  expect(2 * blocks.length).toBe(pages.flatMap((page) => textOf(page).match(/^\s*```/gm) ?? []).length);
  const run = ["ts", "js", "yaml", "sh", "ts continues", "js continues", "yaml fragment", "sh not run", "ts not run"];
  const shown = ["text", "csv", "json", "python"];
  const strange = blocks.filter(
    ({ language, marker }) => ![...run, ...shown].includes(marker ? `${language} ${marker}` : language),
  );
  expect(strange.map(({ place }) => place)).toEqual([]);
});

describe("programs", () => {
  const programs = pages.flatMap(programsOf);
  let folder: string;
  let moduleOf: ReturnType<typeof bundled>;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "rbf-snippets-"));
    moduleOf = bundled(programs, folder);
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test("are strict TypeScript, with no name from outside a tarball", () => {
    const wrong = [
      { place: "untyped", language: "ts", code: "export const twice = (a) => 2 * a;" },
      { place: "internal", language: "ts", code: 'export { evenly } from "@rbf/suite/internal";' },
    ];
    const errors = typeErrors([...programs.filter(({ language }) => language === "ts"), ...wrong], folder);
    expect(errors).toEqual([expect.stringMatching(/^untyped: /), expect.stringMatching(/^internal: /)]);
  });

  test.each(programs.filter(({ marker }) => marker !== "not run"))("$place runs", async (program) => {
    const [start, log] = [process.cwd(), vi.spyOn(console, "log").mockImplementation(() => {})];
    onTestFinished(() => {
      process.chdir(start);
      log.mockRestore();
    });
    process.chdir(folder);
    await import(moduleOf(program));
    const printed = log.mock.calls.map((call) => format(...call)).join("\n");
    expect(printed).not.toMatch(/NaN|undefined/);
    expect(printed !== "").toBe(program.code.includes("console.log("));
  });
});

// A problem that is saved as a file is solved by its page's commands.
const problems = blocks.filter(({ language, file }) => language === "yaml" && !file);

test.each(problems.filter(({ marker }) => !marker))("the problem at $place is solved", ({ code }) => {
  const { problem } = loadProblem(code);
  const { converged, failure } = solve(problem, methodFor(problem), { tol: 0.3 });
  expect(converged, failure).toBe(true);
});

test.each(problems.filter(({ marker }) => marker))("the fragment at $place has a problem file's form", ({ code }) => {
  expect(() => checkSchema(problemSchema, parse(code))).not.toThrow();
});

// tutorials.test.ts follows the tutorials, and checks their results too.
const withCommands = pages.filter(
  (page) => !page.startsWith("docs/tutorials/") && blocksOf(page).some(({ language }) => language === "sh"),
);

test.each(withCommands)("the commands of %s succeed", (page) => void follow(page));
