export { auto } from "./auto.js";
export { methods } from "./methods.js";
export { factoryNamed, methodFor, methodNamed } from "./choose-method.js";

// Reading files.
export { loadProblem, type LoadOptions, type ProblemFile } from "./files/problem-file.js";
export { problemJsonSchema } from "./files/json-schema.js";
export { readNodes } from "./files/nodes.js";
export { readProbes, type Probes } from "./files/points.js";
export { interleave, readTable, tableOf, type Row, type Table, type TableOptions } from "./files/table.js";
export { extensionOf, type ReadFile } from "./files/text.js";

// Writing results.
export { summarise, type Summary, type SummaryOptions } from "./results/summary.js";
export type { Sampling } from "./results/values.js";
export { asciiGrid, type Raster } from "./results/ascii-grid.js";
export { geoJsonContours } from "./results/geojson-contours.js";
export { vtuOfColumns } from "./results/vtk.js";
export { csvOfColumns, csvOfRows, type Cell } from "./results/csv.js";
export { formatError, formatNumber, formatOptions, formatSeconds } from "./results/format.js";
export { htmlPage, htmlTable, tagged, type Content, type Markup } from "./results/html.js";
export { factsOf, tablesOf } from "./results/facts.js";
export { resultPaths, resultWriter, type ResultFile } from "./results/files.js";
export { picturesOf, portraitOf } from "./results/pictures.js";

// Comparing methods.
export { climb, firstRungGrace, type ClimbOptions, type Run, type Rung } from "./bench/climb.js";
export { compare, fastestAt, type Climbed, type Comparison } from "./bench/compare.js";
export { benchCsv, benchJson, benchPage, referenceNote, runsTable, timesTable } from "./bench/report.js";
export type { Benchmarked, Skipped } from "./bench/report.js";
export { benchLatex, benchMarkdown } from "./bench/paper-tables.js";

// Fitting constants to measurements.
export { fit, type Fit, type FitOptions } from "./fit/fit.js";
export { readMeasurements, type Measurements } from "./fit/measurements.js";
export { fitPicture } from "./fit/picture.js";
