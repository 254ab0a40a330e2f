// Lays panels out in the room that there is, with the names of parts and a marked point over them.
import type { Picture } from "@rbf/plot";
import { element, fill } from "../page/dom.js";
import type { Panel, Part } from "../protocol.js";
import { darkScheme, paint } from "./paint.js";
import { pictureOf, pixelOf, pointAt, type Size } from "./pictures.js";

/** As in the style sheet: a narrow page scrolls, so its figures set their own height. */
const narrowPage = matchMedia("(max-width: 860px)");
const least = { width: 330, height: 230 };

interface Drawn {
  readonly panel: Panel;
  readonly picture: Picture;
  readonly marker: HTMLElement;
}

function placeAt(target: HTMLElement, [left, top]: readonly number[]): void {
  [target.style.left, target.style.top] = [`${left}px`, `${top}px`];
}

export class Figure {
  readonly element = element("div", { class: "figure" });
  /** `axes` are the coordinates that `values` belong to. */
  onPoint?: (axes: readonly number[], values: readonly number[]) => void;
  private panels: readonly Panel[] = [];
  private serial = 0;
  private overlays = { nodes: false, parts: true };
  private point: readonly number[] = [];
  private drawn: Drawn[] = [];
  private readonly canvases: HTMLCanvasElement[] = [];
  private drawnSize = "";

  constructor() {
    new ResizeObserver(() =>
      requestAnimationFrame(() => JSON.stringify(this.sizeOfEach()) !== this.drawnSize && this.draw()),
    ).observe(this.element);
    darkScheme.addEventListener("change", () => this.draw());
  }

  show(panels: readonly Panel[], serial = 0): void {
    [this.panels, this.serial] = [panels, serial];
    this.draw();
  }

  overlay(overlays: { nodes: boolean; parts: boolean }): void {
    this.overlays = overlays;
    this.draw();
  }

  mark(point: readonly number[]): void {
    this.point = point;
    for (const { panel, picture, marker } of this.drawn) {
      const { plot } = picture;
      const own = panel.pointsAt?.map((axis) => point[axis]) ?? [];
      marker.hidden =
        !plot ||
        own.length === 0 ||
        own.some((value, k) => !(value >= plot[k ? "y" : "x"][0] && value <= plot[k ? "y" : "x"][1]));
      if (!plot || marker.hidden) continue;
      placeAt(marker, pixelOf(plot, [own[0], own[1] ?? plot.y[1]]));
      if (own.length === 1) marker.style.height = `${plot.box.height}px`;
    }
  }

  private get columns(): number {
    return this.panels.length > 1 && this.element.clientWidth >= 2 * least.width ? 2 : 1;
  }

  private sizeOfEach(): Size {
    const { clientWidth, clientHeight } = this.element;
    const { columns } = this;
    const width = Math.floor((clientWidth - 1) / columns);
    const share = Math.floor((clientHeight - 1) / Math.ceil(this.panels.length / columns));
    return { width, height: Math.max(least.height, narrowPage.matches ? Math.min(width, 460) : share) };
  }

  private draw(): void {
    const size = this.sizeOfEach();
    this.drawnSize = JSON.stringify(size);
    if (size.width < 200) return;
    this.element.style.gridTemplateColumns = `repeat(${this.columns}, auto)`;
    this.drawn = this.panels.map((panel) => ({
      panel,
      picture: pictureOf(panel, size, this.overlays.nodes, this.serial),
      marker: element("div", { class: panel.pointsAt?.length === 1 ? "marker rule" : "marker" }),
    }));
    fill(this.element, ...this.drawn.map((drawn, i) => this.panelElement(drawn, i)));
    this.mark(this.point);
  }

  private panelElement({ panel, picture, marker }: Drawn, index: number): HTMLElement {
    const canvas = (this.canvases[index] ??= element("canvas", { role: "img" }));
    paint(canvas, picture);
    const { plot } = picture;
    canvas.classList.toggle("pointable", panel.pointsAt !== undefined);
    canvas.onpointermove = canvas.onpointerdown = ({ offsetX, offsetY }) => {
      const values = plot && pointAt(plot, offsetX, offsetY);
      if (values && panel.pointsAt) this.onPoint?.(panel.pointsAt, values);
    };
    const tagOf = ({ name, at, inward }: Part): HTMLElement | undefined => {
      if (!plot) return undefined;
      const tag = element("span", { class: "part" }, name);
      placeAt(tag, pixelOf(plot, at));
      // It stands just inside the domain, clear of the axes.
      const shift = (way: number): string =>
        `calc(${Math.round(50 * Math.max(-1, Math.min(1, 1.5 * way)) - 50)}% + ${(5 * way).toFixed(1)}px)`;
      tag.style.translate = `${shift(inward[0])} ${shift(-inward[1])}`;
      return tag;
    };
    const parts = panel.kind === "field" && this.overlays.parts ? (panel.parts ?? []) : [];
    return element("div", { class: "panel" }, canvas, ...parts.map(tagOf), marker);
  }
}
