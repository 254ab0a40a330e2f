// Filled in by tools/bundle.mjs.

declare const RBF_VERSION: string;
/** The text of each file in apps/runner/problems, by its name. */
declare const RBF_PROBLEMS: Readonly<Record<string, string>>;
