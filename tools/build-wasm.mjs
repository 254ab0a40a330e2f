// Compiles the AssemblyScript kernels into a source file. That file is committed, so that an install from a git URL
// needs no compiler; `--check` fails when it is out of date.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import asc from "assemblyscript/asc";
import { root } from "./workspace.mjs";

const folder = join(root, "packages", "linalg");
const target = join(folder, "src", "engine", "binary.generated.ts");

let binary;
const flags = "-O3 --noAssert --runtime stub --enable simd --importMemory --use abort=".split(" ");
const { error, stderr } = await asc.main(["assembly/index.ts", "--baseDir", folder, "-o", "out.wasm", ...flags], {
  writeFile: (_name, contents) => void (binary = contents),
});
if (error) {
  console.error(stderr.toString());
  process.exit(1);
}

const source = `// Made from ../../assembly by tools/build-wasm.mjs.
export const binary: string = "${Buffer.from(binary).toString("base64")}";
`;
if (!process.argv.includes("--check")) {
  writeFileSync(target, source);
} else if (readFileSync(target, "utf8") !== source) {
  console.error("The WebAssembly is out of date: run `node tools/build-wasm.mjs`.");
  process.exit(1);
}
