// Compiles the AssemblyScript kernels into a source file. That file is committed, so that an install from a git URL
// needs no compiler; `--check` fails when it is out of date, and `--names` keeps the functions' names for a profiler.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import asc from "assemblyscript/asc";
import { root } from "./workspace.mjs";

const folder = join(root, "packages", "linalg");
const target = join(folder, "src", "engine", "binary.generated.ts");
const flags = "-O3 --noAssert --runtime stub --importMemory --maximumMemory 65536 --use abort=".split(" ");
if (process.argv.includes("--names")) flags.push("--debug");

async function compiled(features) {
  let binary;
  const { error, stderr } = await asc.main(
    ["assembly/index.ts", "--baseDir", folder, "-o", "out.wasm", "--enable", features, ...flags],
    { writeFile: (_name, contents) => void (binary = Buffer.from(contents)) },
  );
  if (!error) return binary;
  console.error(stderr.toString());
  process.exit(1);
}

const [plain, fused] = [await compiled("simd"), await compiled("simd,relaxed-simd")];
const source = `// Made from ../../assembly by tools/build-wasm.mjs.
export const binary: string = "${plain.toString("base64")}";
export const fusedBinary: string = "${fused.toString("base64")}";
`;
if (!process.argv.includes("--check")) {
  writeFileSync(target, source);
} else if (readFileSync(target, "utf8") !== source) {
  console.error("The WebAssembly is out of date: run `node tools/build-wasm.mjs`.");
  process.exit(1);
}
