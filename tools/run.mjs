// The repository's commands. Each installs what it needs first, so a fresh clone needs only Node.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { readJson, root } from "./workspace.mjs";

const env = {
  ...process.env,
  PATH: join(root, "node_modules", ".bin") + delimiter + process.env.PATH,
  TURBO_TELEMETRY_DISABLED: "1",
  RBF_SKIP_PREPARE: "1",
};

/** Set-up output goes to standard error, which leaves standard output to `rbf --json`. */
function run(command, args, { cwd = root, stdio = ["inherit", 2, 2] } = {}) {
  const shell = process.platform === "win32" && command !== process.execPath;
  const { status, error } = spawnSync(command, args, { cwd, env, stdio, shell });
  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

const node = (args, options) => run(process.execPath, args, options);

function install() {
  const stamp = join(root, "node_modules", ".installed");
  const lock = createHash("sha256")
    .update(readFileSync(join(root, "pnpm-lock.yaml")))
    .digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === lock) return;
  const { packageManager } = readJson(join(root, "package.json"));
  run("npx", ["--yes", packageManager, "install", "--frozen-lockfile", "--config.confirmModulesPurge=false"]);
  writeFileSync(stamp, lock);
}

const bundle = () => node(["tools/bundle.mjs"]);

function build() {
  run("turbo", ["run", "build", "--concurrency=2"]);
  bundle();
}

const tasks = {
  start(args) {
    bundle();
    const cwd = process.env.INIT_CWD ?? process.cwd();
    node([join(root, "dist", "rbf.js"), ...(args.length > 0 ? args : ["bench"])], { cwd, stdio: "inherit" });
  },
  build,
  test(args) {
    build();
    run("vitest", ["run", ...args], { stdio: "inherit" });
  },
  check() {
    run("eslint", ["."]);
    run("prettier", ["--check", "--log-level=warn", "."]);
    run("tsc", ["-p", "tsconfig.source.json"]);
    node(["tools/check-layers.mjs"]);
    node(["tools/build-wasm.mjs", "--check"]);
  },
  format: () => run("prettier", ["--write", "--log-level=warn", "."]),
  speed: (args) => node(["tools/speed.mjs", ...args], { stdio: "inherit" }),
  accuracy: (args) => node(["tools/accuracy.mjs", ...args], { stdio: "inherit" }),
  interface() {
    build();
    node(["tools/interface.mjs"]);
  },
  reference: () => run("typedoc", ["--options", "tools/typedoc.config.mjs"]),
  pictures(args) {
    bundle();
    node(["tools/pictures.mjs", ...args]);
  },
  "pack:all"() {
    build();
    node(["tools/pack.mjs"], { stdio: "inherit" });
    node(["tools/check-tarballs.mjs"]);
  },
  pnpm: (args) => run("pnpm", args, { stdio: "inherit" }),
};

const [task, ...args] = process.argv.slice(2);
install();
tasks[task](args);
