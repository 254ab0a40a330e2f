// The result that a worker holds, which is always the one that the page shows.
import { invalid } from "@rbf/core";
import type { Answer, Contents, NamedFile, Panel, Scene, Verdict, View } from "../protocol.js";
import { viewWithin } from "../view.js";
import type { Steps, Task } from "./job.js";

export interface Exhibit {
  readonly contents: Contents;
  /** `count` is about the number of points at which a plane is sampled. */
  panels(view: View, count: number): Steps<Panel[]>;
  valuesAt(view: View, point: readonly number[]): [string, number][];
  file(name: string): Promise<NamedFile>;
}

const detail = { coarse: 3000, fine: 30_000 };

let held: Exhibit | undefined;
/** The last view that the page asked for. */
let wanted: Partial<View> = {};

/** Unlike a count, it does not start again with a new worker. */
export const newSerial = (): number => performance.timeOrigin + performance.now() + Math.random();

export function lookAt(view: Partial<View>): void {
  wanted = view;
}

function current(): Exhibit {
  if (!held) throw invalid("There is no result yet.");
  return held;
}

function* sceneOf(exhibit: Exhibit, isFine: boolean): Steps<Scene> {
  const view = viewWithin(exhibit.contents, wanted);
  const panels = yield* exhibit.panels(view, isFine ? detail.fine : detail.coarse);
  return { serial: exhibit.contents.serial, view, isFine, panels };
}

/** Draws a result and takes it in place of the last. The caller must yield the answer at once. */
export function* present(exhibit: Exhibit, verdict: Verdict): Steps<Answer> {
  const scene = yield* sceneOf(exhibit, false);
  held = exhibit;
  return { contents: exhibit.contents, scene, verdict };
}

export const draw: Task<"draw"> = function* ({ view, isFine }) {
  lookAt(view);
  yield yield* sceneOf(current(), isFine);
};

export const probe: Task<"probe"> = ({ view, point }) => [
  current().valuesAt(viewWithin(current().contents, view), point),
];

export const write: Task<"write"> = async function* (name) {
  yield await current().file(name);
};

export const fileOf = (name: string, content: string | Uint8Array): NamedFile => ({
  name,
  content: typeof content === "string" ? new TextEncoder().encode(content) : content,
});
