import { join } from "node:path";
import { entryPoints, root, workspacePackages } from "./workspace.mjs";

export default {
  name: "rbf",
  entryPoints: workspacePackages().flatMap(({ folder, manifest }) =>
    entryPoints(manifest).map(({ source }) => join(folder, source)),
  ),
  tsconfig: join(root, "tsconfig.source.json"),
  out: join(root, "docs", "reference"),
  readme: "none",
  skipErrorChecking: true,
  disableSources: true,
  validation: { notExported: false },
  logLevel: "Warn",
};
