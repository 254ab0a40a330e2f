// Shows the result that a worker holds, and asks it for other views: a coarse one at once, and a fine one at rest.
import { element, messageOf } from "../page/dom.js";
import { notify } from "../page/notice.js";
import type { Run, Thread } from "../page/thread.js";
import type { Download } from "../page/transfer.js";
import type { Answer, Contents, Scene, View } from "../protocol.js";
import { pointInView, viewWithin } from "../view.js";
import { Controls } from "./controls.js";
import { Figure } from "./figure.js";
import { drawnValue } from "./pictures.js";
import { Readout } from "./readout.js";

const playing = { step: 0.02, milliseconds: 70 };

const isSameView = (a: View, b: View): boolean => (Object.keys(a) as (keyof View)[]).every((key) => a[key] === b[key]);

export class Viewer {
  /** What the user has chosen. It outlives a result, as far as the next one has it too. */
  wanted: Partial<View> = {};
  readonly element: HTMLElement;
  private readonly figure = new Figure();
  private readonly controls: Controls;
  private readonly readout: Readout;
  private shown: { contents: Contents; scene: Scene } | undefined;
  private isHeld = false;
  private isResting = false;
  private drawing: { run: Run; isFine: boolean } | undefined;
  private player: ReturnType<typeof setInterval> | undefined;

  constructor(
    private readonly thread: Thread,
    nodes: { name: string; shown: boolean },
  ) {
    this.controls = new Controls(nodes.name, nodes.shown);
    this.readout = new Readout({
      exact: async (point) => (this.isHeld ? thread.ask("probe", { view: this.wanted, point }) : undefined),
      drawn: (point) => {
        const { scene } = this.shown ?? {};
        const panel = scene?.panels.find(({ kind }) => kind === "field");
        const isOnIt =
          this.shown && scene && pointInView(this.shown.contents, scene.view, point).join() === point.join();
        return panel?.kind === "field" && isOnIt ? [[panel.options.label ?? "", drawnValue(panel, point)]] : [];
      },
      typed: (point) => this.pointTo(point),
    });
    const outdated = element("span", { class: "outdated" }, "The last good result");
    this.element = element(
      "div",
      { class: "viewer" },
      this.controls.element,
      outdated,
      this.figure.element,
      this.readout.element,
    );
    this.controls.onView = (change) => (this.play(false), this.look(change));
    this.controls.onOverlays = () => this.figure.overlay(this.controls.overlays);
    this.controls.onPlay = () => this.play(this.player === undefined);
    this.figure.overlay(this.controls.overlays);
    this.figure.onPoint = (axes, values) =>
      this.pointTo(
        this.inView(this.readout.point).map((value, k) => (axes.includes(k) ? values[axes.indexOf(k)] : value)),
      );
    thread.onLost = () => {
      this.isHeld = false;
      if (this.shown) this.wanted = { ...this.wanted, ...this.shown.scene.view };
      this.play(false);
      this.showControls();
    };
  }

  /** Forgets the result and the choices, for they belong to another problem. */
  clear(): void {
    this.play(false);
    [this.shown, this.wanted, this.isHeld] = [undefined, {}, false];
    this.element.dataset.shows = "nothing";
    this.figure.show([]);
  }

  /** The worker has other work. Its picture is of an input that has since changed. */
  wait(): void {
    this.isResting = false;
    this.play(false);
    if (this.shown) this.element.dataset.shows = "waiting";
  }

  /** The worker is free again. `isCurrent` is false where it found no answer to the present input. */
  rest(isCurrent: boolean): void {
    this.isResting = true;
    if (this.shown) this.element.dataset.shows = isCurrent ? "current" : "outdated";
    this.catchUp();
  }

  take({ contents, scene }: Answer, isCurrent: boolean): void {
    this.readout.prepare(contents, !this.shown);
    [this.shown, this.isHeld] = [{ contents, scene }, true];
    this.element.dataset.shows = isCurrent ? "current" : "waiting";
    this.showControls();
    this.figure.show(scene.panels, scene.serial);
    this.pointTo(this.inView(this.readout.point));
    this.catchUp();
  }

  downloads(stem: string): Download[] {
    const formats = (this.isHeld && this.element.dataset.shows === "current" && this.shown?.contents.formats) || [];
    return formats.map((format) => ({ name: stem + format, make: () => this.thread.ask("write", stem + format) }));
  }

  private inView(point: readonly number[]): readonly number[] {
    return this.shown ? pointInView(this.shown.contents, viewWithin(this.shown.contents, this.wanted), point) : point;
  }

  private pointTo(point: readonly number[]): void {
    this.readout.moveTo(point);
    this.figure.mark(point);
  }

  private showControls(): void {
    if (!this.shown) return;
    const { contents, scene } = this.shown;
    const hasParts = scene.panels.some((panel) => panel.kind === "field" && panel.parts?.length);
    this.controls.show(contents, viewWithin(contents, this.wanted), hasParts, this.isHeld);
  }

  private look(change: Partial<View>): void {
    this.wanted = { ...this.wanted, ...change };
    this.showControls();
    this.pointTo(this.inView(this.readout.point));
    if (this.drawing?.isFine) this.drawing.run.cancel();
    this.catchUp();
  }

  /** Asks for one drawing at a time, until the picture is the fine one of the wanted view. */
  private catchUp(): void {
    if (this.drawing || !this.shown) return;
    const { contents, scene } = this.shown;
    const isFine = isSameView(scene.view, viewWithin(contents, this.wanted));
    const isDone = !this.isHeld || (isFine && scene.isFine);
    this.figure.element.ariaBusy = String(!isDone);
    if (isDone || (isFine && (!this.isResting || this.player !== undefined))) return;
    const run = this.thread.run("draw", { view: this.wanted, isFine }, (next) => {
      if (next.serial !== this.shown?.contents.serial) return;
      this.shown = { ...this.shown, scene: next };
      this.figure.show(next.panels, next.serial);
    });
    this.drawing = { run, isFine };
    run.ended
      .catch((error) => {
        // Back to the view that could be drawn, so that the controls do not name another than the picture shows.
        notify(messageOf(error), "trouble");
        this.play(false);
        if (this.shown) this.shown = { ...this.shown, scene: { ...this.shown.scene, isFine: true } };
        this.wanted = this.shown?.scene.view ?? {};
        this.showControls();
      })
      .then(() => {
        this.drawing = undefined;
        this.catchUp();
      });
  }

  private play(isOn: boolean): void {
    if (isOn === (this.player !== undefined)) return;
    clearInterval(this.player);
    this.controls.play.textContent = isOn ? "Pause" : "Play";
    const advance = (): void => {
      const { time = 1 } = this.wanted;
      if (this.drawing) return;
      if (time >= 1) this.play(false);
      else this.look({ time: Math.min(1, Number((time + playing.step).toFixed(2))) });
    };
    this.player = isOn ? setInterval(advance, playing.milliseconds) : undefined;
    if (isOn && (this.wanted.time ?? 1) >= 1) this.look({ time: 0 });
    // A caller that stops the play may be about to give the worker other work.
    else queueMicrotask(() => this.catchUp());
  }
}
