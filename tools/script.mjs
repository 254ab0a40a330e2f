// Runs TypeScript of the repository's own, on the packages' source, with no build.
import { build } from "esbuild";
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root, sourceAliases } from "./workspace.mjs";

/** CommonJS libraries in a module ask for Node's own with require. */
const requireShim = `import { createRequire as createBundleRequire } from "node:module";
const require = createBundleRequire(import.meta.url);`;

// A native module cannot be bundled.
const koffiApart = {
  name: "koffi",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^koffi$/ }, ({ importer }) => ({
      path: pathToFileURL(createRequire(importer).resolve("koffi")).href,
      external: true,
    })),
};

/** Bundles `contents`, whose imports start from the root, and hands the file to `use`. */
export async function withScript(contents, use) {
  const scratch = mkdtempSync(join(tmpdir(), "rbf-script-"));
  const outfile = join(scratch, "script.mjs");
  try {
    await build({
      stdin: { contents, resolveDir: root, loader: "ts" },
      alias: sourceAliases(),
      plugins: [koffiApart],
      bundle: true,
      platform: "node",
      format: "esm",
      banner: { js: requireShim },
      outfile,
    });
    return await use(outfile);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** The command sets this flag too. A program that imports the packages has fused products from Node 22 on. */
export const fusing = parseInt(process.versions.node) < 22 ? ["--experimental-wasm-relaxed-simd"] : [];
