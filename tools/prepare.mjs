// npm runs this when it installs the repository from a git URL: it bundles the `rbf` command.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { root } from "./workspace.mjs";

if (!process.env.RBF_SKIP_PREPARE) {
  // A global install leaves out the development dependencies.
  if (!existsSync(join(root, "node_modules", "esbuild"))) {
    execSync("npm install --global=false --prefix . --include=dev --ignore-scripts --no-package-lock", {
      cwd: root,
      stdio: "inherit",
    });
  }
  await import("./bundle.mjs");
}
