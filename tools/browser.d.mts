import type { Browser, Page } from "playwright-core";

export interface Playground {
  readonly address: string;
  readonly browser: Browser;
  close(): Promise<void>;
}

export const chromiumPath: string | undefined;
export const chromiumHint: string;
export function startPlayground(root: string): Promise<Playground>;
export function settled(page: Page): Promise<string | null>;
export function firstView(playground: Playground): Promise<Map<string, number>>;
