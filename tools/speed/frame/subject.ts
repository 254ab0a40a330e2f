// A file in tools/speed exports one Subject as its default.
import { startThreads } from "@rbf/linalg/threads";

export interface Finding {
  readonly name: string;
  readonly value: number;
  readonly unit?: string;
  /** Targets. Set them on ratios taken in one run, on counts and on memory, never on a time alone. */
  readonly atLeast?: number;
  readonly atMost?: number;
}

export interface Subject {
  readonly title: string;
  measure(): Iterable<Finding> | AsyncIterable<Finding>;
}

/** The least processor time of some repeats, in seconds, which other work on the machine disturbs least. */
export function secondsOf(work: () => unknown, repeats = 1): number {
  const times = Array.from({ length: repeats }, () => {
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  });
  return Math.min(...times);
}

/** The least time on the clock of some repeats, for work on several threads or beside a peer. */
export function elapsedOf(work: () => unknown, repeats = 1): number {
  globalThis.gc?.();
  const times = Array.from({ length: repeats }, () => {
    const before = performance.now();
    work();
    return (performance.now() - before) / 1000;
  });
  return Math.min(...times);
}

/** Ours, and as many for a peer. */
export const threads = Number(process.env.RBF_THREADS ?? 1);

/** The most memory that this process has held so far. */
export const peakGigabytes = (): number => (process.resourceUsage().maxRSS * 1024) / 1e9;

export async function report(subject: Subject): Promise<void> {
  console.log(`\n${subject.title}`);
  await startThreads({ count: threads });
  for await (const { name, value, unit = "", atLeast = -Infinity, atMost = Infinity } of subject.measure()) {
    const targets = [
      atLeast > -Infinity && `at least ${Number(atLeast.toPrecision(3))}`,
      atMost < Infinity && `at most ${atMost}`,
    ].filter(Boolean);
    const isMet = value >= atLeast && value <= atMost;
    const verdict = targets.length > 0 ? `${isMet ? "meets" : "MISSES"} ${targets.join(" and ")}` : "";
    const shown = Number.isInteger(value) ? value : Number(value.toPrecision(3));
    console.log(`  ${name.padEnd(60)} ${`${shown} ${unit}`.padEnd(16)} ${verdict}`.trimEnd());
    if (!isMet) process.exitCode = 1;
  }
}
