export { auto } from "./auto.js";
export { methods } from "./methods.js";
export { methodFor, methodNamed } from "./choose-method.js";

// Reading files.
export { loadProblem, type LoadOptions, type ProblemFile } from "./files/problem-file.js";
export { problemJsonSchema } from "./files/json-schema.js";
export { readNodes } from "./files/nodes.js";
export { readProbes, type Probes } from "./files/points.js";
export { readTable, type Table, type TableOptions } from "./files/table.js";
export { type ReadFile } from "./files/text.js";

// Writing results.
export { summarise, type Summary, type SummaryOptions } from "./results/summary.js";
export { resultFormats } from "./results/formats.js";
export type { Sampling } from "./results/values.js";
export { resultWriter, type ResultFile } from "./results/files.js";
export { picturesOf } from "./results/pictures.js";

// Comparing methods.
export { climb, type ClimbOptions, type Run, type Rung } from "./bench/climb.js";
export { compare, type Climbed, type Comparison } from "./bench/compare.js";
export { benchCsv, benchJson, benchPage } from "./bench/report.js";
export type { Benchmarked, Skipped } from "./bench/report.js";
export { benchLatex, benchMarkdown } from "./bench/paper-tables.js";

// Fitting constants to measurements.
export { fit, type Fit, type FitOptions } from "./fit/fit.js";
export { readMeasurements, type Measurements } from "./fit/measurements.js";
export { fitPicture } from "./fit/picture.js";
