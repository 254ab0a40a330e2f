// Bundles the `rbf` command, with its worker, tables and problems, into one file: dist/rbf.js, or the path given.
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
import { queuePlugin } from "./queue-plugin.mjs";
import { filesUnder, readJson, requireShim, root, sourceAliases } from "./workspace.mjs";

const target = process.argv[2] ? resolve(process.argv[2]) : join(root, "dist", "rbf.js");
const inputList = join(root, "node_modules", ".cache", "rbf-bundle.json");
const runner = join(root, "apps", "runner");
const problemFolder = join(runner, "problems");

const changed = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;

function isUpToDate() {
  if (!existsSync(target) || !existsSync(inputList)) return false;
  const built = changed(target);
  return readJson(inputList).every((input) => changed(resolve(root, input)) < built);
}

/** A reader sees the old file or the new one, never a part. */
function replace(file, content, time) {
  mkdirSync(dirname(file), { recursive: true });
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, content, { mode: 0o755 });
  utimesSync(draft, time, time);
  renameSync(draft, file);
}

/** The licences of the libraries and the font in the bundle, as a closing comment. */
function notices(sources) {
  const libraries = sources.flatMap((source) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(source)?.[0] ?? []);
  const texts = [...new Set(libraries), "packages/plot"].flatMap((folder) =>
    readdirSync(resolve(root, folder))
      .filter((name) => /licen[cs]e/i.test(name))
      .map((name) => `${basename(folder)}\n\n${readFileSync(resolve(root, folder, name), "utf8")}`),
  );
  return `\n/*! Third-party notices\n\n${texts.join("\n\n").replaceAll("*/", "* /")}\n*/\n`;
}

async function bundle() {
  // The bundle is dated from now, so that an edit made during the build counts as newer.
  const started = new Date();
  const problems = filesUnder(problemFolder).sort();
  const queueInputs = [];
  const { build } = await import("esbuild");
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [join(runner, "src", "main.ts")],
    alias: sourceAliases(),
    bundle: true,
    plugins: [queuePlugin(root, runner, queueInputs)],
    platform: "node",
    format: "esm",
    target: "node20",
    write: false,
    metafile: true,
    logLevel: "error",
    define: {
      RBF_VERSION: JSON.stringify(readJson(join(runner, "package.json")).version),
      RBF_PROBLEMS: JSON.stringify(
        Object.fromEntries(problems.map((file) => [basename(file), readFileSync(file, "utf8")])),
      ),
    },
    banner: { js: `#!/usr/bin/env node\n${requireShim}` },
  });
  const sources = [...Object.keys(metafile.inputs), ...queueInputs].filter((input) => existsSync(resolve(root, input)));
  const others = [
    "tools/bundle.mjs",
    "tools/queue-plugin.mjs",
    "tools/workspace.mjs",
    "pnpm-lock.yaml",
    "apps/runner/package.json",
    problemFolder,
    ...problems,
    ...(await buildPlayground(join(dirname(target), "playground"))),
  ];
  replace(inputList, JSON.stringify([...sources, ...others]), started);
  replace(target, outputFiles[0].text + notices(sources), started);
}

if (!isUpToDate()) {
  await bundle().catch((error) => {
    // esbuild has printed its own errors already.
    if (!error.errors) console.error(error);
    process.exit(1);
  });
}
