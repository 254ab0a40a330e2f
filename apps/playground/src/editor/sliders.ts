// A slider for each number under `define`. It edits the text, which stays the only statement of the problem.
import { formatNumber } from "@rbf/suite/internal";
import { element, fill } from "../page/dom.js";
import type { Editor } from "./editor.js";
import { constantsIn } from "./entries.js";

/** Steps each way from the value as it was typed. */
const reach = 40;

/** From a tenth of the typed value to ten times it, or from −1 to 1 about a zero. */
const valueAt = (typed: number, step: number): number =>
  step === 0 ? typed : typed === 0 ? step / reach : Number((typed * 10 ** (step / reach)).toPrecision(3));

interface Row {
  readonly element: HTMLElement;
  readonly slider: HTMLInputElement;
  readonly output: HTMLElement;
  typed: number;
}

export class Sliders {
  private rows = new Map<string, Row>();

  constructor(
    private readonly host: HTMLElement,
    private readonly editor: Editor,
  ) {}

  reset(): void {
    this.rows.clear();
    this.update();
  }

  update(): void {
    const constants = constantsIn(this.editor.state);
    this.rows = new Map(constants.map(({ name, value }) => [name, this.rows.get(name) ?? this.rowFor(name, value)]));
    const rows = [...this.rows.values()];
    rows.forEach((row, i) => {
      const { value } = constants[i];
      if (value !== valueAt(row.typed, row.slider.valueAsNumber)) [row.typed, row.slider.value] = [value, "0"];
      row.output.textContent = formatNumber(value);
      row.slider.setAttribute("aria-valuetext", formatNumber(value));
    });
    // Putting a slider back in the page would end its drag.
    const { children } = this.host;
    if (children.length !== rows.length || rows.some((row, i) => row.element !== children[i]))
      fill(this.host, ...rows.map((row) => row.element));
  }

  private rowFor(name: string, typed: number): Row {
    const slider = element("input", {
      type: "range",
      min: `${-reach}`,
      max: `${reach}`,
      value: "0",
      "aria-label": name,
    });
    const output = element("span", { class: "number" });
    const row = { element: element("label", {}, element("code", {}, name), slider, output), slider, output, typed };
    slider.addEventListener("input", () => {
      const constant = constantsIn(this.editor.state).find((other) => other.name === name);
      const insert = formatNumber(valueAt(row.typed, slider.valueAsNumber), 17).replace("e+", "e");
      if (constant) this.editor.change({ from: constant.from, to: constant.to, insert }, "slid");
    });
    return row;
  }
}
