// Builds the playground: a folder of static files that any web server can serve.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { root, sourceAliases } from "./workspace.mjs";

const source = join(root, "apps", "playground", "src");
const exampleFolder = join(root, "examples");
const table = join(exampleFolder, "interpolation", "rheometer.csv");
const slot = "<!-- The build puts the styles and scripts here. -->";
/** The names of built files end with a digest of their content, so that a browser may keep them for ever. */
const builtName = /^[a-z]+-[A-Z\d]{8}\.(js|css)$/;

const textOf = (file) => readFileSync(file, "utf8").replaceAll("\r\n", "\n");

/**
 * esbuild loads a file with the first part of the page that can reach it, and a package's index reaches all its files.
 * So each importer gets an index of its own, with only the lines that export a name which occurs in it.
 */
const narrowIndexes = {
  name: "narrow-indexes",
  setup({ onResolve, onLoad }) {
    const indexes = sourceAliases();
    onResolve({ filter: /^@rbf\/(suite|plot)(\/internal)?$/ }, ({ path, importer }) => ({
      namespace: "index",
      path: `${path} for ${relative(root, importer)}`,
      pluginData: { index: indexes[path], importer },
    }));
    onLoad({ filter: /./, namespace: "index" }, ({ pluginData: { index, importer } }) => {
      const words = new Set(textOf(importer).match(/\w+/g));
      const lines = [...textOf(index).matchAll(/^export \{([^}]*)\} from .*$/gm)].filter(([, names]) =>
        names.split(",").some((name) => words.has(name.trim())),
      );
      return { contents: lines.map(([line]) => line).join("\n"), loader: "ts", resolveDir: dirname(index) };
    });
  },
};

/** The page and its worker are built apart, so that the page never loads the solvers. */
async function bundled(entryPoints, constants = {}) {
  const { build } = await import("esbuild");
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints,
    alias: sourceAliases(),
    plugins: [narrowIndexes],
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: "es2022",
    outdir: root,
    entryNames: "[name]-[hash]",
    chunkNames: "part-[hash]",
    legalComments: "none",
    // Package checkers tell a module by its look, which minifying hides.
    banner: { js: "export {};" },
    define: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)])),
    write: false,
    metafile: true,
    logLevel: "error",
  });
  const outputs = Object.entries(metafile.outputs);
  const needs = (name) =>
    metafile.outputs[name].imports.flatMap(({ path, kind }) =>
      kind === "import-statement" ? [path, ...needs(path)] : [],
    );
  return {
    files: outputFiles.map(({ path, contents }) => [basename(path), contents]),
    inputs: Object.keys(metafile.inputs).filter((input) => existsSync(resolve(root, input))),
    /** The file of an entry point, and then those that it cannot start without. */
    filesOf(entry) {
      const [name] = outputs.find(([own]) => own.startsWith(`${entry}-`));
      return [name, ...new Set(needs(name))];
    },
  };
}

/** The licences of the project, and of the libraries and the font in the page. */
function licences(inputs) {
  const libraries = inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  return [".", "packages/plot", ...new Set(libraries.sort())]
    .map((folder) => {
      const names = readdirSync(resolve(root, folder)).filter((name) => /licen[cs]e/i.test(name));
      if (names.length === 0) throw new Error(`${folder} has no licence file to ship with the page.`);
      const owner = { ".": "rbf", "packages/plot": "DejaVu Sans" }[folder] ?? folder.replace(/^.*node_modules\//, "");
      return [
        `${owner}\n${"=".repeat(owner.length)}`,
        ...names.map((name) => textOf(resolve(root, folder, name))),
      ].join("\n\n");
    })
    .join("\n\n");
}

/** Writes the page to `folder`, and returns the files that it read, relative to the repository. */
export async function buildPlayground(folder) {
  const examples = readdirSync(exampleFolder)
    .filter((name) => /\.(yaml|svg)$/.test(name))
    .map((name) => join(exampleFolder, name));
  const worker = await bundled({ worker: join(source, "worker", "main.ts") });
  const page = await bundled(
    { page: join(source, "main.ts"), style: join(source, "style.css") },
    {
      PLAYGROUND_WORKER: worker.filesOf("worker")[0],
      PLAYGROUND_EXAMPLES: Object.fromEntries(examples.map((file) => [basename(file), textOf(file)])),
      PLAYGROUND_TABLE: textOf(table),
    },
  );
  const [script, ...parts] = page.filesOf("page");
  const tags = [
    `<link rel="stylesheet" href="${page.filesOf("style")[0]}" />`,
    `<script type="module" src="${script}"></script>`,
    ...parts.map((name) => `<link rel="modulepreload" href="${name}" />`),
  ];
  const inputs = [...worker.inputs, ...page.inputs];
  const [icon, index] = ["icon.svg", "index.html"].map((name) => join(source, name));
  const files = new Map([
    ...worker.files,
    ...page.files,
    ["icon.svg", textOf(icon)],
    ["licences.txt", licences(inputs)],
    ["index.html", textOf(index).replace(slot, tags.join("\n    "))],
  ]);

  // Each file appears whole, and the index last, so that a server never reads half a page.
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of files) {
    const draft = join(folder, `.${name}.${process.pid}`);
    writeFileSync(draft, content);
    renameSync(draft, join(folder, name));
  }
  for (const name of readdirSync(folder)) {
    if (builtName.test(name) && !files.has(name)) rmSync(join(folder, name), { force: true });
  }
  const indexes = ["suite", "suite/internal", "plot"].map((name) => sourceAliases()[`@rbf/${name}`]);
  const others = [...indexes, icon, index, table, exampleFolder, ...examples].map((file) => relative(root, file));
  return [...new Set([...inputs, ...others, "tools/build-playground.mjs"])];
}
