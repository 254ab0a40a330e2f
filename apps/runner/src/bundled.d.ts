// Filled in by tools/bundle.mjs.

declare const RBF_VERSION: string;
/** The text of each file in apps/runner/problems, by its name. */
declare const RBF_PROBLEMS: Readonly<Record<string, string>>;

/** From launcher.cjs: its own file, a digest of this build, and `import`, which a compiled script lacks. */
declare const RBF_LAUNCH: { path: string; build: string; load(url: string): Promise<{ default?: unknown }> };
