// Writes every package's tarball to release/, or to the folder given, and says how to install each.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { neededBy, root, tarballOf, workspacePackages } from "./workspace.mjs";

const target = resolve(process.argv[2] ?? join(root, "release"));
mkdirSync(target, { recursive: true });
for (const name of readdirSync(target)) if (/^rbf-.*\.tgz$/.test(name)) rmSync(join(target, name));

const published = workspacePackages().filter(({ manifest }) => !manifest.private);
const filters = published.flatMap(({ manifest }) => ["--filter", manifest.name]);
execFileSync(join(root, "node_modules", ".bin", "pnpm"), [...filters, "pack", "--pack-destination", target], {
  cwd: root,
  stdio: ["ignore", "ignore", "inherit"],
  shell: process.platform === "win32",
});

console.log(
  `In ${relative(process.cwd(), target) || "."}. Name every tarball of a line, or npm will look for the rest elsewhere.`,
);
for (const { manifest } of published) {
  const tarballs = neededBy(manifest.name).map((needed) => `./${tarballOf(needed)}`);
  console.log(`\n${manifest.name}\n  npm install ${tarballs.join(" ")}`);
}
