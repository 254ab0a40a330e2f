import { join, relative, sep } from "node:path";
import { entryPoints, root, workspacePackages } from "./workspace.mjs";

const entries = workspacePackages().flatMap(({ folder, manifest }) =>
  entryPoints(manifest).map(({ name, source }) => ({ name, file: join(folder, source) })),
);

/** TypeDoc calls a module by its path, and a user by the name that imports it. */
function nameModules({ converter }) {
  const pathOf = (file) =>
    relative(join(root, "packages"), file)
      .replaceAll(sep, "/")
      .replace(/(\/index)?\.ts$/, "");
  const names = new Map(entries.map(({ name, file }) => [pathOf(file), name]));
  converter.on("resolveBegin", ({ project }) => {
    for (const module of project.children) {
      if (!names.has(module.name)) throw new Error(`The module ${module.name} is no package's entry point.`);
      module.name = names.get(module.name);
    }
  });
}

export default {
  name: "rbf",
  entryPoints: entries.map(({ file }) => file),
  plugin: [nameModules],
  tsconfig: join(root, "tsconfig.source.json"),
  out: join(root, "docs", "reference"),
  readme: "none",
  skipErrorChecking: true,
  disableSources: true,
  validation: { notExported: false },
  logLevel: "Warn",
};
