// Where a panel stands, and how far to trust what it shows.
import type { Verdict } from "../protocol.js";
import { button, element, fill } from "./dom.js";

export type State = "solving" | "solved" | "failed";

export class Status {
  state: State = "solving";
  onChange?: () => void;
  private readonly heading = element("strong", { role: "status" });
  private readonly progress = element("span", { class: "progress" });
  private readonly tally = element("span", { class: "tally" });
  private readonly action: HTMLButtonElement;
  private readonly failure = element("p", { class: "failure", role: "alert" });
  private readonly facts = element("dl", { class: "facts" });
  private readonly warnings = element("ul", { class: "warnings", "aria-label": "Warnings" });
  private readonly note = element("p", { class: "note" });
  readonly element: HTMLElement;

  constructor(stop: () => void, again: () => void) {
    this.action = button("", () => (this.state === "solving" ? stop() : again()));
    const line = element("div", { class: "state" }, this.heading, this.tally, this.progress, this.action);
    const evidence = element(
      "div",
      { class: "evidence", tabindex: "0" },
      this.failure,
      this.facts,
      this.warnings,
      this.note,
    );
    this.element = element("section", { class: "status", "aria-label": "Status" }, line, evidence);
  }

  set(state: State, heading: string, failure = ""): void {
    this.state = state;
    this.element.dataset.state = state;
    this.heading.textContent = heading;
    this.action.textContent = state === "solving" ? "Stop" : "Run again";
    this.failure.textContent = failure;
    this.tell("");
    this.onChange?.();
  }

  tell(progress: string): void {
    this.progress.textContent = progress;
  }

  show({ facts, note, warnings }: Verdict = { facts: [], note: "", warnings: [] }): void {
    fill(
      this.facts,
      ...facts.map(([name, text]) =>
        element("div", { "data-fact": name }, element("dt", {}, name), element("dd", {}, text)),
      ),
    );
    fill(this.warnings, ...warnings.map((warning) => element("li", {}, warning)));
    this.tally.textContent = warnings.length > 0 ? `${warnings.length} warning${warnings.length > 1 ? "s" : ""}` : "";
    this.note.textContent = note;
  }
}
