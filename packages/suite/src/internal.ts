// What the repository's own apps and tests use besides the public interface. It is in no tarball, and may change.
export { factoryNamed } from "./choose-method.js";
export { interleave, tableOf, type Row } from "./files/table.js";
export { extensionOf, textOf } from "./files/text.js";
export { asciiGrid, type Raster } from "./results/ascii-grid.js";
export { geoJsonContours } from "./results/geojson-contours.js";
export { vtuOfColumns } from "./results/vtk.js";
export { csvOfColumns, csvOfRows, type Cell } from "./results/csv.js";
export {
  formatError,
  formatNumber,
  formatOptions,
  formatSeconds,
  placedWarning,
  warningText,
} from "./results/format.js";
export { htmlPage, htmlTable, tagged, type Content, type Markup } from "./results/html.js";
export { factsOf, tablesOf } from "./results/facts.js";
export { resultPaths } from "./results/files.js";
export { portraitOf } from "./results/pictures.js";
export { chartsInTime, contoursFor, drawableNames, type Chart } from "./results/drawables.js";
export {
  gridOver,
  planeOf,
  skinOf,
  sliceOf,
  widestCut,
  type Cut,
  type Section,
  type Skin,
} from "./results/sections.js";
export { atTimes, evenly, spreadPoints } from "./results/values.js";
export type { ModelChoices } from "./interpolation/choices.js";
export { chooseColumns, modelOf, numericColumns, type Model } from "./interpolation/model.js";
export { reportOf, resultsOf, type Results } from "./interpolation/results.js";
export { checkMap, Maps } from "./interpolation/maps.js";
export { modelFormats, modelTableFormats, modelWriter } from "./interpolation/files.js";
export { firstRungGrace } from "./bench/climb.js";
export { fastestAt } from "./bench/compare.js";
export { referenceNote, runsTable, timesTable } from "./bench/report.js";
