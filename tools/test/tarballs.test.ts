import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";

const root = fileURLToPath(new URL("../..", import.meta.url));
const run = (cwd: string, program: string, ...args: string[]): string =>
  execFileSync(program, args, { cwd, encoding: "utf8", shell: process.platform === "win32" });

/** The folders of a package and of the workspace packages that it needs. */
function closure(folder: string, found = new Set<string>()): Set<string> {
  found.add(folder);
  const { dependencies = {} } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  for (const name of Object.keys(dependencies).filter((key) => key.startsWith("@rbf/"))) {
    closure(realpathSync(join(folder, "node_modules", name)), found);
  }
  return found;
}

const program = `import { problem, solve } from "@rbf/core";
import { disk } from "@rbf/geometry";
import { rbfFd } from "@rbf/kansa";

const drum = problem({ domain: disk({ center: [0, 0], radius: 1 }), equation: "-lap(u) = 4", boundary: { all: "u = 0" } });
console.log(solve(drum, rbfFd(), { tol: 1e-6 }).at([0.5, 0]).toFixed(4));
`;

// It packs what `npm test` has built.
test("the tarballs of one method install in an empty project, type-check and solve", () => {
  const project = mkdtempSync(join(tmpdir(), "rbf-tarballs-"));
  onTestFinished(() => rmSync(project, { recursive: true, force: true }));
  const [packed, tools] = [join(project, "packed"), join(root, "node_modules", ".bin")];
  mkdirSync(packed);
  for (const folder of closure(join(root, "packages", "kansa")))
    run(folder, join(tools, "pnpm"), "pack", "--pack-destination", packed);

  writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
  const tarballs = readdirSync(packed).map((name) => `./packed/${name}`);
  run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...tarballs);
  expect(readdirSync(join(project, "node_modules", "@rbf"))).not.toContain("suite");

  writeFileSync(join(project, "drum.ts"), program);
  run(project, join(tools, "tsc"), "--strict", "--module", "nodenext", "--target", "es2022", "drum.ts");
  expect(run(project, process.execPath, "drum.js").trim()).toBe("0.7500");
});
