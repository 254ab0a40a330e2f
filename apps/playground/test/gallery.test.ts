import { methods } from "@rbf/suite";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { examples, parcelOfExample } from "../src/problem/examples.js";
import * as truths from "./truths.js";
import { isSkipped, root, usePlayground, Visitor } from "./visitor.js";

const folder = join(root, "examples");
const sources = Object.fromEntries(
  readdirSync(folder)
    .filter((name) => /\.(yaml|svg)$/.test(name))
    .map((name) => [name, readFileSync(join(folder, name), "utf8")]),
);
const methodIn = (text: string): string => /^method: (\S+)$/m.exec(text)?.[1] ?? "auto";

/** A value at a point or, without a point, a fact of the verdict; what it should be; and the relative error allowed. */
type Check = [name: string, point: Record<string, number> | undefined, truth: number | (() => number), within: number];

const switchOff = 60 * Math.log(21 / 15) + 5;
const rabbits = ([r, f]: number[]): number[] => [
  r * (1 - r / 4) - (r * f) / (1 + r),
  (0.9 * r * f) / (1 + r) - 0.45 * f,
];
const circuit = ([u, rate]: number[]): number[] => [rate, 300 * (1 - u * u) * rate - u];
/** Lamé's thick sphere. */
const hoopStress = (r: number): number => ((40 * 50 ** 3) / (80 ** 3 - 50 ** 3)) * (1 + 80 ** 3 / (2 * r ** 3));

// A number with a method and a tolerance beside it is from rbf solve with those, where the gallery uses another method.
const checks: Readonly<Record<string, Check>> = {
  "twin-pipe": ["T", { x: 0, y: 0.05 }, 48.24039, 1e-4], // rbf-fd, 1e-5
  wall: ["u", { x: 0.5, y: 0.5 }, 74.653, 1e-3], // bdie, 1e-3
  "heated-window": ["u", { x: 0, y: 0 }, truths.heatedWindow, 1e-4],
  "radiating-flue": ["T", { x: -0.35, y: 0 }, 696.66, 1e-3], // latin, 1e-3
  "radiating-disk": ["T", { x: 0, y: 0 }, 724.72076, 1e-4], // rbf-fd, 1e-6
  "chip-on-spreader": ["T", { x: 9.875, y: 2.625 }, truths.chip, 2e-3],
  "drilled-block": ["removed", undefined, 0.05 * 1.5 * 60 * 40, 1e-2],
  "hidden-lining": ["T", { x: 0, y: 0.8 }, truths.hiddenLining(0.8), 2e-3],
  "twisted-shaft": ["torque", undefined, (80000 * 2e-5 * Math.PI * 30 ** 3 * 18 ** 3) / (30 ** 2 + 18 ** 2), 1e-6],
  "plate-with-hole": ["u", { x: 40, y: 20 }, 0.0323233, 1e-3], // rbf-fd, 1e-4
  "pressurised-lug": ["u", { x: -10, y: 0 }, -0.0019977, 2e-3], // rbf-fd, 1e-3
  "pressure-cap": ["hoop", { x: 36, y: 48 }, hoopStress(60), 1e-2],
  canopy: ["w", { x: 2, y: 1.5 }, () => truths.canopy(1.5), 3e-3],
  "slider-bearing": ["p", { x: 0.01, y: 0 }, 3169095, 5e-3], // rbf-fd, 1e-4
  // Ghia, Ghia and Shin (1982), at Re = 100.
  "lid-driven-cavity": ["strength", undefined, 0.1034, 2e-2],
  "warming-bar": ["T", { x: 0, y: 0 }, 678.58, 3e-3], // sbm, 1e-3
  "cooling-fin": ["T", { x: 0.03, y: 0, t: 20 }, 57.4105, 1e-3], // rbf-fd, 1e-4
  "drying-board": ["m", { x: 6, y: 1.5 }, 0.25419, 1e-3], // rbf-fd, 1e-3
  "pumping-test": ["fromRiver", undefined, truths.fromRiver, 1e-2],
  "wetting-aggregate": ["u", { x: 0, y: 0 }, 22.1683, 1e-3], // rbf-fd, 1e-4
  "ageing-gel": ["u", { x: 0, y: 0 }, 0.8201, 2e-3], // rbf-fd, 1e-3
  "cellar-wall": ["u", { x: 1.5 }, 8.737053, 1e-4], // rbf-fd, 1e-6
  "settling-pair": ["u", { x: 0.7 }, 0.33596, 3e-4], // rbf-fd, 1e-6
  "freezing-pond": ["iceThickness", undefined, truths.ice, 3e-2],
  "kite-modes": ["eigenvalues", undefined, 0.004325, 1e-2], // local-integral, 4e-3
  billiard: ["eigenvalues", undefined, 5.53889, 3e-3], // rbf-fd, 1e-5
  "foxes-and-rabbits": ["foxes", { t: 60 }, () => truths.marched(rabbits, [1.2, 1.4], 60, 6000)[1], 3e-4],
  // The far end of the orbit, after two and a half periods.
  comet: ["X", { t: 2.5 }, -1.7, 1e-5],
  "relaxation-oscillator": ["u", { t: 100 }, () => truths.marched(circuit, [2, 0], 100, 50_000)[0], 2e-3],
  "late-thermostat": [
    "T",
    { t: 30 },
    5 + (30 - 21 * Math.exp(-switchOff / 60)) * Math.exp((switchOff - 30) / 60),
    1e-6,
  ],
  "plate-in-fluid": ["u", { t: 3 }, () => truths.plateInFluid(3), 1e-3],
  "uncertain-fin": ["mean of u", { x: 0.08 }, truths.uncertainFin, 1e-3],
  // Three standard errors of 200 samples, here and in the channel.
  "sampled-fin": ["mean of u", { x: 0.08 }, truths.uncertainFin, 3e-2],
  "unknown-outfall": ["mean of u", { x: 8 }, () => truths.outfall(8), 1e-2],
  "gusty-channel": ["mean of u", { x: 1.5, y: 0.5 }, truths.channel, 4e-2],
};

test("the gallery has a problem for every method", () => {
  const shown = new Set(examples.map((example) => methodIn(parcelOfExample(example, sources).text)));
  expect([...shown].sort()).toEqual(methods.map(({ about }) => about.name).sort());
});

describe.skipIf(isSkipped)("in the gallery", () => {
  const playground = usePlayground();
  let visitor: Visitor;
  beforeAll(async () => void (visitor = await Visitor.arrive(playground())));
  afterAll(() => visitor?.leave());

  test.each(examples.map((example) => [example.id, example] as const))("%s is right", async (id, example) => {
    const { page } = visitor;
    await page.locator("#examples").dispatchEvent("click");
    await page.locator(`[data-example="${id}"]`).dispatchEvent("click");
    await page.waitForSelector('main:not([data-state="solving"])', { timeout: 200_000 });
    expect(await page.getAttribute("main", "data-state"), await visitor.failure()).toBe("solved");
    const method = methodIn(parcelOfExample(example, sources).text);
    if (method !== "auto") expect(await visitor.fact("method")).toBe(method);
    const [name, point, truth, within] = checks[id];
    const found = point ? await visitor.value(name, point) : parseFloat(await visitor.fact(name));
    const expected = typeof truth === "number" ? truth : truth();
    expect(Math.abs(found / expected - 1), `${found} against ${expected}`).toBeLessThan(within);
  });
});
