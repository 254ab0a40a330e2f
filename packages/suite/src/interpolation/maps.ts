// The outputs that need a grid of their own: pictures, contours and rasters.
import { invalid, type Warning } from "@rbf/core";
import type { Bounds } from "@rbf/interpolate";
import { arrange, chartPicture, fieldPicture, type Grid, type Picture } from "@rbf/plot";
import { extensionOf } from "../files/text.js";
import { asciiGrid } from "../results/ascii-grid.js";
import { geoJsonContours } from "../results/geojson-contours.js";
import type { ModelChoices } from "./choices.js";
import type { Model } from "./model.js";
import { boundsOf, countsOf } from "./results.js";

const usualCount = 200;
/** More dots than this would hide the field. */
const mostSitesShown = 20_000;

/** Refuses an output that the model has no form for. */
export function checkMap(path: string, model: Model, choices: ModelChoices): void {
  const extension = extensionOf(path);
  const { dimension } = model.fit;
  const allowed = { ".asc": [2], ".geojson": [2], ".png": [1, 2, 3], ".svg": [1, 2, 3], ".vtu": [1, 2, 3] }[extension];
  if (!allowed) return;
  if (!allowed.includes(dimension))
    throw invalid(
      `Cannot write ${path}: it needs ${allowed.length > 1 ? "at most 3" : 2} coordinates, and there are ${dimension}.`,
    );
  if (extension === ".vtu") return;
  if (extension === ".asc" && model.columns.length > 1) {
    throw invalid(`Cannot write ${path}: an ASCII grid holds one column, and there are ${model.columns.length}.`, {
      remedy: "Choose one with --values.",
    });
  }
  const { from, to } = boundsOf(model, choices);
  if (from.slice(0, 2).some((low, axis) => low === to[axis]))
    throw invalid(`Cannot write ${path}: the sites span no area.`, { remedy: "Give --bounds." });
  if (countsOf(model, choices)?.slice(0, 2).includes(1))
    throw invalid(`Cannot write ${path}: --grid needs at least 2 points each way.`);
}

/** Makes the outputs of one model, and gathers the warnings of their grids. */
export class Maps {
  readonly warnings: Warning[] = [];
  private readonly bounds: Bounds;
  private readonly counts: number[];
  private shared: [string, Grid][] | undefined;

  constructor(
    private readonly model: Model,
    private readonly choices: ModelChoices,
  ) {
    this.bounds = boundsOf(model, choices);
    this.counts = countsOf(model, choices) ?? this.bounds.from.map(() => usualCount);
  }

  /** Each column on a grid of the first two coordinates, at the middle of a third. */
  private sample([columns, rows]: readonly number[], { from, to }: Bounds): [string, Grid][] {
    const { fit } = this.model;
    const { values, warnings } = fit.grid([columns, rows, 1].slice(0, fit.dimension), { from, to });
    const fresh = warnings.filter(({ code }) => !this.warnings.some((other) => other.code === code));
    this.warnings.push(...fresh.map((warning) => ({ ...warning, message: `On the grid: ${warning.message}` })));
    return this.model.columns.map(([name, c]) => [name, { from, to, columns, rows, values: values[c] }]);
  }

  private grids(): [string, Grid][] {
    return (this.shared ??= this.sample(this.counts, this.bounds));
  }

  contours(): string {
    return geoJsonContours(this.grids(), this.choices.levels);
  }

  /** The format has square cells, so the axis with the finer spacing gets fewer points than --grid asks for. */
  raster(): string {
    const { from, to } = this.bounds;
    const cellSize = Math.max(...from.map((low, axis) => (to[axis] - low) / (this.counts[axis] - 1)));
    const [columns, rows] = from.map((low, axis) => Math.ceil((to[axis] - low) / cellSize - 1e-9) + 1);
    if (this.choices.grid && (columns !== this.counts[0] || rows !== this.counts[1])) {
      this.warnings.push({
        code: "square-cells",
        message: `An ASCII grid has square cells, so it has ${columns} by ${rows} of them.`,
      });
    }
    const [[, { values }]] = this.sample([columns, rows], {
      from,
      to: [columns, rows].map((count, axis) => from[axis] + (count - 1) * cellSize),
    });
    return asciiGrid({ columns, rows, from, cellSize, values: Float64Array.from(values) });
  }

  picture(): Picture {
    const { fit, coords, columns } = this.model;
    const { from, to } = this.bounds;
    const pictures = this.grids().map(([name, grid], k) => {
      const c = columns[k][1];
      const all = fit.sites(c);
      const count = all.length / fit.dimension;
      const isShown = (i: number): boolean =>
        (i * 0.6180339887) % 1 < mostSitesShown / count &&
        from.every((low, axis) => all[i * fit.dimension + axis] >= low && all[i * fit.dimension + axis] <= to[axis]);
      const sites = all.filter((_, at) => isShown(Math.floor(at / fit.dimension)));
      if (fit.dimension === 1) {
        const x = Array.from(grid.values, (_, i) => from[0] + ((to[0] - from[0]) * i) / (grid.columns - 1));
        const curves = [
          { name: "fit", x, y: grid.values },
          { name: "sites", x: sites, y: fit.evaluate(sites).values[c], style: "points" as const },
        ];
        return chartPicture(curves, { x: { label: coords[0] }, y: { label: name } });
      }
      const slice = fit.dimension === 3 ? ` at ${coords[2]} = ${Number(((from[2] + to[2]) / 2).toPrecision(6))}` : "";
      return fieldPicture(grid, {
        title: name + slice,
        label: name,
        axes: coords,
        points: slice ? [] : sites,
        contours: this.choices.levels,
      });
    });
    return arrange(pictures);
  }
}
