// A model's results in each format, chosen by a path's extension.
import { toPng, toSvg } from "@rbf/plot";
import { extensionOf } from "../files/text.js";
import { csvOfColumns } from "../results/csv.js";
import { vtuOfColumns } from "../results/vtk.js";
import type { Maps } from "./maps.js";
import type { Model } from "./model.js";
import type { Results } from "./results.js";

/** Those that hold `Results`. The others have a grid of their own. */
export const modelTableFormats: readonly string[] = [".csv", ".json", ".vtu"];
export const modelFormats: readonly string[] = [...modelTableFormats, ".png", ".svg", ".geojson", ".asc"];

/** Gives the content of the file at each path. */
export function modelWriter(
  model: Model,
  results: Results | undefined,
  maps: Maps,
  report: () => object,
): (path: string) => string | Uint8Array {
  const columns = (): Results["values"] => [...(results?.coordinates ?? []), ...(results?.values ?? [])];
  const writers: Record<string, () => string | Uint8Array> = {
    ".csv": () => csvOfColumns(columns()),
    ".json": () => `${JSON.stringify(report())}\n`,
    ".vtu": () => vtuOfColumns(results?.points ?? new Float64Array(0), model.coords.length, results?.values ?? []),
    ".png": () => toPng(maps.picture()),
    ".svg": () => toSvg(maps.picture()),
    ".geojson": () => maps.contours(),
    ".asc": () => maps.raster(),
  };
  return (path) => writers[extensionOf(path)]();
}
