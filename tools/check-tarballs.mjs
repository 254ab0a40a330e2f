// publint and Are the Types Wrong, on the tarballs in release/.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { root, tarballOf, workspacePackages } from "./workspace.mjs";

for (const { manifest } of workspacePackages().filter((entry) => !entry.manifest.private)) {
  const tarball = join(root, "release", tarballOf(manifest));
  const checks = [
    ["publint", "--strict", tarball],
    ...(manifest.exports ? [["attw", "--profile", "esm-only", tarball]] : []),
  ];
  for (const [tool, ...args] of checks) {
    const program = join(root, "node_modules", ".bin", tool);
    const { status, stdout, stderr } = spawnSync(program, args, {
      encoding: "utf8",
      shell: process.platform === "win32",
    });
    if (status === 0) continue;
    console.error(`${tool} on ${manifest.name}:\n${stdout}${stderr}`);
    process.exitCode = 1;
  }
}
if (!process.exitCode) console.error("publint and Are the Types Wrong pass.");
