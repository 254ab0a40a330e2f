export { textOf } from "@rbf/core";

/** Gives the bytes of a file that another file names, or throws an `RbfError` that says why it cannot. */
export type ReadFile = (path: string) => Uint8Array;

/** The extension of a path in lower case, with its dot. */
export const extensionOf = (path: string): string => /\.[^./\\]+$/.exec(path)?.[0].toLowerCase() ?? "";
