import type { Status } from "../page/status.js";
import type { Download } from "../page/transfer.js";

/** What stands behind a tab. Only the one in view works, so that nothing disturbs its timings. */
export interface TabPanel {
  readonly status: Status;
  /** Starts work unless its result is up to date. */
  enter(): void;
  leave(): void;
  downloads(): Download[];
}

/** How long a busy worker has to heed a cancellation, in milliseconds. One that is ended must warm up afresh. */
export const grace = { forAnEdit: 700, forAStop: 2000 };

/** The pause in typing after which the text is read, in milliseconds. */
export const typingPause = 400;
