// The playground in a real browser, for its tests, its timings and its picture.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";

const names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

/** The program that RBF_CHROMIUM names, or else the first on the PATH. */
export const chromiumPath =
  process.env.RBF_CHROMIUM ||
  names
    .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);

export const chromiumHint = "Chromium is needed: apt-get install chromium, or set RBF_CHROMIUM to its path.";

/** Brings the bundle up to date, and starts `rbf playground` and a browser. `root` is the repository. */
export async function startPlayground(root) {
  if (!chromiumPath) throw new Error(chromiumHint);
  execFileSync(process.execPath, [join(root, "tools", "bundle.mjs")]);
  // A caller may be bundled, and Playwright cannot be.
  const { chromium } = createRequire(join(root, "package.json"))("playwright-core");
  const browser = await chromium.launch({ executablePath: chromiumPath, args: ["--disable-gpu", "--disable-quic"] });
  const server = spawn(process.execPath, [join(root, "dist", "rbf.js"), "playground", "--port", "0"]);
  const close = async () => {
    server.kill();
    await browser.close();
  };
  const [first] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  if (Buffer.isBuffer(first)) return { address: String(first).trim(), browser, close };
  await close();
  throw new Error(`rbf playground ended with status ${first}.`);
}

/** Waits until the page has ended its run and drawn it finely, and gives its state. */
export async function settled(page) {
  const idle = 'main:not([data-state="solving"], :has([role="tabpanel"]:not([hidden]) [aria-busy="true"]))';
  const isIdle = (selector) => globalThis.document.querySelector(selector) !== null;
  await page.waitForFunction(isIdle, idle, { timeout: 200_000, polling: 20 });
  return page.getAttribute("main", "data-state");
}

/** Opens the page afresh, and gives each file that it loads until it has solved its example, with its size as sent. */
export async function firstView({ address, browser }) {
  const context = await browser.newContext();
  const sizes = new Map();
  context.on("response", (response) => {
    const name = response.url().slice(address.length) || "index.html";
    if (response.status() === 200) sizes.set(name, Number(response.headers()["content-length"]));
  });
  const page = await context.newPage();
  await page.goto(address);
  await settled(page);
  await context.close();
  return sizes;
}
