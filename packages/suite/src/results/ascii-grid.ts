/** Values at the centres of square cells. x runs fastest, and y upwards. */
export interface Raster {
  readonly columns: number;
  readonly rows: number;
  /** The centre of the lower left cell. */
  readonly from: readonly number[];
  readonly cellSize: number;
  readonly values: Float64Array;
}

/** An ESRI ASCII grid, which lists the top row first. A value that is not finite is written as no data. */
export function asciiGrid({ columns, rows, from, cellSize, values }: Raster): string {
  let noData = -9999;
  // Readers may round to single precision, so the mark must be well clear of every value.
  while (values.some((value) => Math.abs(value / noData - 1) < 1e-3)) noData = 10 * noData - 9;
  // Without a decimal point, GDAL takes the grid for one of whole numbers.
  const text = (value: number): string => String(Number.isFinite(value) ? value : noData).replace(/^-?\d+$/, "$&.0");
  const header = {
    ncols: columns,
    nrows: rows,
    xllcorner: from[0] - cellSize / 2,
    yllcorner: from[1] - cellSize / 2,
    cellsize: cellSize,
    NODATA_value: noData,
  };
  const lines = Array.from({ length: rows }, (_, k) =>
    Array.from(values.subarray((rows - 1 - k) * columns, (rows - k) * columns), text).join(" "),
  );
  return [...Object.entries(header).map((entry) => entry.join(" ")), ...lines, ""].join("\n");
}
