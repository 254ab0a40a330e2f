import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { encode, type Store } from "../src/jobs/wire.js";
import { folderWith, rbf, root } from "./rbf.js";
import { freePort, hasRedis, password, startRbf, startRedis, urlOf, type Started } from "./redis.js";

const isSkipped = !hasRedis && !process.env.CI;
if (isSkipped) console.warn("SKIPPED: the tests of the queue need redis-server (apt-get install redis-server).");

const name = `rbf-${JSON.parse(readFileSync(join(root, "apps/runner/package.json"), "utf8")).version}`;
const files = {
  "tank.yaml":
    "time: [0, 1]\ndefine: { k: 1, q: { data: inflow.csv, column: q } }\nequation: dt(u) = k * q\ninitial: u = 0\n",
  "inflow.csv": "t,q\n0,0\n1,2\n",
  "end.csv": "t\n1\n",
};
const count = 200;
const patient = { timeout: 60_000, interval: 5 };

interface Cluster {
  folder: string;
  port: number;
  url: string;
  server: Started;
  connection: Redis;
  queue: Queue;
  worker(cwd?: string): Promise<Started>;
  sweep(): Started;
  underWay(): Promise<unknown>;
}

async function cluster(): Promise<Cluster> {
  const [folder, port] = [folderWith(files), await freePort()];
  const server = await startRedis(folder, port);
  const connection = new Redis({ host: "127.0.0.1", port, password, maxRetriesPerRequest: null }).on("error", () => {});
  const queue = new Queue(name, { connection }).on("error", () => {});
  onTestFinished(() => connection.disconnect());
  const url = urlOf(port);
  return {
    ...{ folder, port, server, connection, queue, url },
    /** In a folder of its own, so that it has none of the sender's files. */
    async worker(cwd = folderWith()): Promise<Started> {
      const worker = startRbf(cwd, "worker", "--queue", url, "--workers", "1", "--lease", "2", "--wait", "30");
      await worker.says(/Serving/);
      return worker;
    },
    sweep: () =>
      startRbf(
        folder,
        ...`sweep tank.yaml --set k=1:1:${count} --at end.csv --json --wait 60 --queue ${url}`.split(" "),
      ),
    underWay: () => vi.waitUntil(async () => (await queue.getCompletedCount()) >= 5, patient),
  };
}

async function expectEveryCaseOnce(sweep: Started): Promise<void> {
  expect(await sweep.ended, sweep.output.stderr).toBe(0);
  const { runs } = JSON.parse(sweep.output.stdout) as { runs: { set: { k: number }; values: { u: number[] } }[] };
  expect(runs.map(({ set, values }) => [set.k, Number(values.u[0].toFixed(2))])).toEqual(
    Array.from({ length: count }, (_, i) => [i + 1, i + 1]),
  );
  expect(sweep.output.stdout + sweep.output.stderr).not.toContain(password);
}

describe.skipIf(isSkipped)("the queue", () => {
  test("a worker that is killed in mid-job loses nothing", async () => {
    const { worker, sweep, underWay, queue } = await cluster();
    const doomed = await worker();
    const running = sweep();
    await underWay();
    await doomed.kill();
    expect(await queue.getActiveCount()).toBe(1);
    await worker();
    await expectEveryCaseOnce(running);
    expect(await queue.getCompletedCount()).toBe(count);
  });

  test("a server that is killed and started again loses nothing", async () => {
    const { worker, sweep, underWay, server, folder, port } = await cluster();
    const serving = await worker();
    const running = sweep();
    await underWay();
    await server.kill();
    await running.says(/out of reach/);
    await startRedis(folder, port);
    await expectEveryCaseOnce(running);
    serving.child.kill("SIGTERM");
    expect(await serving.ended).toBe(0);
    expect(serving.output.stderr).not.toContain(password);
  });

  test("a sweep that is killed resumes", async () => {
    const { worker, sweep, underWay, queue } = await cluster();
    await worker();
    const first = sweep();
    await underWay();
    await first.kill();
    const second = sweep();
    await expectEveryCaseOnce(second);
    expect(second.output.stderr).toMatch(/results are from an earlier run/);
    expect(await queue.getCompletedCount()).toBe(count);
  });

  test("samples, papers and benchmarks go through it, with the numbers of one thread", async () => {
    const { worker, url } = await cluster();
    await worker();
    const folder = folderWith({
      ...files,
      "random.yaml": "time: [0, 1]\nrandom: { k: { uniform: [1, 2] } }\nequation: dt(u) = -k * u\ninitial: u = 1\n",
    });
    const both = (args: string): { runs: { nodes: number }[] }[] =>
      [`--workers 1`, `--wait 60 --queue ${url}`].map((way) =>
        JSON.parse(rbf(folder, ...`${args} --json ${way}`.split(" ")).stdout),
      );
    for (const args of ["solve random.yaml --samples 120 --at end.csv", "reproduce polynomial-chaos"]) {
      const [here, there] = both(args);
      expect({ ...there, seconds: 0 }).toEqual({ ...here, seconds: 0 });
    }
    const [here, there] = both("bench tank.yaml --method runge-kutta --nodes 10,20").map(({ runs }) =>
      runs.map(({ nodes }) => nodes),
    );
    expect([there, here.length]).toEqual([here, 2]);
  });

  test("a missing worker, a wrong password and a missing server are each named", async () => {
    const { folder, port, url, server } = await cluster();
    const attempt = (address: string, wait: string): ReturnType<typeof rbf> =>
      rbf(folder, "sweep", "tank.yaml", "--set", "k=1", "--queue", address, "--wait", wait);
    const [idle, denied] = [attempt(url, "3"), attempt(urlOf(port, `not-${password}`), "30")];
    await server.kill();
    const gone = attempt(url, "1");
    expect([idle.status, denied.status, gone.status]).toEqual([3, 2, 2]);
    expect(idle.stderr).toMatch(/No worker/);
    expect(denied.stderr).toMatch(/password is wrong/);
    expect(gone.stderr).toMatch(/Cannot use the queue at 127.0.0.1:\d+: .*ECONNREFUSED/);
    expect(idle.stderr + denied.stderr + gone.stderr).not.toContain(password);
  });

  test("a worker checks its jobs, reads no path that they name, and goes on", async () => {
    const { worker, queue, connection, folder } = await cluster();
    // The file that the job names lies in the worker's own folder.
    await worker(folder);
    const store: Store = new Map();
    const parcel = { source: join(folder, "tank.yaml"), content: Buffer.from(files["tank.yaml"]), files: [] };
    const bare = encode({ job: { parcel, set: {}, options: {} } }, store);
    for (const [digest, content] of store) await connection.set(`${name}:file:${digest}`, Buffer.from(content));
    const outcomeOf = async (duty: string, data: unknown): Promise<string> => {
      const { id = "" } = await queue.add(duty, data);
      const job = await vi.waitUntil(async () => queue.getJob(id).then((found) => found?.finishedOn && found), patient);
      return job.failedReason ?? job.returnvalue;
    };
    expect(await outcomeOf("constructor", "{}")).toMatch(/does not know/);
    expect(await outcomeOf("solve", { plain: true })).toMatch(/not a job/);
    expect(await outcomeOf("solve", `{"job":{"parcel":1,"set":{},"options":{}}}`)).toMatch(/job.parcel/);
    expect(await outcomeOf("solve", bare)).toMatch(/does not carry inflow.csv/);
  });
});
