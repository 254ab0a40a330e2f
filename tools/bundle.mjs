// Bundles the `rbf` command, with its worker, tables and problems, into dist/ or the folder given.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { buildPlayground } from "./build-playground.mjs";
import { filesUnder, readJson, root, sourceAliases } from "./workspace.mjs";

const target = process.argv[2] ? resolve(process.argv[2]) : join(root, "dist");
const inputList = join(root, "node_modules", ".cache", "rbf-bundle.json");
const runner = join(root, "apps", "runner");
const problemFolder = join(runner, "problems");
/** What these solves run is compiled ahead, which spares a small solve a third of its time. */
const rehearsals = [["graded-disk.yaml", "--nodes", "300"], ["limit-cycle.yaml"], ["thick-cylinder.yaml"]];

const changed = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;

function isUpToDate() {
  const program = join(target, "program.js");
  if (!existsSync(program) || !existsSync(inputList)) return false;
  return readJson(inputList).every((input) => changed(resolve(root, input)) < changed(program));
}

/** A reader sees the old file or the new one, never a part. */
function replace(file, content, time = new Date()) {
  mkdirSync(dirname(file), { recursive: true });
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, content, { mode: 0o755 });
  utimesSync(draft, time, time);
  renameSync(draft, file);
}

/** The licences of the libraries and the font in the bundle. */
function notices(sources) {
  const libraries = sources.flatMap((source) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(source)?.[0] ?? []);
  const texts = [...new Set(libraries), "packages/plot"].flatMap((folder) =>
    readdirSync(resolve(root, folder))
      .filter((name) => /licen[cs]e/i.test(name))
      .map((name) => `${basename(folder)}\n\n${readFileSync(resolve(root, folder, name), "utf8")}`),
  );
  return `Third-party notices\n\n${texts.join("\n\n")}`;
}

async function compile(options) {
  const { build } = await import("esbuild");
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    mainFields: ["module", "main"],
    minifyWhitespace: true,
    legalComments: "none",
    lineLimit: 400,
    write: false,
    metafile: true,
    logLevel: "error",
    ...options,
  });
  return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

/** The queue's libraries are as large as the rest, so they have a file that is read only when a queue is used. */
const queueLibraries = {
  stdin: {
    contents: `export { Queue, QueueEvents, Worker } from "bullmq"; export { Redis } from "ioredis";`,
    resolveDir: runner,
  },
  // The libraries ask for these only where they are installed or chosen.
  external: ["pg", "@valkey/valkey-glide", "msgpackr-extract", "supports-color"],
  define: { "import.meta.url": "__url" },
  banner: { js: `const __url = require("node:url").pathToFileURL(__filename).href;` },
};
const queueApart = {
  name: "queue",
  setup: ({ onResolve }) => onResolve({ filter: /^(bullmq|ioredis)$/ }, () => ({ path: "./queue.js", external: true })),
};

async function bundle() {
  // The bundle is dated from now, so that an edit made during the build counts as newer.
  const started = new Date();
  const problems = filesUnder(problemFolder).sort();
  const queue = await compile(queueLibraries);
  const program = await compile({
    entryPoints: [join(runner, "src", "main.ts")],
    alias: sourceAliases(),
    plugins: [queueApart],
    supported: { "dynamic-import": false },
    define: {
      RBF_VERSION: JSON.stringify(readJson(join(runner, "package.json")).version),
      RBF_PROBLEMS: JSON.stringify(
        Object.fromEntries(problems.map((file) => [basename(file), readFileSync(file, "utf8")])),
      ),
    },
  });
  const sources = [...program.inputs, ...queue.inputs].filter((input) => existsSync(resolve(root, input)));
  const launcher = join(runner, "launcher.cjs");
  const others = [
    "tools/bundle.mjs",
    "tools/workspace.mjs",
    "pnpm-lock.yaml",
    "apps/runner/package.json",
    launcher,
    problemFolder,
    ...problems,
    ...(await buildPlayground(join(target, "playground"))),
  ];
  // Only regular expressions still hold other characters, and an escape means the same there.
  const ascii = program.text.replace(
    /[^\0-\x7f]/g,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, 0)}`,
  );
  const digest = createHash("sha256").update(ascii).digest("hex").slice(0, 32);
  replace(inputList, JSON.stringify([...sources, ...others]));
  replace(join(target, "package.json"), `{ "type": "commonjs" }\n`);
  replace(join(target, "playground", "package.json"), `{ "type": "module" }\n`);
  replace(join(target, "NOTICES.txt"), notices(sources));
  replace(join(target, "queue.js"), queue.text);
  replace(join(target, "rbf.js"), readFileSync(launcher));
  replace(
    join(target, "program.js"),
    `// ${digest}\n(function (require, RBF_LAUNCH) {"use strict";${ascii}\n})`,
    started,
  );
  for (const [file, ...args] of rehearsals) {
    spawnSync(process.execPath, [join(target, "rbf.js"), "solve", join(problemFolder, file), ...args], {
      env: { ...process.env, RBF_KEEP_COMPILED_CODE: "1" },
    });
  }
}

if (!isUpToDate()) {
  await bundle().catch((error) => {
    // esbuild has printed its own errors already.
    if (!error.errors) console.error(error);
    process.exit(1);
  });
}
