// A server and processes of a test's own, on loopback.
import { spawn, spawnSync, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { onTestFinished, vi } from "vitest";
import { command } from "./rbf.js";

export const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;
export const password = "hunter2-secret";

export interface Started {
  readonly child: ChildProcess;
  readonly output: { stdout: string; stderr: string };
  readonly ended: Promise<number | null>;
  says(pattern: RegExp): Promise<unknown>;
  kill(): Promise<unknown>;
}

function start(program: string, args: readonly string[], cwd: string): Started {
  const child = spawn(program, args, { cwd });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) child[stream].on("data", (data) => (output[stream] += data));
  const ended = once(child, "close").then(([status]) => status as number | null);
  const kill = (): Promise<unknown> => (child.kill("SIGKILL"), ended);
  onTestFinished(async () => void (await kill()));
  return {
    child,
    output,
    ended,
    kill,
    says: (pattern) =>
      vi.waitUntil(() => pattern.test(output.stdout + output.stderr), { timeout: 60_000, interval: 10 }),
  };
}

export const startRbf = (cwd: string, ...args: string[]): Started => start(process.execPath, [command(), ...args], cwd);

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

export const urlOf = (port: number, secret = password): string => `redis://:${secret}@127.0.0.1:${port}`;

/** It keeps its data in `folder`, so a second start there is a restart. */
export async function startRedis(folder: string, port: number): Promise<Started> {
  const server = start(
    "redis-server",
    ["--bind", "127.0.0.1", "--port", `${port}`, "--requirepass", password, "--appendonly", "yes", "--save", ""],
    folder,
  );
  await server.says(/Ready to accept/);
  return server;
}
