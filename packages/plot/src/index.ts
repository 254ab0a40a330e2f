// Pictures from plain arrays.
export { fieldPicture, type FieldOptions } from "./field.js";
export { surfacePicture, type Surface, type SurfaceOptions } from "./surface.js";
export { chartPicture, workPrecisionPicture } from "./chart.js";
export type { AxisOptions, ChartOptions, Curve, Effort } from "./chart.js";
export { arrange, inks, type Mark, type Picture, type Polyline } from "./picture.js";

// Files from pictures.
export { toPng } from "./raster/png.js";
export { toSvg } from "./svg.js";

// Their parts.
export { rangeOf, type Range } from "./range.js";
export { contourLines } from "./contours.js";
export { gridPoints, type Grid } from "./grid.js";
export { linearTicks, type Tick } from "./ticks.js";
