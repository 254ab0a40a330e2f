// Measures the speed of the toolkit: npm run speed [-- SUBJECT...]. Each file in tools/speed is a subject.
import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { requireShim, root, sourceAliases } from "./workspace.mjs";

const folder = join(root, "tools", "speed");
const subjects = readdirSync(folder)
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -".ts".length));
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !subjects.includes(name));
if (unknown) {
  console.error(`There is no subject "${unknown}". Choose from: ${subjects.join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.versions.node} on ${cpus()[0]?.model.trim() ?? process.arch}. Times are processor time.`);
const scratch = mkdtempSync(join(tmpdir(), "rbf-speed-"));
const missed = [];
try {
  for (const name of asked.length > 0 ? asked : subjects) {
    const outfile = join(scratch, `${name}.mjs`);
    const contents = `import subject from "./${name}.js"; import { report } from "./frame/subject.js"; await report(subject);`;
    await build({
      stdin: { contents, resolveDir: folder },
      alias: sourceAliases(),
      bundle: true,
      platform: "node",
      format: "esm",
      banner: { js: requireShim },
      outfile,
    });
    // A process of its own gives each subject a cold start and its own peak of memory.
    if (spawnSync(process.execPath, ["--expose-gc", outfile], { cwd: root, stdio: "inherit" }).status !== 0)
      missed.push(name);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
if (missed.length > 0) {
  console.log(`\nShort of a target: ${missed.join(", ")}.`);
  process.exitCode = 1;
}
