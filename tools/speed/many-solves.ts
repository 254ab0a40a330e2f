import { problem, solve } from "@rbf/core";
import { interval, rectangle } from "@rbf/geometry";
import { monteCarlo } from "@rbf/stochastic";
import { lod } from "@rbf/tensor";
import { execFileSync, spawn, spawnSync, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Finding, Subject } from "./frame/subject.js";

const command = resolve("dist/rbf.js");
const files = {
  "plate.yaml": `domain: { disk: { center: [0, 0], radius: 1 } }\ndefine: { k: 1 }\nequation: lap(u) = k * u\nboundary: { all: u = exp(x) }\n`,
  "decay.yaml": "time: [0, 1]\ndefine: { k: 1 }\nequation: dt(u) = -k * u\ninitial: u = 1\n",
};
const noisy = {
  time: [0, 1],
  random: { W: { noise: "exp(-(x - x2)^2)" } },
  equation: "dt(u) = lap(u) + W",
  boundary: { all: "u = 0" },
  initial: "u = x * (1 - x)",
} as const;

/** The most that stays alive while samples are drawn, in megabytes. */
function liveMemory(samples: number): number {
  let [most, calls] = [0, 0];
  const onProgress = ({ stage }: { stage: string }): void => {
    if (stage !== "samples" || ++calls % (samples / 4) > 0) return;
    // Buffers are given back one collection late.
    globalThis.gc?.();
    globalThis.gc?.();
    most = Math.max(most, process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
  };
  solve(problem({ ...noisy, domain: interval({ from: 0, to: 1 }) }), monteCarlo(lod({ steps: 8 })), {
    nodes: 10,
    samples,
    onProgress,
  });
  return most / 1e6;
}

function sweepSeconds(cwd: string, args: string): number {
  const started = performance.now();
  execFileSync(process.execPath, [command, "sweep", ...args.split(" "), "--fresh", "--json"], {
    cwd,
    maxBuffer: 1 << 28,
  });
  return (performance.now() - started) / 1000;
}

async function started(program: string, args: string[], cwd: string, ready: RegExp): Promise<ChildProcess> {
  const child = spawn(program, args, { cwd });
  await new Promise((done, fail) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (data) => ready.test(String(data)) && done(undefined));
    child.on("exit", () => fail(new Error(`${program} ended before it was ready.`)));
  });
  return child;
}

async function* queueCost(folder: string): AsyncIterable<Finding> {
  if (spawnSync("redis-server", ["--version"]).status !== 0)
    return console.warn("  The cost of the queue needs redis-server.");
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await new Promise((done) => probe.close(done));
  const [url, sweep] = [`redis://127.0.0.1:${port}`, "decay.yaml --set k=0.002:0.002:1"];
  const children = [
    await started(
      "redis-server",
      ["--bind", "127.0.0.1", "--port", `${port}`, "--appendonly", "yes"],
      folder,
      /Ready to accept/,
    ),
  ];
  try {
    children.push(
      await started(process.execPath, [command, "worker", "--queue", url, "--workers", "1"], folder, /Serving/),
    );
    const [queued, local] = [`--queue ${url}`, "--workers 1"].map((way) => sweepSeconds(folder, `${sweep} ${way}`));
    yield {
      name: "what the queue adds to each of 500 jobs, by the clock",
      value: (queued - local) * 2,
      unit: "ms",
      atMost: 10,
    };
  } finally {
    await Promise.all(children.map((child) => (child.kill("SIGKILL"), once(child, "exit"))));
  }
}

export default {
  title: "Sweeps, the queue and sampling",
  async *measure() {
    const plate = problem({ ...noisy, domain: rectangle({ from: [0, 0], to: [1, 1] }) });
    yield {
      name: "factorisations for a path of lod in 2D",
      value: solve(plate, lod(), { tol: 0.05 }).details.factorisations,
      atMost: 2,
    };
    const [few, many] = [1e3, 1e5].map(liveMemory);
    yield { name: "live memory with 1e3 samples", value: few, unit: "MB" };
    yield { name: "with 1e5 samples, against that", value: many / few, unit: "times", atMost: 1.05 };

    execFileSync(process.execPath, ["tools/bundle.mjs"]);
    const folder = mkdtempSync(join(tmpdir(), "rbf-speed-"));
    try {
      for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
      yield* queueCost(folder);
      const [one, two] = [1, 2].map((workers) =>
        sweepSeconds(folder, `plate.yaml --set k=1:1:100 --nodes 1500 --workers ${workers}`),
      );
      yield { name: "100 solves on one worker, by the clock", value: one, unit: "s" };
      yield { name: "two workers against one", value: one / two, unit: "times", atLeast: 1.7 };
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
} satisfies Subject;
