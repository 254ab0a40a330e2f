import { isRbfError } from "@rbf/core";
import type { Outcome, Paper, Params, PublishedCase, PublishedRow } from "./paper.js";

export const verdicts = {
  match: "within 5 % of the published value",
  bound: "other digits, but about as good or better",
  differs: "a target that we miss",
  disputed: "no faithful implementation reaches the published value",
  unchecked: "no independent check of the published value exists",
} as const;

export type Verdict = keyof typeof verdicts;

export interface Reproduced {
  readonly case: string;
  readonly params: Params;
  readonly published: number;
  readonly checked: number | null;
  readonly computed: number | null;
  readonly verdict: Verdict;
  readonly reason?: string;
}

const isNear = (value: number, target: number, share: number): boolean =>
  Math.abs(value - target) <= share * Math.abs(target);

function verdictOn(computed: number, row: PublishedRow): Verdict {
  const { status, published, checked, quantity, sensitive } = row;
  if (status === "disputed" || status === "unchecked") return status;
  if (isNear(computed, published, 0.05)) return "match";
  const known = [published, checked ?? published];
  // The check may lie at the very edge of its 5 %, so agreeing with it counts too.
  if (status === "match" && !sensitive) return isNear(computed, known[1], 0.01) ? "match" : "differs";
  const isAsGood =
    quantity === "error"
      ? Math.abs(computed) <= 3 * Math.max(...known.map(Math.abs))
      : known.some((value) => isNear(computed, value, 0.15));
  return isAsGood ? "bound" : "differs";
}

export function judge(entry: PublishedCase, given: PublishedRow, outcome: Outcome): Reproduced {
  const row = { quantity: entry.quantity, sensitive: entry.sensitive, reason: entry.reason, ...given };
  const computed = typeof outcome === "number" ? outcome : NaN;
  const verdict = verdictOn(computed, row);
  const reasons = [
    (verdict === "disputed" || verdict === "unchecked") && row.reason,
    typeof outcome === "number" ? !Number.isFinite(outcome) && "Our value is not finite." : outcome.notRun,
  ];
  return {
    case: entry.id,
    params: row.params,
    published: row.published,
    checked: row.checked,
    computed: Number.isFinite(computed) ? computed : null,
    verdict,
    reason: reasons.filter(Boolean).join(" ") || undefined,
  };
}

export const caseName = ({ id }: PublishedCase): string => id.slice(id.indexOf("/") + 1);

export function computeRow(paper: Paper, entry: PublishedCase, row: PublishedRow): Outcome {
  try {
    return paper.cases[caseName(entry)](row.params as never);
  } catch (error) {
    if (isRbfError(error)) return { notRun: error.message };
    throw error;
  }
}

export interface Tally {
  readonly counts: Readonly<Record<Verdict, number>>;
  /** The rows that a faithful implementation should reach, and how many of them ours does. */
  readonly targets: number;
  readonly reached: number;
  /** At least 90 % of them. */
  readonly reproduced: boolean;
}

export function tally(rows: readonly Reproduced[]): Tally {
  const counts = { match: 0, bound: 0, differs: 0, disputed: 0, unchecked: 0 };
  for (const { verdict } of rows) counts[verdict]++;
  const reached = counts.match + counts.bound;
  const targets = reached + counts.differs;
  return { counts, targets, reached, reproduced: 10 * reached >= 9 * targets };
}
