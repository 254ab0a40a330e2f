// The page's entry point. It joins the problem, the tabs and the address.
import { defaultTolerance } from "@rbf/core";
import { extensionOf, textOf } from "@rbf/suite/internal";
import { clearHeading } from "./editor/heading.js";
import { limits, useTheCommand } from "./limits.js";
import { byId, messageOf } from "./page/dom.js";
import { notify } from "./page/notice.js";
import { recall, remember } from "./page/session.js";
import { listenToTabs, showTab, type TabName } from "./page/tabs.js";
import { offerDownloads, receiveFiles, stemOf } from "./page/transfer.js";
import type { ComparePanel } from "./panels/compare.js";
import type { InterpolatePanel } from "./panels/interpolate.js";
import type { TabPanel } from "./panels/panel.js";
import { SolvePanel } from "./panels/solve.js";
import { drafts, newDraftKey, parcelOf, type Draft } from "./problem/drafts.js";
import { examples, parcelOfExample, type Example } from "./problem/examples.js";
import { setUpGallery } from "./problem/gallery.js";
import { fragmentOf, isLink, parcelIn } from "./problem/link.js";
import { Workbench } from "./problem/workbench.js";
import type { NamedFile, Parcel } from "./protocol.js";

const main = byId("main");
const workbench = new Workbench();
const panels: { solve: SolvePanel; compare?: ComparePanel; interpolate?: InterpolatePanel } = {
  solve: new SolvePanel(workbench),
};
let tab: TabName = "solve";
/** A tab that died at work would die again, so after that the page waits to be asked. */
let isWary = recall("busy") !== undefined;

function showState(): void {
  main.dataset.state = panels[tab]?.status.state ?? "solving";
  remember("busy", main.dataset.state === "solving" ? "yes" : undefined);
}

async function load(name: TabName): Promise<TabPanel> {
  if (name === "solve") return panels.solve;
  if (name === "compare") {
    const { ComparePanel } = await import("./panels/compare.js");
    return (panels.compare ??= new ComparePanel(workbench));
  }
  const { InterpolatePanel } = await import("./panels/interpolate.js");
  return (panels.interpolate ??= new InterpolatePanel());
}

async function choose(name: TabName): Promise<void> {
  if (name === tab) return;
  panels[tab]?.leave();
  tab = name;
  remember("tab", name);
  showTab(name);
  main.dataset.state = "solving";
  try {
    const panel = await load(name);
    panel.status.onChange = showState;
    if (tab === name) panel.enter();
    showState();
  } catch {
    notify("A part of the page could not be loaded. Check the connection, and reload.", "trouble");
    await choose("solve");
  }
}

function open(parcel: Parcel, key?: string): void {
  workbench.open(parcel, key);
  if (tab === "interpolate") void choose("solve");
}

const openDraft = async (draft: Draft): Promise<void> => open(await parcelOf(draft), draft.key);

function openExample(example: Example): void {
  history.replaceState(undefined, "", `#example=${example.id}`);
  open(parcelOfExample(example, PLAYGROUND_EXAMPLES));
}

/** Opens what the address names. It is false where that is nothing, or cannot be opened. */
async function openAddress(): Promise<boolean> {
  const { hash } = location;
  try {
    if (isLink(hash)) return (open(await parcelIn(hash)), true);
    if (!hash.startsWith("#example=")) return false;
    const example = examples.find(({ id }) => hash === `#example=${id}`);
    if (!example) throw new Error("The gallery has no example of that name.");
    return (openExample(example), true);
  } catch (error) {
    notify(messageOf(error), "trouble");
    history.replaceState(undefined, "", location.pathname + location.search);
    return false;
  }
}

const isProblemFile = ({ name, content }: NamedFile): boolean =>
  /\.ya?ml$/i.test(name) || (extensionOf(name) === ".json" && /"(equation|physics)"\s*:/.test(textOf(content)));

async function receive(files: readonly NamedFile[]): Promise<void> {
  const [problem, second] = files.filter(isProblemFile);
  if (second) throw new Error(`${problem.name} and ${second.name} are both problems. Open one at a time.`);
  if (problem) {
    const text = textOf(problem.content);
    if (text.length > limits.characters)
      throw new Error(`${problem.name} is too large: a page takes ${limits.characters} characters. ${useTheCommand}`);
    const beside = files.filter((file) => file !== problem);
    const kept = workbench.parcel.files.filter(
      ({ name }) => text.includes(name) && !beside.some((file) => file.name === name),
    );
    return open({ text, files: [...kept, ...beside], settings: { tol: defaultTolerance } }, newDraftKey());
  }
  if (tab === "interpolate") return load(tab).then(() => panels.interpolate?.receive(files));
  workbench.attach(files);
  const unused = files.find(({ name }) => !workbench.editor.text.includes(name))?.name;
  if (!unused) return;
  notify(
    /\.(csv|tsv|txt|xlsx)$/i.test(unused)
      ? `Use it under define, as { data: ${unused}, column: NAME }. To fit it alone, drop it on Interpolate.`
      : `Use it as a shape: file: { path: ${unused} }`,
  );
}

async function share(): Promise<void> {
  try {
    history.replaceState(undefined, "", await fragmentOf(workbench.parcel));
  } catch (error) {
    notify(`${messageOf(error)} Download the problem, and send it with its files.`, "trouble");
    return;
  }
  try {
    await navigator.clipboard.writeText(location.href);
    notify("The link is copied. It holds the whole problem, with its files.");
  } catch {
    notify("The link is in the address bar. It holds the whole problem, with its files.");
  }
}

workbench.onChange = (change) => {
  if (change === "opened") clearHeading();
  panels.solve.changed(change, tab === "solve" && !isWary);
  panels.compare?.changed(change, tab === "compare");
  if (isWary)
    panels.solve.status.set("failed", "Not started", "The page ended during its last run, perhaps for lack of memory.");
  isWary = false;
};
panels.solve.status.onChange = showState;
listenToTabs((name) => void choose(name));
setUpGallery(openExample, (draft) => void openDraft(draft));
receiveFiles(receive);
offerDownloads(() => {
  const name = `${stemOf(workbench.editor.statement?.title)}.yaml`;
  const problem = { name, make: async () => ({ name, content: new TextEncoder().encode(workbench.editor.text) }) };
  return [...(panels[tab]?.downloads() ?? []), ...(tab === "interpolate" ? [] : [problem])];
});
byId("share").addEventListener("click", () => void share());
addEventListener("hashchange", () => void openAddress());
addEventListener("pagehide", () => remember("busy", undefined));

const [arrival] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
const wasInterpolating = arrival?.type === "reload" && recall("tab") === "interpolate" && !isWary;
remember("tab", tab);
if (!(await openAddress())) {
  const all = drafts();
  const own = all.find(({ key }) => key === recall("draft"));
  if (own) await openDraft(own);
  // Another tab may be at work on the latest draft, so this one takes a copy.
  else if (all.length > 0) open(await parcelOf(all[0]));
  else open(parcelOfExample(examples[0], PLAYGROUND_EXAMPLES));
}
if (wasInterpolating) await choose("interpolate");
