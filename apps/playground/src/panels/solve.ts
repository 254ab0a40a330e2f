// The Solve tab: it keeps the picture in step with the text.
import { showHeading } from "../editor/heading.js";
import { Viewer } from "../figure/viewer.js";
import { byId, delay, messageOf } from "../page/dom.js";
import { Status } from "../page/status.js";
import { Thread } from "../page/thread.js";
import { stemOf, type Download } from "../page/transfer.js";
import type { Change, Workbench } from "../problem/workbench.js";
import type { Verdict } from "../protocol.js";
import { grace, typingPause, type TabPanel } from "./panel.js";

/** How long a moving slider lets a run go on for its first answer, in milliseconds. */
const slidingPatience = 400;

export class SolvePanel implements TabPanel {
  readonly status = new Status(
    () => void this.stop(),
    () => void this.run("set"),
  );
  private readonly thread = new Thread();
  private readonly viewer = new Viewer(this.thread, { name: "Nodes", shown: false });
  /** Counts the runs that were asked for. One that is no longer the last gives way. */
  private turn = 0;
  /** The first run of the problem that is open. Answers of earlier ones are not shown. */
  private firstTurn = 0;
  private answeredTurn = -1;
  private firstAnswer: Promise<unknown> = Promise.resolve();
  private isUpToDate = false;
  private title: string | undefined;

  constructor(private readonly workbench: Workbench) {
    byId("solve").append(this.viewer.element, this.status.element);
  }

  changed(change: Change, isInView: boolean): void {
    this.isUpToDate = false;
    if (change === "opened") {
      this.firstTurn = this.turn + 1;
      this.viewer.clear();
      this.status.show();
    }
    if (isInView) void this.run(change);
  }

  enter(): void {
    if (!this.isUpToDate) void this.run("set");
  }

  leave(): void {
    if (this.status.state !== "solving") return;
    this.turn++;
    void this.thread.halt(grace.forAnEdit);
  }

  downloads(): Download[] {
    return this.status.state === "solving" ? [] : this.viewer.downloads(stemOf(this.title));
  }

  /** A worker that cannot start fails the solve as well, which says so. */
  private async learnVocabulary(): Promise<void> {
    this.workbench.editor.vocabulary ??= await this.thread.ask("vocabulary", undefined).catch(() => undefined);
  }

  private async stop(): Promise<void> {
    const turn = ++this.turn;
    this.status.tell("stopping");
    await this.thread.halt(grace.forAStop);
    if (turn !== this.turn) return;
    const hasAnswer = this.answeredTurn === turn - 1;
    this.status.set("failed", "Stopped", hasAnswer ? "The solve did not end, so the tolerance may not be met." : "");
    this.viewer.rest(hasAnswer);
  }

  private async run(change: Change): Promise<void> {
    const turn = ++this.turn;
    const { workbench, status, viewer } = this;
    const isLast = (): boolean => turn === this.turn;
    status.set("solving", "Solving");
    viewer.wait();
    if (change === "slid") await this.firstAnswer;
    if (!isLast()) return;
    await Promise.all([this.thread.halt(grace.forAnEdit), change === "typed" && delay(typingPause)]);
    if (!isLast()) return;

    if (!workbench.editor.vocabulary) void this.learnVocabulary();
    let hear = (): void => undefined;
    this.firstAnswer = Promise.race([new Promise<void>((resolve) => (hear = resolve)), delay(slidingPatience)]);
    let final: Verdict | undefined;
    const { ended } = this.thread.run(
      "solve",
      { parcel: workbench.parcel, view: viewer.wanted },
      ({ statement, answer, verdict }) => {
        final = verdict;
        if (statement && turn >= this.firstTurn) showHeading(statement);
        if (statement && isLast()) {
          this.title = statement.title;
          workbench.learn(statement);
          workbench.editor.mark(undefined);
        }
        // The worker now holds this answer, so it is shown even if the text has moved on.
        if (!answer || turn < this.firstTurn) return;
        this.answeredTurn = turn;
        viewer.take(answer, isLast());
        status.show(answer.verdict);
        hear();
      },
      (progress) => isLast() && status.tell(progress),
    );
    const mistake = await ended.then(() => undefined, messageOf);
    hear();
    if (!isLast()) return;
    this.isUpToDate = true;
    workbench.editor.mark(mistake, final?.warnings);
    viewer.rest(this.answeredTurn === turn);
    if (final) status.show(final);
    if (!final) status.set("failed", "Not solved", mistake ?? "The solve was interrupted.");
    else if (final.failure) status.set("failed", "Not converged", final.failure);
    else status.set("solved", workbench.parcel.settings.nodes ? "Solved at a fixed resolution" : "Solved");
  }
}
