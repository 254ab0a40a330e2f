/** The keys and list positions that lead to a value in a problem, such as `["boundary", "pipe", 0]`. */
export type Path = readonly (string | number)[];

/** Codes for which the input is at fault. Every other code means that no trustworthy answer was reached. */
const inputCodes = ["invalid-input", "not-applicable", "no-solution"] as const;

export type ErrorCode =
  | (typeof inputCodes)[number]
  | "singular"
  | "not-converged"
  | "diverged"
  | "stiff"
  | "too-large"
  | "out-of-time"
  | "cancelled";

export interface ErrorDetails {
  /** What the user can do about it. */
  readonly remedy?: string;
  readonly path?: Path;
}

/** An error that the toolkit foresaw. Recognise it with `isRbfError`: two copies of this package may be loaded. */
export class RbfError extends Error {
  override readonly name = "RbfError";
  readonly code: ErrorCode;
  /** The cause alone. `message` adds the path and the remedy. */
  readonly reason: string;
  readonly remedy: string | undefined;
  readonly path: Path | undefined;

  constructor(code: ErrorCode, reason: string, { remedy, path }: ErrorDetails = {}) {
    super(`${path?.length ? `${formatPath(path)}: ` : ""}${reason}${remedy ? ` ${remedy}` : ""}`);
    this.code = code;
    this.reason = reason;
    this.remedy = remedy;
    this.path = path;
  }
}

export function isRbfError(error: unknown): error is RbfError {
  return typeof error === "object" && error !== null && "code" in error && (error as RbfError).name === "RbfError";
}

/** Whether the input is wrong, as opposed to a sound problem on which a method failed. */
export function blamesInput(error: RbfError): boolean {
  return (inputCodes as readonly string[]).includes(error.code);
}

export function invalid(reason: string, details?: ErrorDetails): RbfError {
  return new RbfError("invalid-input", reason, details);
}

/** Runs `work`, and places any foreseen error of it under `path`. */
export function underPath<T>(path: Path, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!isRbfError(error)) throw error;
    throw new RbfError(error.code, error.reason, { remedy: error.remedy, path: [...path, ...(error.path ?? [])] });
  }
}

/** The result of `work`, or nothing where it fails with this code. */
export function unlessFails<T>(code: ErrorCode, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isRbfError(error) && error.code === code) return undefined;
    throw error;
  }
}

export interface Warning {
  /** A stable identifier, for programs. */
  readonly code: string;
  readonly message: string;
  readonly remedy?: string;
  readonly path?: Path;
}

export function formatPath(path: Path): string {
  return path.map((key, i) => (typeof key === "number" ? `[${key}]` : i === 0 ? key : `.${key}`)).join("");
}

/** A point as messages show it, with enough digits for map coordinates. */
export function formatPoint(point: ArrayLike<number>): string {
  const largest = Math.max(...Array.from(point, Math.abs));
  const digits = largest >= 1e4 ? 9 : 6;
  return `(${Array.from(point, (v) => (Math.abs(v) < 1e-12 * largest ? 0 : Number(v.toPrecision(digits)))).join(", ")})`;
}
