// The controls that choose what to see of a result. Each shows only where the result has a use for it.
import { formatNumber } from "@rbf/suite/internal";
import { button, element, labelled, setOptions } from "../page/dom.js";
import type { Contents, View } from "../protocol.js";
import { valueAtShare } from "../view.js";

const steps = 100;

const slider = (name: string): HTMLInputElement =>
  element("input", { type: "range", min: "0", max: `${steps}`, "aria-label": name });
const tick = (input: HTMLInputElement, name: string): HTMLElement =>
  element("label", { class: "control" }, input, name);

export class Controls {
  private readonly quantity = element("select", { "aria-label": "Quantity" });
  private readonly mode = element("select", { "aria-label": "Mode" });
  private readonly axis = element("select", { "aria-label": "Slice across" });
  private readonly level = slider("Slice");
  private readonly time = slider("Time");
  private readonly nodes = element("input", { type: "checkbox" });
  private readonly parts = element("input", { type: "checkbox", checked: true });
  readonly play = button("Play", () => this.onPlay?.());
  private readonly groups;
  readonly element: HTMLElement;
  onView?: (change: Partial<View>) => void;
  onOverlays?: () => void;
  onPlay?: () => void;

  constructor(nodesName: string, showsNodes: boolean) {
    this.nodes.checked = showsNodes;
    this.groups = {
      quantity: labelled("Show", this.quantity),
      mode: labelled("Mode", this.mode),
      slice: element("span", { class: "control sliding" }, labelled("Slice", this.axis), this.level),
      time: element("span", { class: "control sliding" }, labelled("Time", this.time), this.play),
      nodes: tick(this.nodes, nodesName),
      parts: tick(this.parts, "Names"),
    };
    this.element = element("div", { class: "controls" }, ...Object.values(this.groups));
    for (const group of Object.values(this.groups)) group.hidden = true;
    this.quantity.onchange = () => this.onView?.({ quantity: this.quantity.value });
    this.mode.onchange = () => this.onView?.({ mode: this.mode.selectedIndex });
    this.axis.onchange = () => this.onView?.({ axis: this.axis.selectedIndex });
    this.level.oninput = () => this.onView?.({ level: this.level.valueAsNumber / steps });
    this.time.oninput = () => this.onView?.({ time: this.time.valueAsNumber / steps });
    this.nodes.onchange = this.parts.onchange = () => this.onOverlays?.();
  }

  get overlays(): { nodes: boolean; parts: boolean } {
    return { nodes: this.nodes.checked, parts: this.parts.checked };
  }

  /** `isHeld` is false once the result is gone and only its picture is left. */
  show(contents: Contents, view: View, hasParts: boolean, isHeld: boolean): void {
    const { quantities, modes, coordinates, isSolid, timeAxis, hasNodes, showsAll } = contents;
    setOptions(this.quantity, quantities);
    setOptions(this.mode, modes);
    setOptions(
      this.axis,
      coordinates.slice(0, 3).map(({ name }) => name),
    );
    this.quantity.value = view.quantity;
    [this.mode.selectedIndex, this.axis.selectedIndex] = [view.mode, view.axis];
    [this.level.valueAsNumber, this.time.valueAsNumber] = [steps * view.level, steps * view.time];
    const tell = (input: HTMLInputElement, axis: number | undefined, share: number): void => {
      const span = coordinates[axis ?? -1];
      if (span) input.ariaValueText = `${span.name} = ${formatNumber(valueAtShare(span, share))}`;
    };
    tell(this.time, timeAxis, view.time);
    tell(this.level, view.axis, view.level);
    const { groups } = this;
    groups.quantity.hidden = quantities.length < 2 || showsAll === true;
    groups.mode.hidden = modes.length === 0;
    groups.slice.hidden = !isSolid;
    groups.time.hidden = timeAxis === undefined;
    groups.nodes.hidden = !hasNodes;
    groups.parts.hidden = !hasParts;
    for (const control of [this.quantity, this.mode, this.axis, this.level, this.time, this.play])
      control.disabled = !isHeld;
  }
}
