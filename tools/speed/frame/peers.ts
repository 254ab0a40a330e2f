// The Python side: the interpreter in PYTHON, or an environment of our own from conda-forge.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const environment = resolve("node_modules", ".cache", "peers");
const packages = ["python=3.12", "scipy=1.18", "scikit-fem=12", "threadpoolctl", "libblas=*=*openblas"];

export interface Peers {
  readonly python: string;
  readonly description: string;
  /** The file of the OpenBLAS that SciPy runs on. */
  readonly openBlas: string;
  /** Runs a script of tools/speed/peers on some arrays. `result` is the array that it wrote, if any. */
  run<Figures = object>(
    script: string,
    args?: readonly (string | number)[],
    arrays?: Readonly<Record<string, Float64Array | Int32Array>>,
  ): Figures & { readonly seconds: number; readonly result: Float64Array };
}

function interpreter(): string {
  if (process.env.PYTHON) return process.env.PYTHON;
  const python = process.platform === "win32" ? join(environment, "python.exe") : join(environment, "bin", "python");
  if (existsSync(python)) return python;
  const tool = ["micromamba", "mamba", "conda"].find((name) => spawnSync(name, ["--version"]).status === 0);
  if (!tool) throw new Error("There is no micromamba, mamba or conda to install the peers with.");
  console.log(`  Installing the peers from conda-forge, with ${tool}.`);
  const args = ["create", "--yes", "--quiet", "--prefix", environment, "--override-channels", "-c", "conda-forge"];
  const { status, stderr } = spawnSync(tool, [...args, ...packages], { encoding: "utf8" });
  if (status !== 0) throw new Error(`${tool} failed: ${stderr.trim()}`);
  return python;
}

/** Undefined where they cannot be had. It then says what is missing, and the subject counts as short of its targets. */
export function findPeers(): Peers | undefined {
  try {
    const python = interpreter();
    const run: Peers["run"] = (script, args = [], arrays = {}) => {
      const folder = mkdtempSync(join(tmpdir(), "rbf-peers-"));
      try {
        for (const [name, data] of Object.entries(arrays)) writeFileSync(join(folder, name), data);
        const line = ["-B", join("tools", "speed", "peers", `${script}.py`), folder, ...args.map(String)];
        const { status, stdout, stderr, error } = spawnSync(python, line, { encoding: "utf8" });
        if (status !== 0) throw new Error(error?.message ?? `${script}.py failed: ${stderr.trim().split("\n").pop()}`);
        const written = existsSync(join(folder, "result")) ? readFileSync(join(folder, "result")) : [];
        return { ...JSON.parse(stdout), result: new Float64Array(new Uint8Array(written).buffer) };
      } finally {
        rmSync(folder, { recursive: true });
      }
    };
    const { description, openBlas } = run<Omit<Peers, "run">>("versions");
    console.log(`  Beside ${description}.`);
    return { python, description, openBlas, run };
  } catch (error) {
    console.log(`  Nothing is compared with Python. ${(error as Error).message}`);
    console.log("  Install micromamba, or set PYTHON to an interpreter with scipy, scikit-fem and threadpoolctl.");
    process.exitCode = 1;
    return undefined;
  }
}
