// Filled in by tools/build-playground.mjs.

/** The address of the worker's script, relative to the page. */
declare const PLAYGROUND_WORKER: string;
/** The text of each problem and drawing in examples/, by its name. */
declare const PLAYGROUND_EXAMPLES: Readonly<Record<string, string>>;
/** The text of examples/interpolation/rheometer.csv. */
declare const PLAYGROUND_TABLE: string;
