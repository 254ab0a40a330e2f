// What a paper's file gives: its published table, and how to compute each row through the packages.

export type Params = Readonly<Record<string, unknown>>;

/** How a row is judged. A case sets these for all its rows, and a row may set its own. */
export interface Criteria {
  /** "error", where smaller is better, or "value". */
  readonly quantity?: string;
  /** The digits depend on round-off or on nodes that the paper does not give, so a `match` is judged as a `bound`. */
  readonly sensitive?: boolean;
  /** Why a `disputed` row is no target, or an `unchecked` one was never checked. */
  readonly reason?: string;
}

export interface PublishedRow extends Criteria {
  readonly params: Params;
  readonly published: number;
  /** What an independent implementation in double precision gave. */
  readonly checked: number | null;
  /** "match", "bound", "disputed" or "unchecked": how that implementation fared. */
  readonly status: string;
  /** Marks a cheap row, which the tests and `--quick` run. */
  readonly quick?: boolean;
}

export interface PublishedCase extends Criteria {
  /** `paper/case`. */
  readonly id: string;
  /** The table or figure in the paper. */
  readonly where: string;
  readonly metric: string;
  /** How we read what the paper leaves open. */
  readonly note?: string;
  readonly rows: readonly PublishedRow[];
}

/** Our value for a row, or why there can be none. A thrown `RbfError` is shown as the row's reason. */
export type Outcome = number | { readonly notRun: string };

export interface Paper {
  readonly name: string;
  /** A file of test-fixtures/published. */
  readonly table: { readonly source: string; readonly cases: readonly PublishedCase[] };
  /** By the part of each case's id after the slash. Each function types its own parameters. */
  readonly cases: Readonly<Record<string, (params: never) => Outcome>>;
}

/** Remembers the latest results of `compute` by its arguments, for the rows that read one solve. */
export function shared<Args extends unknown[], Result>(compute: (...args: Args) => Result): (...args: Args) => Result {
  const results = new Map<string, Result>();
  return (...args) => {
    const key = JSON.stringify(args);
    if (!results.has(key)) results.set(key, compute(...args));
    if (results.size > 32) results.delete(results.keys().next().value as string);
    return results.get(key) as Result;
  };
}
