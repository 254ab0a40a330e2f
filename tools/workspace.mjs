// What the build scripts know about the repository: its packages and their entry points.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

export const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

export function workspacePackages() {
  return ["packages", "apps"]
    .filter((group) => existsSync(join(root, group)))
    .flatMap((group) => readdirSync(join(root, group)).map((name) => join(root, group, name)))
    .filter((folder) => existsSync(join(folder, "package.json")))
    .map((folder) => ({ folder, manifest: readJson(join(folder, "package.json")) }));
}

/** Each export path of a manifest, with the source file that it is built from. */
export function entryPoints(manifest) {
  return Object.entries(manifest.exports ?? {}).map(([path, target]) => ({
    name: manifest.name + path.slice(1),
    source: target.default.replace("./dist/", "src/").replace(/\.js$/, ".ts"),
  }));
}

/** Import name to source file, so that tests and the bundle need no build of the packages. */
export function sourceAliases() {
  return Object.fromEntries(
    workspacePackages().flatMap(({ folder, manifest }) =>
      entryPoints(manifest).map(({ name, source }) => [name, join(folder, source)]),
    ),
  );
}

export function filesUnder(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)],
  );
}

/** Heads an ES module bundle, whose CommonJS libraries ask for Node's own modules with require. */
export const requireShim = `import { createRequire as createBundleRequire } from "node:module";
const require = createBundleRequire(import.meta.url);`;
