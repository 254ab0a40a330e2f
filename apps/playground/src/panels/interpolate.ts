// The Interpolate tab: a table, its columns, and the surface through them.
import { scipyKernelNames } from "@rbf/kernels/internal";
import type { ModelChoices } from "@rbf/suite/internal";
import { Viewer } from "../figure/viewer.js";
import { button, byId, element, fill, labelled, messageOf, setOptions } from "../page/dom.js";
import { notify } from "../page/notice.js";
import { recall, remember } from "../page/session.js";
import { Status } from "../page/status.js";
import { Thread } from "../page/thread.js";
import { stemOf, type Download } from "../page/transfer.js";
import { loadFiles, saveFiles } from "../problem/drafts.js";
import type { NamedFile, TableColumns } from "../protocol.js";
import { grace, type TabPanel } from "./panel.js";

const tableKey = "rbf:table:1";
const sample: NamedFile = { name: "rheometer.csv", content: new TextEncoder().encode(PLAYGROUND_TABLE) };

export class InterpolatePanel implements TabPanel {
  readonly status = new Status(
    () => this.stop(),
    () => void this.run(),
  );
  private readonly thread = new Thread();
  private readonly viewer = new Viewer(this.thread, { name: "Sites", shown: true });
  private readonly coords = [0, 1, 2].map(() => element("select"));
  private readonly value = element("select");
  private readonly kernel = element("select");
  private readonly smoothing = element("input", { type: "checkbox" });
  private readonly about = element("p", { class: "table-name" });
  private readonly preview = element("div", { class: "times preview", tabindex: "0" });
  private table: NamedFile | undefined;
  private choices: ModelChoices = {};
  private turn = 0;
  private isUpToDate = false;
  private fitted = "";

  constructor() {
    setOptions(this.kernel, ["chosen from the data", ...scipyKernelNames], ["", ...scipyKernelNames]);
    const form = element(
      "div",
      { class: "form" },
      ...this.coords.map((select, k) => labelled(`${["First", "Second", "Third"][k]} coordinate`, select)),
      labelled("Value", this.value),
      labelled("Kernel", this.kernel),
      element("label", { class: "control wide" }, this.smoothing, "The data are noisy: smooth them"),
    );
    form.addEventListener("change", () => this.choose());
    const invitation = element(
      "span",
      {},
      element("strong", {}, "Drop a table, or choose one"),
      element("span", { class: "note" }, "CSV, TSV or xlsx. It stays on this machine."),
    );
    fill(
      byId("table"),
      button(invitation, () => byId("picker").click(), { class: "drop-zone" }),
      this.about,
      form,
      this.preview,
    );
    byId("interpolate").append(this.viewer.element, this.status.element);
  }

  /** Takes the first of some files. */
  receive([table, ...others]: readonly NamedFile[]): void {
    if (others.length > 0) notify(`One table is fitted at a time, so only ${table.name} was opened.`);
    [this.table, this.choices] = [table, {}];
    void saveFiles(tableKey, [table]);
    remember("choices", undefined);
    void this.run(true);
  }

  enter(): void {
    if (!this.isUpToDate) void this.run();
  }

  leave(): void {
    if (this.status.state !== "solving") return;
    this.turn++;
    void this.thread.halt(grace.forAnEdit);
  }

  downloads(): Download[] {
    return this.status.state === "solving" ? [] : this.viewer.downloads(stemOf(this.fitted));
  }

  private stop(): void {
    this.leave();
    this.status.set("failed", "Stopped");
    this.viewer.rest(false);
  }

  private choose(): void {
    this.choices = {
      coords: this.coords.map(({ value }) => value).filter(Boolean),
      values: [this.value.value],
      kernel: this.kernel.value || undefined,
      smoothing: this.smoothing.checked ? "auto" : undefined,
    };
    remember("choices", JSON.stringify(this.choices));
    void this.run();
  }

  private showColumns(name: string, { numeric, rows, coords, values, head }: TableColumns): void {
    fill(this.about, element("code", {}, name), element("span", { class: "note" }, `${rows} rows`));
    this.coords.forEach((select, k) => {
      setOptions(select, k > 0 ? ["none", ...numeric] : numeric, k > 0 ? ["", ...numeric] : numeric);
      select.value = coords[k] ?? "";
    });
    setOptions(this.value, numeric);
    this.value.value = values[0];
    this.kernel.value = String(this.choices.kernel ?? "");
    this.smoothing.checked = this.choices.smoothing === "auto";
    const row = (cells: readonly string[], i: number): HTMLElement =>
      element("tr", {}, ...cells.map((cell) => element(i === 0 ? "th" : "td", {}, cell)));
    fill(this.preview, element("table", { "aria-label": "The first rows" }, ...head.map(row)));
  }

  private async restore(): Promise<NamedFile> {
    const [table = sample] = await loadFiles(tableKey);
    if (!this.table) [this.table, this.choices] = [table, JSON.parse(recall("choices") ?? "{}")];
    return this.table;
  }

  private async run(isNewTable = false): Promise<void> {
    const turn = ++this.turn;
    const { status, viewer } = this;
    this.isUpToDate = false;
    status.set("solving", "Fitting");
    viewer.wait();
    const table = this.table ?? (await this.restore());
    await this.thread.halt(grace.forAnEdit);
    if (turn !== this.turn) return;
    let isFitted = false;
    const input = { table, choices: this.choices, view: isNewTable ? {} : viewer.wanted };
    const { ended } = this.thread.run("fit", input, ({ columns, answer }) => {
      if (columns && turn === this.turn) this.showColumns(table.name, columns);
      if (!answer) return;
      isFitted = true;
      const { quantities, coordinates } = answer.contents;
      this.fitted = `${table.name.replace(/\.[^.]*$/, "")} ${quantities[0]}`;
      byId("fit-title").textContent =
        `${quantities[0]} over ${coordinates.map(({ name }) => name).join(", ")}, from ${table.name}`;
      if (isNewTable) viewer.clear();
      viewer.take(answer, turn === this.turn);
      status.show(answer.verdict);
    });
    const mistake = await ended.then(() => undefined, messageOf);
    if (turn !== this.turn) return;
    this.isUpToDate = true;
    viewer.rest(isFitted);
    if (isFitted) status.set("solved", "Fitted");
    else status.set("failed", "Not fitted", mistake ?? "The fit was interrupted.");
  }
}
