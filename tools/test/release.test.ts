import { buildSync } from "esbuild";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";

const root = fileURLToPath(new URL("../..", import.meta.url));
const folders = ["packages", "apps"].flatMap((group) =>
  readdirSync(join(root, group)).map((name) => join(group, name)),
);

// These read what `npm test` has built.
test("the report of the public interface is current", () => {
  expect(() => execFileSync(process.execPath, ["tools/interface.mjs", "--check"], { cwd: root })).not.toThrow();
});

test("a bundle of core and ode-rk is under 200 KB, and holds no other method", () => {
  const { outputFiles, metafile } = buildSync({
    stdin: {
      contents: 'export * from "@rbf/core"; export * from "@rbf/ode-rk";',
      resolveDir: join(root, "packages", "suite"),
    },
    absWorkingDir: root,
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
    metafile: true,
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(
    ([, input]) => input.bytesInOutput > 0,
  );
  const packages = new Set(inputs.flatMap(([file]) => /^packages\/([^/]+)\/dist/.exec(file)?.[1] ?? []));
  expect([...packages].sort()).toEqual(["core", "linalg", "numerics", "ode-rk"]);
  expect(outputFiles[0].contents.length).toBeLessThan(200_000);
});

test("a changeset for one method package bumps it and its dependents alone", () => {
  const copy = mkdtempSync(join(tmpdir(), "rbf-changeset-"));
  onTestFinished(() => rmSync(copy, { recursive: true, force: true }));
  const manifests = folders.map((folder) => join(folder, "package.json"));
  for (const file of ["package.json", "pnpm-workspace.yaml", ".changeset/config.json", ...manifests])
    cpSync(join(root, file), join(copy, file));
  symlinkSync(join(root, "node_modules"), join(copy, "node_modules"), "junction");
  writeFileSync(join(copy, ".changeset", "trial.md"), '---\n"@rbf/latin": minor\n---\n\nA trial.\n');
  execFileSync(process.execPath, [join(root, "node_modules", "@changesets", "cli", "bin.js"), "version"], {
    cwd: copy,
  });
  const versionOf = (base: string, file: string): string => JSON.parse(readFileSync(join(base, file), "utf8")).version;
  const bumped = folders.filter((_, i) => versionOf(copy, manifests[i]) !== versionOf(root, manifests[i]));
  expect(bumped.map((folder) => folder.replace(/.*[\\/]/, ""))).toEqual(["latin", "suite", "playground", "runner"]);
});
