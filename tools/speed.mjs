// Measures the speed of the toolkit: npm run speed [-- SUBJECT... --threads N --unfused]. Each file in tools/speed is a
// subject, and `peers` stands for those that are set beside other tools.
import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { requireShim, root, sourceAliases } from "./workspace.mjs";

const folder = join(root, "tools", "speed");
const subjects = readdirSync(folder)
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -".ts".length));
const peers = ["dense-lu", "sparse-lu", "ring", "interpolate"];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { threads: { type: "string", default: "1" }, unfused: { type: "boolean" } },
});
const asked = positionals.flatMap((name) => (name === "peers" ? peers : name));
const unknown = asked.find((name) => !subjects.includes(name));
if (unknown) {
  console.error(`There is no subject "${unknown}". Choose from: peers, ${subjects.join(", ")}.`);
  process.exit(2);
}

// A native module cannot be bundled.
const koffiApart = {
  name: "koffi",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^koffi$/ }, ({ importer }) => ({
      path: pathToFileURL(createRequire(importer).resolve("koffi")).href,
      external: true,
    })),
};
// The command sets this flag too. A program that imports the packages has fused products from Node 22 on.
const fusing = parseInt(process.versions.node) < 22 && !values.unfused ? ["--experimental-wasm-relaxed-simd"] : [];
// Settings that would hold OpenBLAS back, or slow every start of Node and so flatter a ratio.
const env = { ...process.env, RBF_THREADS: values.threads, OPENBLAS_NUM_THREADS: values.threads };
for (const name of ["OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE", "NODE_EXTRA_CA_CERTS"]) Reflect.deleteProperty(env, name);

const machine = `${cpus()[0]?.model.trim() ?? process.arch}, ${availableParallelism()} cores`;
console.log(`Node ${process.versions.node} on ${machine}. Threads on each side: ${values.threads}.`);
const scratch = mkdtempSync(join(tmpdir(), "rbf-speed-"));
const missed = [];
try {
  for (const name of asked.length > 0 ? asked : subjects) {
    const outfile = join(scratch, `${name}.mjs`);
    const contents = `import subject from "./${name}.js"; import { report } from "./frame/subject.js"; await report(subject);`;
    await build({
      stdin: { contents, resolveDir: folder },
      alias: sourceAliases(),
      plugins: [koffiApart],
      bundle: true,
      platform: "node",
      format: "esm",
      banner: { js: requireShim },
      outfile,
    });
    // A process of its own gives each subject a cold start and its own peak of memory.
    const { status } = spawnSync(process.execPath, ["--expose-gc", ...fusing, outfile], {
      cwd: root,
      env,
      stdio: "inherit",
    });
    if (status !== 0) missed.push(name);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
if (missed.length > 0) {
  console.log(`\nShort of a target: ${missed.join(", ")}.`);
  process.exitCode = 1;
}
