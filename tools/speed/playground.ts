import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { fragmentOf } from "../../apps/playground/src/problem/link.js";
import type { Settings } from "../../apps/playground/src/protocol.js";
import { firstView, settled, startPlayground, type Playground } from "../browser.mjs";
import type { Subject } from "./frame/subject.js";

const example = (name: string): string => readFileSync(join("examples", `${name}.yaml`), "utf8");
const cases: readonly { name: string; text: string; settings: Settings }[] = [
  { name: "rbf-fd, steady", text: `${example("wall")}method: rbf-fd\n`, settings: { tol: 1e-5 } },
  { name: "rbf-fd, in time", text: `${example("warming-bar")}method: rbf-fd\n`, settings: { tol: 1e-3 } },
  { name: "kansa, dense", text: example("twisted-shaft"), settings: { tol: 1e-4, nodes: 2000 } },
];
const repeats = 3;

interface Timing {
  readonly seconds: number;
  readonly nodes: number;
}

function inNode(file: string, { tol, nodes }: Settings): Timing {
  const options = ["--threads", "1", "--tol", `${tol}`, ...(nodes ? ["--nodes", `${nodes}`] : [])];
  const command = [join("dist", "rbf.js"), "solve", file, ...options, "--json"];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8", stdio: "pipe" }));
}

/** `waited` is from opening the page to its verdict, with the loading and every drawing on the way. */
async function inChromium(
  { address, browser }: Playground,
  link: string,
): Promise<Timing & { waited: number; block: number }> {
  const page = await browser.newPage();
  await page.addInitScript(() => {
    const seen = { waited: NaN, block: 0 };
    Object.assign(globalThis, { seen });
    new PerformanceObserver((tasks) => {
      for (const { duration } of tasks.getEntries()) seen.block = Math.max(seen.block, duration);
    }).observe({ type: "longtask" });
    new MutationObserver(() => (seen.waited = performance.now() / 1000)).observe(document, {
      subtree: true,
      attributeFilter: ["data-state"],
    });
  });
  await page.goto(address + link);
  if ((await settled(page)) !== "solved") throw new Error(await page.innerText("#solve .failure"));
  const [time, nodes] = await Promise.all(["time", "nodes"].map((fact) => page.innerText(`[data-fact="${fact}"] dd`)));
  const seen = await page.evaluate(() => Reflect.get(globalThis, "seen"));
  await page.close();
  return { ...seen, seconds: parseFloat(time) / (time.endsWith("ms") ? 1000 : 1), nodes: Number(nodes) };
}

export default {
  title: `The playground in Chromium, against rbf solve: both from a cold start, by the clock, the best of ${repeats}`,
  async *measure() {
    const playground = await startPlayground(process.cwd());
    const folder = mkdtempSync(join(tmpdir(), "rbf-speed-"));
    try {
      const sent = [...(await firstView(playground))];
      const kilobytes = (sizeOf: (file: [string, number]) => number): number =>
        sent.reduce((sum, file) => sum + sizeOf(file), 0) / 1000;
      const zipped = kilobytes(([name]) => gzipSync(readFileSync(join("dist", "playground", name))).length);
      yield {
        name: "the first view with its worker, as sent by Brotli",
        value: kilobytes(([, size]) => size),
        unit: "KB",
        atMost: 600,
      };
      yield { name: "  by gzip", value: zipped, unit: "KB", atMost: 600 };
      for (const { name, text, settings } of cases) {
        const file = join(folder, "problem.yaml");
        writeFileSync(file, text);
        const link = await fragmentOf({ text, files: [], settings });
        const runs: { node: Timing; page: Awaited<ReturnType<typeof inChromium>> }[] = [];
        // In turns, so that other work on the machine falls on both alike.
        while (runs.length < repeats)
          runs.push({ node: inNode(file, settings), page: await inChromium(playground, link) });
        const least = (of: (run: (typeof runs)[number]) => number): number => Math.min(...runs.map(of));
        const [node, page] = [least((run) => run.node.seconds), least((run) => run.page.seconds)];
        yield { name: `${name}, ${runs[0].node.nodes} nodes in Node`, value: node, unit: "s" };
        yield {
          name: `  with ${runs[0].page.nodes} in Chromium, against that`,
          value: page / node,
          unit: "times",
          atMost: 1.5,
        };
        yield { name: "  from opening the page to its verdict", value: least((run) => run.page.waited), unit: "s" };
        yield {
          name: "  the page's longest task, or 0 below 50 ms",
          value: least((run) => run.page.block),
          unit: "ms",
        };
      }
    } finally {
      rmSync(folder, { recursive: true });
      await playground.close();
    }
  },
} satisfies Subject;
