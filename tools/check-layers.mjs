// A package imports only those in earlier layers, declares exactly what it imports, and never another method package.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, relative, resolve, sep } from "node:path";
import { filesUnder, readJson, root, workspacePackages } from "./workspace.mjs";

const layers = [
  ["core"],
  ["linalg"],
  ["numerics"],
  ["geometry"],
  ["kernels"],
  ["collocation"],
  ["interpolate", "ode-rk", "kansa", "tensor", "mfs-sbm", "bdie", "latin", "stochastic"],
  ["plot"],
  ["suite"],
  ["playground"],
  ["runner"],
];

const layerOf = (name) => layers.findIndex((layer) => layer.includes(name.replace("@rbf/", "")));
const packageOf = (path) => path.split("/", path.startsWith("@") ? 2 : 1).join("/");
const importsOf = (file) =>
  [...readFileSync(file, "utf8").matchAll(/(?:^(?:import|export|\}) ?[^"\n]*from |\bimport\()"([^"]+)"/gm)].map(
    (match) => match[1],
  );

const bundled = readJson(join(root, "package.json")).devDependencies;

function* faultsOf({ folder, manifest }) {
  const isApp = relative(root, folder).startsWith("apps");
  // The command is bundled whole, so an app lists the libraries that it imports as development dependencies.
  const declared = {
    ...manifest.dependencies,
    ...manifest.peerDependencies,
    ...(isApp ? manifest.devDependencies : {}),
  };
  const unused = new Set(Object.keys(manifest.dependencies ?? {}));
  // The command serves the page, and imports nothing of it.
  unused.delete("@rbf/playground");
  if (layerOf(manifest.name) < 0) yield `${manifest.name} has no layer in tools/check-layers.mjs`;

  for (const file of filesUnder(join(folder, "src")).filter((name) => name.endsWith(".ts"))) {
    const place = relative(root, file);
    for (const path of importsOf(file)) {
      const name = packageOf(path);
      unused.delete(name);
      if (path.startsWith(".")) {
        const leaves = !resolve(file, "..", path).startsWith(folder + sep);
        if (leaves && !isApp) yield `${place} reaches out of its package: ${path}`;
      } else if (isBuiltin(path)) {
        if (!isApp && !/src[\\/]node([\\/]|\.ts$)/.test(place)) yield `${place} imports ${path} outside src/node`;
      } else if (!(name in declared)) {
        yield `${place} imports ${name}, which ${manifest.name} does not declare`;
      } else if (name.startsWith("@rbf/")) {
        if (!isApp && path.endsWith("/internal")) yield `${place} imports ${path}, which is in no tarball`;
        if (layerOf(name) >= layerOf(manifest.name)) yield `${place} imports ${name}, which is not in an earlier layer`;
      } else if (bundled[name] !== declared[name] && !manifest.peerDependenciesMeta?.[name]?.optional) {
        yield `the root package.json must list ${name} ${declared[name]}, for the install from a git URL bundles it`;
      }
    }
  }
  for (const name of unused) yield `${manifest.name} declares ${name} and never imports it`;
}

const faults = new Set(workspacePackages().flatMap((entry) => [...faultsOf(entry)]));
if (/https?:\/\/\S+\.tgz/.test(readFileSync(join(root, "pnpm-lock.yaml"), "utf8"))) {
  faults.add("pnpm-lock.yaml holds a download address");
}
for (const fault of faults) console.error(fault);
if (faults.size > 0) process.exit(1);
console.error("The package layers hold.");
