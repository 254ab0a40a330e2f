// The manual's TypeScript and JavaScript, as programs that see only the packages' public entry points.
import { buildSync } from "esbuild";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { root } from "../../../apps/runner/test/rbf.js";
import { blocksOf, packageFolders, textOf, type Block } from "./pages.js";

/** A block that continues another is joined to it. */
export function programsOf(page: string): Block[] {
  const programs: Block[] = [];
  for (const block of blocksOf(page).filter(({ language }) => language === "ts" || language === "js")) {
    const before = block.marker === "continues" ? programs.pop() : undefined;
    programs.push(before ? { ...before, code: before.code + block.code } : block);
  }
  return programs;
}

const sources = packageFolders.flatMap((folder) => {
  const { name, exports = {} } = JSON.parse(textOf(`${folder}/package.json`));
  return Object.entries<{ default: string }>(exports).map(([path, target]): [string, string] => [
    name + path.slice(1),
    join(root, folder, target.default.replace("dist", "src").replace(/\.js$/, ".ts")),
  ]);
});

const stemOf = ({ place }: Block): string => place.replace(/\W/g, "-");

function saved(program: Block, folder: string): string {
  const file = join(folder, `${stemOf(program)}.${program.language}`);
  writeFileSync(file, program.code);
  return file;
}

/** What a strict compiler says of the programs. The packages' own files are left to `npm run check`. */
export function typeErrors(programs: readonly Block[], folder: string): string[] {
  const files = programs.map((program) => saved(program, folder));
  const compiler = ts.createProgram(files, {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    lib: ["lib.es2023.d.ts", "lib.webworker.d.ts"],
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    moduleDetection: ts.ModuleDetectionKind.Force,
    types: ["node"],
    typeRoots: [join(root, "node_modules", "@types")],
    paths: Object.fromEntries(sources.map(([name, file]) => [name, [file]])),
  });
  return files.flatMap((file, i) => {
    const source = compiler.getSourceFile(file);
    return [...compiler.getSyntacticDiagnostics(source), ...compiler.getSemanticDiagnostics(source)].map(
      ({ messageText }) => `${programs[i].place}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
    );
  });
}

/** Bundles the programs round one copy of the packages, which then warms up only once, and gives each one's module. */
export function bundled(programs: readonly Block[], folder: string): (program: Block) => string {
  // Vitest leaves what is under node_modules to Node, which runs it faster.
  const outdir = join(folder, "node_modules", "snippets");
  buildSync({
    absWorkingDir: root,
    entryPoints: programs.map((program) => saved(program, folder)),
    alias: Object.fromEntries(sources),
    external: ["koffi"],
    bundle: true,
    splitting: true,
    platform: "node",
    format: "esm",
    mainFields: ["module", "main"],
    banner: {
      js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
    },
    outdir,
    outExtension: { ".js": ".mjs" },
  });
  return (program) => join(outdir, `${stemOf(program)}.mjs`);
}
