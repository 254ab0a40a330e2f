// The packages as a user gets them: from tarballs and from a git URL, in empty projects outside the repository.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";

const root = fileURLToPath(new URL("../..", import.meta.url));
// The repository's own commands turn off the step that bundles the command in an install.
const env = { ...process.env, RBF_SKIP_PREPARE: "" };
const run = (cwd: string, program: string, ...args: string[]): string =>
  execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe", shell: process.platform === "win32" });

let scratch: string;
/** For each package, the tarballs that the packing says to install. */
let advice: Map<string, string[]>;

// It packs what `npm test` has built.
beforeAll(() => {
  scratch = mkdtempSync(join(tmpdir(), "rbf-tarballs-"));
  const printed = run(root, process.execPath, "tools/pack.mjs", scratch);
  const lines = [...printed.matchAll(/^@rbf\/(\S+)\n {2}npm install (.*)/gm)];
  advice = new Map(lines.map(([, name, files]) => [name, files.split(" ").map((file) => join(scratch, file))]));
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function projectWith(sources: readonly string[]): string {
  const project = mkdtempSync(join(scratch, "project-"));
  writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
  run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...new Set(sources));
  const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
  for (const [path, { resolved }] of Object.entries<{ resolved: string }>(packages))
    if (path.includes("@rbf/")) expect(resolved).toMatch(/^file:/);
  return project;
}

const methodPackages = ["interpolate", "ode-rk", "kansa", "tensor", "mfs-sbm", "bdie", "latin", "stochastic"];

test.each([...methodPackages, "suite"])("%s installs with what it needs, and runs its README's examples", (name) => {
  const readme = readFileSync(join(root, "packages", name, "README.md"), "utf8");
  const examples = [...readme.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code);
  const imported = new Set([name, ...[...examples.join().matchAll(/from "@rbf\/([\w-]+)/g)].map(([, used]) => used)]);
  const project = projectWith([...imported].flatMap((used) => advice.get(used) ?? []));
  const strays = readdirSync(join(project, "node_modules", "@rbf")).filter(
    (other) => methodPackages.includes(other) && !imported.has(other),
  );
  if (name !== "suite") expect(strays).toEqual([]);

  examples.forEach((code, i) =>
    ["mjs", "ts"].forEach((kind) => writeFileSync(join(project, `example${i}.${kind}`), code)),
  );
  const types = name === "suite" ? ["--types", "node", "--typeRoots", join(root, "node_modules", "@types")] : [];
  const strict = ["--strict", "--skipDefaultLibCheck", "--module", "nodenext", "--target", "es2022", ...types];
  run(project, join(root, "node_modules", ".bin", "tsc"), ...strict, ...examples.map((_, i) => `example${i}.ts`));
  const [plain, typed] = ["mjs", "js"].map((kind) => run(project, process.execPath, `example0.${kind}`));
  expect(plain).toMatch(/\d/);
  expect(plain).not.toMatch(/NaN|undefined/);
  expect(typed).toBe(plain);
});

test.each([
  ["its tarball", () => advice.get("runner") ?? []],
  ["the git URL of the last commit", () => [`git+${pathToFileURL(root).href}`]],
])("the command from %s solves, benchmarks and reproduces", (_, sources) => {
  const project = projectWith(sources());
  expect(readdirSync(join(project, "node_modules")).filter((name) => !name.startsWith("."))).toHaveLength(1);
  // The result is whatever the command prints as JSON.
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  const rbf = (...args: string[]): any =>
    JSON.parse(run(project, join(project, "node_modules", ".bin", "rbf"), ...args, "--json"));
  copyFileSync(join(root, "apps", "runner", "problems", "eccentric-pipe.yaml"), join(project, "pipe.yaml"));
  expect(rbf("solve", "pipe.yaml", "--tol", "1e-8").error).toBeLessThan(1e-8);
  const [coarse, fine] = rbf("bench", "graded-disk", "--method", "rbf-fd", "--nodes", "200,800").runs;
  expect(fine.error).toBeLessThan(coarse.error / 10);
  expect(rbf("reproduce", "rbf-runge-kutta", "--quick").papers).toMatchObject([{ reproduced: true }]);
});
