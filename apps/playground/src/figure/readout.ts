// The values at a point, which is pointed at or typed. They come from the solution itself, not from the picture.
import { formatNumber } from "@rbf/suite/internal";
import { element, fill } from "../page/dom.js";
import type { Contents, Tasks } from "../protocol.js";

type Values = Tasks["probe"]["output"];

/** After this, old values must make way for what the picture shows. */
const patienceMilliseconds = 100;

export class Readout {
  private readonly inputs = element("span", { class: "point" });
  private readonly values = element("span", { class: "values" });
  readonly element = element(
    "div",
    { class: "readout", role: "group", "aria-label": "Values at a point" },
    this.inputs,
    this.values,
  );
  point: readonly number[] = [];
  private names = "";
  private isAsking = false;
  private isOutdated = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly source: {
      /** Nothing, where the solution is gone or was interrupted. */
      exact(point: readonly number[]): Promise<Values | undefined>;
      drawn(point: readonly number[]): Values;
      typed(point: readonly number[]): void;
    },
  ) {}

  /** Keeps the point while the coordinates stay the same. */
  prepare({ coordinates, point }: Contents, isNew: boolean): void {
    const names = JSON.stringify(coordinates.map(({ name }) => name));
    if (names === this.names && !isNew) return;
    this.names = names;
    this.point = point;
    this.element.style.minHeight = "";
    const fields = coordinates.map(({ name }, k) => {
      const input = element("input", { type: "number", step: "any", "aria-label": `Point ${name}` });
      input.addEventListener("input", () => this.source.typed(this.point.with(k, input.valueAsNumber)));
      return element("label", {}, element("var", {}, name), input);
    });
    fill(this.inputs, ...fields);
  }

  moveTo(point: readonly number[]): void {
    this.point = point;
    this.inputs.querySelectorAll("input").forEach((input, k) => {
      if (!Object.is(input.valueAsNumber, point[k])) input.valueAsNumber = point[k];
    });
    this.isOutdated = true;
    this.element.ariaBusy = "true";
    this.timer ??= setTimeout(() => this.show(undefined), patienceMilliseconds);
    if (!this.isAsking) void this.ask();
  }

  private async ask(): Promise<void> {
    this.isAsking = true;
    while (this.isOutdated) {
      this.isOutdated = false;
      const values = await this.source.exact(this.point).catch(() => undefined);
      if (!this.isOutdated) this.show(values);
    }
    this.isAsking = false;
    this.element.ariaBusy = "false";
  }

  private show(exact: Values | undefined): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const values = (exact ?? this.source.drawn(this.point)).filter(([, value]) => !Number.isNaN(value));
    const entries = values.map(([name, value]) =>
      element(
        "span",
        { "data-value": name },
        element("var", {}, name),
        exact ? " = " : " ≈ ",
        element("b", {}, formatNumber(value, exact ? 7 : 3)),
      ),
    );
    fill(
      this.values,
      ...entries,
      entries.length === 0 && element("span", { class: "note" }, exact ? "no value here" : "…"),
    );
    // It never shrinks as the pointer moves, for the picture above would grow and shrink with it.
    this.element.style.minHeight = `${this.element.offsetHeight}px`;
  }
}
