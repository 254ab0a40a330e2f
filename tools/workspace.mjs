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

/**
 * Import name to source file, so that tests and the bundle need no build of the packages. A package's src/internal.ts
 * holds what only our own apps and tests use: it has a name here, and none in the tarball.
 */
export function sourceAliases() {
  return Object.fromEntries(
    workspacePackages().flatMap(({ folder, manifest }) =>
      [...entryPoints(manifest), { name: `${manifest.name}/internal`, source: "src/internal.ts" }]
        .map(({ name, source }) => [name, join(folder, source)])
        .filter(([, file]) => existsSync(file)),
    ),
  );
}

export function filesUnder(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)],
  );
}

export const tarballOf = ({ name, version }) => `${name.slice(1).replace("/", "-")}-${version}.tgz`;

/** The manifests of a package and of all those of ours that it needs. The command has them bundled, and needs none. */
export function neededBy(name) {
  const manifests = new Map(workspacePackages().map(({ manifest }) => [manifest.name, manifest]));
  const needed = new Set([manifests.get(name)]);
  for (const { bin, dependencies = {} } of needed)
    for (const other of Object.keys(dependencies)) if (!bin && manifests.has(other)) needed.add(manifests.get(other));
  return [...needed];
}
