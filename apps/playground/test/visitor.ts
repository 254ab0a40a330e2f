// Uses the page as a visitor would, through `rbf playground` and Chromium.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { BrowserContextOptions, Locator, Page } from "playwright-core";
import { afterAll, beforeAll, expect } from "vitest";
import { chromiumHint, chromiumPath, settled, startPlayground, type Playground } from "../../../tools/browser.mjs";

export const root = fileURLToPath(new URL("../../..", import.meta.url));

export const isSkipped = !chromiumPath && !process.env.CI;
if (isSkipped) console.warn(`SKIPPED: the tests of the playground. ${chromiumHint}`);

/** One server and one browser for the tests of a `describe`. */
export function usePlayground(): () => Playground {
  let playground: Playground;
  beforeAll(async () => void (playground = await startPlayground(root)));
  afterAll(() => playground?.close());
  return () => playground;
}

/** Without isolation the page shares no memory with its workers, as on a plain static host. */
export type Options = BrowserContextOptions & { readonly isIsolated?: boolean };

export class Visitor {
  /** Uncaught errors, breaches of the page's policy, and requests to other hosts. */
  private readonly troubles: string[] = [];
  readonly panel: Locator;

  private constructor(readonly page: Page) {
    this.panel = page.locator('[role="tabpanel"]:not([hidden])');
  }

  static async arrive(
    { address, browser }: Playground,
    fragment = "",
    { isIsolated = true, ...options }: Options = {},
  ): Promise<Visitor> {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    const visitor = new Visitor(await context.newPage());
    const { page, troubles } = visitor;
    page.on("pageerror", ({ message }) => troubles.push(message));
    page.on("console", (message) => message.type() === "error" && troubles.push(message.text()));
    context.on(
      "request",
      (request) => request.url().replace("blob:", "").startsWith(address) || troubles.push(request.url()),
    );
    if (!isIsolated)
      await page.addInitScript(() => Object.defineProperty(globalThis, "crossOriginIsolated", { value: false }));
    await page.goto(address + fragment);
    return visitor;
  }

  async leave(): Promise<void> {
    await this.page.context().close();
    expect(this.troubles).toEqual([]);
  }

  settled(): Promise<string | null> {
    return settled(this.page);
  }

  async solved(): Promise<void> {
    expect(await this.settled(), await this.failure()).toBe("solved");
  }

  async failure(): Promise<string> {
    return (await this.panel.locator(".failure").textContent()) ?? "";
  }

  async write(text: string): Promise<void> {
    await this.page.getByLabel("Problem file").focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  async text(): Promise<string> {
    return (await this.page.locator(".cm-line").allTextContents()).join("\n");
  }

  fact(name: string): Promise<string> {
    return this.panel.locator(`[data-fact="${name}"] dd`).innerText();
  }

  /** A value of the readout, after typing some coordinates of its point. */
  async value(name: string, point: Readonly<Record<string, number>> = {}): Promise<number> {
    for (const [axis, value] of Object.entries(point)) await this.panel.getByLabel(`Point ${axis}`).fill(String(value));
    return Number(await this.panel.locator(`.readout[aria-busy="false"] [data-value="${name}"] b`).innerText());
  }

  async drop(files: Readonly<Record<string, string>>): Promise<void> {
    await this.page.evaluate((entries) => {
      const dataTransfer = new DataTransfer();
      for (const [name, content] of entries) dataTransfer.items.add(new File([content], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, Object.entries(files));
  }

  async download(extension: string): Promise<Buffer> {
    await this.page.getByRole("button", { name: "Download" }).click();
    const arrival = this.page.waitForEvent("download");
    await this.page.locator("#downloads button", { hasText: extension }).click();
    return readFileSync(await (await arrival).path());
  }
}
