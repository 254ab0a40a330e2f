// Measures the speed of the toolkit: npm run speed [-- SUBJECT... --threads N --unfused]. Each file in tools/speed is a
// subject, and `peers` stands for those that are set beside other tools.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { fusing, withScript } from "./script.mjs";
import { root } from "./workspace.mjs";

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

// Settings that would hold OpenBLAS back, or slow every start of Node and so flatter a ratio.
const env = { ...process.env, RBF_THREADS: values.threads, OPENBLAS_NUM_THREADS: values.threads };
for (const name of ["OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE", "NODE_EXTRA_CA_CERTS"]) Reflect.deleteProperty(env, name);

const machine = `${cpus()[0]?.model.trim() ?? process.arch}, ${availableParallelism()} cores`;
console.log(`Node ${process.versions.node} on ${machine}. Threads on each side: ${values.threads}.`);
const missed = [];
for (const name of asked.length > 0 ? asked : subjects) {
  const contents = `import subject from "./tools/speed/${name}.js";
    import { report } from "./tools/speed/frame/subject.js";
    await report(subject);`;
  // A process of its own gives each subject a cold start and its own peak of memory.
  const { status } = await withScript(contents, (file) =>
    spawnSync(process.execPath, ["--expose-gc", ...(values.unfused ? [] : fusing), file], {
      cwd: root,
      env,
      stdio: "inherit",
    }),
  );
  if (status !== 0) missed.push(name);
}
if (missed.length > 0) {
  console.log(`\nShort of a target: ${missed.join(", ")}.`);
  process.exitCode = 1;
}
