// The Compare tab: every method that applies, one after another, with error drawn against time.
import type { Climbed, Skipped } from "@rbf/suite";
import { showHeading } from "../editor/heading.js";
import { Figure } from "../figure/figure.js";
import { byId, delay, element, fill, labelled, messageOf, setOptions } from "../page/dom.js";
import { Status } from "../page/status.js";
import { Thread } from "../page/thread.js";
import { stemOf, type Download } from "../page/transfer.js";
import type { Change, Workbench } from "../problem/workbench.js";
import type { Parcel, Standings, Statement } from "../protocol.js";
import { grace, typingPause, type TabPanel } from "./panel.js";

const budgets = ["0.3", "1", "3", "10"];
const formats = [".csv", ".json", ".html", ".md", ".tex"];

function tableOf([header, ...rows]: readonly (readonly string[])[]): HTMLElement {
  const cell = (text: string, i: number): HTMLElement =>
    i === 0
      ? element("th", { scope: "row" }, text)
      : element("td", {}, text.endsWith(" *") ? element("mark", { title: "the fastest" }, text.slice(0, -2)) : text);
  return element(
    "table",
    { "aria-label": "Time to each accuracy" },
    element("thead", {}, element("tr", {}, ...header.map((text) => element("th", { scope: "col" }, text)))),
    element("tbody", {}, ...rows.map((row) => element("tr", {}, ...row.map(cell)))),
  );
}

function refusalsOf(refused: readonly Skipped[]): HTMLElement {
  const entries = refused.map(({ method, reason }) => element("li", {}, element("code", {}, method), `: ${reason}`));
  return element(
    "details",
    {},
    element("summary", {}, `${refused.length} methods do not apply`),
    element("ul", {}, ...entries),
  );
}

export class ComparePanel implements TabPanel {
  readonly status = new Status(
    () => this.stop(),
    () => void this.run("set"),
  );
  private readonly thread = new Thread();
  private readonly figure = new Figure();
  private readonly table = element("div", { class: "times" });
  private readonly refusals = element("div", { class: "note" });
  private readonly budget = element("select");
  private readonly results: HTMLElement;
  private turn = 0;
  private isUpToDate = false;
  private last: { parcel: Parcel; standings: Standings; title?: string } | undefined;

  constructor(private readonly workbench: Workbench) {
    setOptions(
      this.budget,
      budgets.map((seconds) => `${seconds} s`),
      budgets,
    );
    this.budget.value = "1";
    this.budget.onchange = () => void this.run("set");
    const controls = element("div", { class: "controls" }, labelled("Time for each method", this.budget));
    const outdated = element("span", { class: "outdated" }, "The last good result");
    this.results = element(
      "div",
      { class: "viewer comparison" },
      controls,
      outdated,
      this.figure.element,
      this.table,
      this.refusals,
    );
    byId("compare").append(this.results, this.status.element);
  }

  changed(change: Change, isInView: boolean): void {
    this.isUpToDate = false;
    if (change === "opened") this.clear();
    if (isInView) void this.run(change);
  }

  enter(): void {
    if (!this.isUpToDate) void this.run("set");
  }

  leave(): void {
    this.turn++;
    void this.thread.halt(grace.forAnEdit);
  }

  downloads(): Download[] {
    const { last } = this;
    if (!last || this.status.state === "solving") return [];
    return formats.map((format) => {
      const name = `${stemOf(last.title)}-methods${format}`;
      return { name, make: () => this.thread.ask("writeComparison", { ...last, name }) };
    });
  }

  private clear(): void {
    this.figure.show([]);
    fill(this.table);
    fill(this.refusals);
    this.status.show();
  }

  private stop(): void {
    this.leave();
    this.status.set("failed", "Stopped", "Not every method has run.");
  }

  private async run(change: Change): Promise<void> {
    const turn = ++this.turn;
    const isLast = (): boolean => turn === this.turn;
    [this.isUpToDate, this.last] = [false, undefined];
    this.results.dataset.shows = "waiting";
    this.status.set("solving", "Comparing");
    await Promise.all([
      this.thread.halt(grace.forAnEdit),
      (change === "typed" || change === "slid") && delay(typingPause),
    ]);
    if (!isLast()) return;
    const { parcel, editor } = this.workbench;
    try {
      const statement = await this.thread.ask("read", parcel);
      if (!isLast() || !statement) return;
      editor.mark(undefined);
      this.workbench.learn(statement);
      showHeading(statement);
      await this.contest(parcel, statement, isLast);
    } catch (error) {
      if (!isLast()) return;
      editor.mark(messageOf(error));
      if (this.table.hasChildNodes()) this.results.dataset.shows = "outdated";
      this.status.set("failed", "Not compared", messageOf(error));
    }
    if (isLast()) this.isUpToDate = true;
  }

  private async contest(parcel: Parcel, { methods, title }: Statement, isLast: () => boolean): Promise<void> {
    const entrants = methods.filter(({ name, refusal }) => name !== "auto" && !refusal).map(({ name }) => name);
    const refused = methods.flatMap(({ name, refusal }) =>
      name !== "auto" && refusal ? { method: name, reason: refusal, applies: false } : [],
    );
    const budget = Number(this.budget.value);
    let [climbs, stopped, note]: [Climbed[], Skipped[], string] = [[], [], ""];
    const report = (): void => {
      this.last = { parcel, title, standings: { climbs, stopped: [...stopped, ...refused], budget } };
      this.status.show({
        facts: [],
        note: `${note} Each point is timed from the start of its solve, with every coarser refinement.`,
        warnings: stopped.map(({ method, reason }) => `${method} stopped: ${reason}`),
      });
    };
    this.clear();
    fill(this.refusals, refusalsOf(refused));
    this.results.dataset.shows = "current";
    report();
    for (const [i, method] of entrants.entries()) {
      this.status.tell(`${method}, ${i + 1} of ${entrants.length}`);
      const standings = { climbs, stopped: [], budget };
      const { ended } = this.thread.run("climb", { parcel, method, standings }, (output) => {
        if (!isLast()) return;
        [climbs, note] = [[...standings.climbs, output.climbed], output.note];
        fill(this.table, tableOf(output.table));
        this.figure.show([{ kind: "chart", ...output.chart }]);
        report();
      });
      const reason = await ended.then(() => undefined, messageOf);
      if (!isLast()) return;
      if (reason) stopped = [...stopped, { method, reason, applies: true }];
      report();
    }
    if (climbs.length > 0) this.status.set("solved", `Compared ${climbs.length} of ${entrants.length} methods`);
    else
      this.status.set(
        "failed",
        "Not compared",
        entrants.length > 0 ? "No method gave a result." : "No method applies.",
      );
  }
}
