import { unzipSync } from "fflate";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { firstView } from "../../../tools/browser.mjs";
import { isSkipped, root, usePlayground, Visitor, type Options } from "./visitor.js";

/** Its solution is (load / 4) (1 − x² − y²). */
const drum = `title: Drum
domain:
  disk: { center: [0, 0], radius: 1, name: rim }
define:
  load: 4
equation: -lap(u) = load
boundary:
  rim: u = 0
`;
/** Its solution is exp(−t) sin x. */
const rod = `domain: { interval: { from: 0, to: pi } }
time: [0, 2]
equation: dt(u) = dxx(u)
boundary: { all: u = 0 }
initial: u = sin(x)
`;
/** At a tolerance of 1e-12 its corner keeps rbf-fd at work for minutes. */
const corner = `domain: { polygon: { points: [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]] } }
equation: -lap(u) = 1
boundary: { all: u = 0 }
method: rbf-fd
`;

const linkTo = (problem: string, settings = {}): string =>
  `#v1=${deflateSync(JSON.stringify({ problem, files: [], tol: 1e-6, ...settings })).toString("base64url")}`;
const rowsOf = (csv: Buffer): string[][] =>
  String(csv)
    .trim()
    .split("\n")
    .map((line) => line.split(","));

describe.skipIf(isSkipped)("the page", () => {
  const playground = usePlayground();
  async function visit(fragment = "", options?: Options): Promise<Visitor> {
    const visitor = await Visitor.arrive(playground(), fragment, options);
    onTestFinished(() => visitor.leave());
    return visitor;
  }

  test("loads under 600 KB for its first view, with the worker and its solvers", async () => {
    const sizes = await firstView(playground());
    expect([...sizes.keys()].join()).toMatch(/worker-.*part-/);
    expect([...sizes.values()].reduce((sum, size) => sum + size)).toBeLessThan(600_000);
  });

  test("solves an edit, draws and reads it rightly, follows a slider, and keeps it all over a reload", async () => {
    const visitor = await visit();
    const { page } = visitor;
    await visitor.solved();
    await visitor.write(drum);
    await visitor.solved();
    expect(await page.locator("#equations math").textContent()).toBe("−∇2u=load");
    expect(await page.locator(".part").allTextContents()).toEqual(["rim"]);

    // The marker stands at the typed point, and so the pixel under it and the pointer on it must agree with it.
    expect(await visitor.value("u", { x: 0.3, y: -0.4 })).toBeCloseTo(0.75, 5);
    const { x, y, colour } = await page.locator(".marker").evaluate((marker: HTMLElement) => {
      const [box, own] = [marker.getBoundingClientRect(), marker.parentElement?.querySelector("canvas")];
      const pixel = own
        ?.getContext("2d")
        ?.getImageData(parseFloat(marker.style.left), parseFloat(marker.style.top), 1, 1);
      return { x: box.left + box.width / 2, y: box.top + box.height / 2, colour: [...(pixel?.data ?? [])] };
    });
    // Viridis at three quarters.
    [94, 201, 98].forEach((channel, k) => expect(Math.abs(colour[k] - channel)).toBeLessThan(8));
    await page.mouse.move(x + 30, y);
    const pointed = await Promise.all(
      ["x", "y"].map(async (axis) => Number(await page.getByLabel(`Point ${axis}`).inputValue())),
    );
    expect(pointed[0]).toBeGreaterThan(0.4);
    expect(pointed[1]).toBeCloseTo(-0.4, 1);
    expect(await visitor.value("u")).toBeCloseTo(1 - pointed[0] ** 2 - pointed[1] ** 2, 5);

    await page.getByRole("slider", { name: "load" }).press("End");
    await visitor.solved();
    expect(await visitor.value("u", { x: 0, y: 0 })).toBeCloseTo(10, 4);
    await page.getByLabel("Method").selectOption("kansa");
    await page.reload();
    await visitor.solved();
    expect(await visitor.text()).toBe(`${drum.replace("load: 4", "load: 40")}method: kansa\n`);
    expect(await visitor.fact("method")).toBe("kansa");

    const [header, ...rows] = rowsOf(await visitor.download(".csv"));
    expect(header).toEqual(["x", "y", "u"]);
    expect(rows.length).toBeGreaterThan(50);
    for (const [a, b, u] of rows.map((row) => row.map(Number))) expect(u).toBeCloseTo(10 * (1 - a * a - b * b), 4);
    expect(String((await visitor.download(".png")).subarray(1, 4))).toBe("PNG");

    // An example takes nothing away.
    await page.getByRole("button", { name: "Examples" }).click();
    await page.getByRole("button", { name: /^Comet/ }).click();
    await page.getByRole("button", { name: "Examples" }).click();
    await page.getByRole("button", { name: /^Drum/ }).click();
    await expect.poll(() => visitor.text()).toContain("load: 40");
  });

  test("marks a mistake on its line, keeps the last good picture, and completes keys", async () => {
    const visitor = await visit(linkTo(drum));
    const { page } = visitor;
    await visitor.solved();
    const picture = (): Promise<string> => page.locator("canvas").evaluate((own: HTMLCanvasElement) => own.toDataURL());
    const before = await picture();
    await visitor.write(drum.replace("= load", "= 2 * lood"));
    expect(await visitor.settled()).toBe("failed");
    expect(await visitor.failure()).toMatch(/^problem.yaml:6: equation: .*"lood".*Did you mean "?load/);
    expect(await page.locator(".cm-lintRange-error").allTextContents()).toEqual(["lood"]);
    expect(await picture()).toBe(before);
    expect(await page.getByText("The last good result").isVisible()).toBe(true);
    await page.getByRole("button", { name: "Download" }).click();
    expect(await page.locator("#downloads code").allTextContents()).toEqual([".yaml"]);
    await page.keyboard.press("Escape");

    await visitor.write(drum);
    await page.keyboard.type("exa");
    await page.getByRole("option", { name: /^exact/ }).click();
    await page.keyboard.type("u = 1 - x^2 - y^2");
    await visitor.solved();
    expect(Number(await visitor.fact("true error"))).toBeLessThan(1e-6);
    expect(await page.locator(".cm-lintRange-error").count()).toBe(0);

    // A few smooth functions cannot follow the corner, and that must not pass for solved.
    await visitor.write(corner.replace("rbf-fd", "space-time"));
    expect(await visitor.settled()).toBe("failed");
    expect(await visitor.failure()).toMatch(/error estimate is .* against a tolerance of 1.0e-6/);
  });

  test.each([true, false])(
    "shows a coarse answer, stops, and gives way to an edit; isolated: %s",
    async (isIsolated) => {
      const visitor = await visit(linkTo(corner, { tol: 1e-12 }), { isIsolated });
      const { page } = visitor;
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(isIsolated);
      await page.waitForSelector("canvas");
      expect(await page.getAttribute("main", "data-state")).toBe("solving");
      await page.getByRole("button", { name: "Stop" }).click();
      expect(await visitor.settled()).toBe("failed");
      expect(await visitor.failure()).toContain("tolerance may not be met");
      expect(Number(await visitor.fact("error estimate"))).toBeGreaterThan(1e-12);

      await page.getByRole("button", { name: "Run again" }).click();
      await page.locator(".progress", { hasText: "nodes" }).waitFor();
      await visitor.write("time: [0, 1]\nequation: dt(u) = -u\ninitial: u = 1\n");
      await page.waitForSelector('main[data-state="solved"]', { timeout: 20_000 });
      expect(await visitor.value("u", { t: 1 })).toBeCloseTo(Math.exp(-1), 6);
    },
  );

  test("moves through time, modes and slices", async () => {
    const visitor = await visit(linkTo(rod, { tol: 1e-5 }));
    const { page } = visitor;
    await visitor.solved();
    await page.getByRole("slider", { name: "Time" }).fill("25");
    await page.getByRole("img", { name: "u at t = 0.5" }).waitFor();
    expect(await visitor.value("u", { x: 1 })).toBeCloseTo(Math.exp(-0.5) * Math.sin(1), 4);
    expect(Object.keys(unzipSync(await visitor.download(".pvd")))).toHaveLength(22);

    await visitor.write(
      `${rod.split("\n")[0]}\nequation: -dxx(u) = lambda * u\nboundary: { all: u = 0 }\neigen: { count: 3 }\n`,
    );
    await visitor.solved();
    await page.getByLabel("Mode", { exact: true }).selectOption({ index: 2 });
    await page.getByRole("img", { name: /mode 3: lambda = (9|8.9999)/ }).waitFor();
    const ratio = (await visitor.value("u", { x: 1.5 })) / (await visitor.value("u", { x: 0.5 }));
    expect(ratio).toBeCloseTo(Math.sin(4.5) / Math.sin(1.5), 3);

    await visitor.write(
      "domain: { box: { from: [0, 0, 0], to: [1, 2, 4] } }\nequation: lap(u) = 0\nboundary: { all: u = x + y * z }\n",
    );
    await visitor.solved();
    await page.getByLabel("Slice across").selectOption("z");
    await page.getByRole("slider", { name: "Slice" }).fill("100");
    await page.getByRole("img", { name: "u in the plane z = 4" }).waitFor();
    expect(await visitor.value("u", { x: 0.25, y: 1.5 })).toBeCloseTo(6.25, 4);
    // A slice on the last face still has its outline.
    expect((await page.locator(".part").allTextContents()).sort()).toEqual(["back", "front", "left", "right"]);
  });

  test("compares every method that applies", async () => {
    const visitor = await visit(
      linkTo("time: [0, 5]\nequation: dt(u) = u * (1 - u)\ninitial: u = 0.1\nexact: u = 1 / (1 + 9 * exp(-t))\n"),
    );
    const { page } = visitor;
    await page.getByRole("tab", { name: "Compare" }).click();
    await page.getByLabel("Time for each method").selectOption("0.3");
    await visitor.solved();
    await page.getByRole("img", { name: "Error against time" }).waitFor();
    const applying = await page.locator("#method option").allTextContents();
    const listed = await page.locator("tbody th").allTextContents();
    expect(listed).toEqual(applying.filter((name) => name !== "auto" && !name.includes("does not apply")));
    expect(listed).toEqual(expect.arrayContaining(["runge-kutta", "rbf-rk", "stiff"]));
    const { runs } = JSON.parse(String(await visitor.download(".json"))) as {
      runs: { method: string; error: number }[];
    };
    for (const method of listed) {
      const least = Math.min(...runs.filter((run) => run.method === method).map(({ error }) => error));
      const cells = page.getByRole("row").filter({ has: page.getByRole("rowheader", { name: method, exact: true }) });
      expect(await cells.locator("td").nth(5).innerText()).toBe(least.toExponential(1));
      expect(least).toBeLessThan(1e-2);
    }
  });

  test("fits a dropped table, by the columns that are picked", async () => {
    const visitor = await visit(linkTo(drum));
    const { page } = visitor;
    await page.getByRole("tab", { name: "Interpolate" }).click();
    await visitor.solved();
    const sites = Array.from({ length: 150 }, (_, i) => [(i * 0.754878) % 1, (i * 0.56984) % 1]);
    const rows = sites.map(([a, b], i) => `well ${i},${a},${b},${Math.sin(2 * a) * b},${i * i}`);
    await visitor.drop({ "wells.csv": ["name,<b>a</b>,b,depth,square", ...rows].join("\n") });
    await page.getByRole("heading", { name: "depth over <b>a</b>, b, from wells.csv" }).waitFor();
    await visitor.solved();
    expect(await visitor.value("depth", { "<b>a</b>": 0.5, b: 0.25 })).toBeCloseTo(Math.sin(1) / 4, 4);
    const [, ...grid] = rowsOf(await visitor.download(".csv"));
    expect(Math.max(...grid.map(([a, b, depth]) => Math.abs(+depth - Math.sin(2 * +a) * +b)))).toBeLessThan(2e-3);

    // Between neighbours the linear kernel is the chord, which misses a parabola by 1. Beyond the end it is flat.
    await visitor.drop({ "parabola.csv": "n;other;square\n0;5;0\n1;3;1\n2;8;4\n3;1;9\n4;2;16\n" });
    await page.getByRole("heading", { name: /parabola/ }).waitFor();
    await page.getByLabel("Second coordinate").selectOption("");
    await page.getByRole("combobox", { name: "Kernel" }).selectOption("linear");
    await page.reload();
    await page.getByRole("heading", { name: "square over n, from parabola.csv" }).waitFor();
    expect(Number(await visitor.fact("cross-validation error"))).toBeCloseTo(Math.sqrt((4 + 49) / 5), 2);

    await visitor.drop({ "bad.csv": "x,y,h\n0,0,1\n1,0,2\n0,1,deep\n" });
    await expect.poll(() => visitor.failure(), { timeout: 20_000 }).toContain('bad.csv:4: "deep"');
    expect(await visitor.value("square", { n: 2.5 })).toBeCloseTo(6.5, 6);
  });

  test("takes dropped geometry and data, and carries them in a link to another browser", async () => {
    const visitor = await visit(linkTo(drum), { permissions: ["clipboard-read", "clipboard-write"] });
    const { page } = visitor;
    await visitor.write(
      "domain: { file: { path: plots/field.geojson, coordinates: plane } }\ndefine: { h: { data: heads.csv, column: h } }\n" +
        "equation: lap(u) = 0\nboundary: { outer: u = h }\noutputs: { area: total(1) }\n",
    );
    expect(await visitor.settled()).toBe("failed");
    expect(await visitor.failure()).toContain("field.geojson is not here. Drop it on the page.");
    await visitor.drop({
      "field.geojson": '{ "type": "Polygon", "coordinates": [[[0, 0], [4, 0], [0, 3], [0, 0]]] }',
      "heads.csv": "x,y,h\n0,0,1\n4,0,9\n0,3,4\n4,3,12\n",
    });
    await page.waitForSelector('main[data-state="solved"]');
    await page.reload();
    await visitor.solved();
    await page.getByRole("button", { name: "Share" }).click();
    await page.getByText("The link is copied").waitFor();
    const other = await visit(new URL(await page.evaluate(() => navigator.clipboard.readText())).hash);
    await other.solved();
    expect(parseFloat(await other.fact("area"))).toBeCloseTo(6, 6);
    expect(await other.value("u", { x: 1, y: 1 })).toBeCloseTo(4, 4);
  });

  test("opens a link of version 1", async () => {
    const visitor = await visit(readFileSync(join(root, "test-fixtures", "links", "version-1.txt"), "utf8").trim());
    await visitor.solved();
    // The inflow rises from 0 to 2 in one hour, and k is 3.
    expect(await visitor.value("u", { t: 1 })).toBeCloseTo(3, 6);
  });

  test("keeps a link's text as text, and refuses one that is too large or damaged", async () => {
    const markup = "<img src=x onerror=alert(1)>";
    const visitor = await visit(linkTo(drum.replace("Drum", markup), { files: [{ name: markup, base64: "" }] }));
    const { page } = visitor;
    await visitor.solved();
    expect(await page.locator("#title, #files li").allTextContents()).toEqual([`${markup}×`, markup]);
    await page.goto(playground().address + linkTo(drum.replace("= load", `= ${markup}`)));
    await page.locator(".failure", { hasText: markup }).waitFor();
    expect(await page.locator("main img").count()).toBe(0);

    const doubling = Array.from({ length: 40 }, (_, i) => `  a${i + 1}: "[a${i}, a${i}] * 2"\n`).join("");
    const refusals = [
      [linkTo(drum, { nodes: 1e8 }), "too large: it asks for 100000000 nodes"],
      [linkTo(`${rod}method: { name: space-time, slabs: 1e9 }`), "too large: it asks for 1000000000 slabs"],
      [linkTo(`${rod}method: { name: rkhs, step: 1e-9 }`), "too large: it asks for 2000000000 steps"],
      [
        linkTo(drum.replace("define:\n", `define:\n  a0: [x, y]\n${doubling}`)),
        /define\.a\d+: .*past the limit of 100,000 terms/,
      ],
    ] as const;
    for (const [link, cause] of refusals) {
      await page.goto(playground().address + link);
      await expect.poll(() => visitor.failure(), { timeout: 60_000 }).toMatch(cause);
    }
    await page.goto(playground().address + linkTo(drum).slice(0, -9));
    await page.getByText("This link is damaged").waitFor();
    await visitor.write(drum);
    await visitor.solved();
    expect(await visitor.value("u", { x: 0, y: 0 })).toBeCloseTo(1, 5);
  });

  test("waits to be asked after a tab has died at work", async () => {
    const visitor = await visit(linkTo(drum));
    await visitor.solved();
    await visitor.page.addInitScript(() => sessionStorage.setItem("rbf:busy", "yes"));
    await visitor.page.reload();
    expect(await visitor.settled()).toBe("failed");
    await visitor.page.getByRole("button", { name: "Run again" }).click();
    await visitor.solved();
  });

  test("fits a phone, with the verdict in view, and the keyboard passes through the editor", async () => {
    const visitor = await visit(linkTo(drum), { viewport: { width: 360, height: 700 }, colorScheme: "dark" });
    const { page } = visitor;
    await visitor.solved();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await page.getByLabel("Problem file").focus();
    await page.keyboard.press("Tab");
    expect(await page.evaluate(() => document.activeElement?.ariaLabel)).toBe("load");
    const box = await page.locator('[data-fact="error estimate"]').boundingBox();
    expect(box && box.y > 0 && box.y + box.height < 700).toBe(true);
  });
});
