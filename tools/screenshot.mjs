// Takes a picture of the playground: node tools/screenshot.mjs FILE.png
import { settled, startPlayground } from "./browser.mjs";
import { root } from "./workspace.mjs";

const { address, browser, close } = await startPlayground(root);
try {
  const page = await browser.newPage({ viewport: { width: 1360, height: 860 }, deviceScaleFactor: 1.25 });
  await page.goto(address);
  if ((await settled(page)) !== "solved") throw new Error("The page did not solve its example.");
  await page.screenshot({ path: process.argv[2] ?? "playground.png" });
} finally {
  await close();
}
