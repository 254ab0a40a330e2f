export { methods } from "./methods.js";
export { factoryNamed, methodFor, methodNamed } from "./choose-method.js";

// Reading files.
export { loadProblem, type LoadOptions, type ProblemFile } from "./files/problem-file.js";
export { readProbes, type Probes } from "./files/points.js";
export { interleave, readTable, tableOf, type Row, type Table, type TableOptions } from "./files/table.js";
export { extensionOf, type ReadFile } from "./files/text.js";

// Writing results.
export { summarise, type Summary, type SummaryOptions } from "./results/summary.js";
export type { Sampling } from "./results/values.js";
export { csvOfColumns, csvOfRows, type Cell } from "./results/csv.js";
export { formatError, formatNumber, formatOptions, formatSeconds } from "./results/format.js";
export { htmlPage, htmlTable, tagged, type Content, type Markup } from "./results/html.js";
