// The pictures that suit a solution: fields, modes, curves in time and phase portraits.
import type { BdieDetails } from "@rbf/bdie";
import { formatPoint, type Domain, type Solution } from "@rbf/core";
import { chartPicture, fieldPicture, gridPoints, rangeOf, type Curve, type Picture } from "@rbf/plot";
import { canvasOf } from "./canvas.js";
import { chartsInTime, contoursFor, drawableNames, thinned } from "./drawables.js";
import { formatNumber } from "./format.js";
import { outputSeries } from "./summary.js";
import { atTimes, shareOf, columnsOf, evenly, pointwiseNames, rowsOf, type Sampling } from "./values.js";

/** Points in a plane for a picture on its own, and for one of many. */
export const detail = { fine: 24_000, coarse: 6000 };
const mostModes = 12;
const mostProbes = 10;

interface Panel {
  readonly title: string;
  readonly label: string;
  readonly values: Float64Array;
  readonly band?: Float64Array;
}

function panelsAt(solution: Solution, names: readonly string[], rows: Float64Array): Panel[] {
  const { problem, modes, eigenvalues, deviation } = solution;
  if (modes && eigenvalues) {
    const shown = modes.slice(0, mostModes);
    const unknowns = names.filter((name) => problem.unknowns.includes(name));
    return shown.flatMap((mode, i) => {
      const title = `Mode ${i + 1}: ${problem.eigen?.name} = ${formatNumber(eigenvalues[i])}`;
      return [...columnsOf(mode, unknowns, rows)].map(([label, values]) => ({ title, label, values }));
    });
  }
  const spreads = deviation && columnsOf(deviation, problem.unknowns, rows);
  return [...columnsOf(solution, names, rows)].flatMap(([label, values]) => {
    const band = spreads?.get(label);
    if (!band) return { title: names.length === 1 ? (problem.title ?? label) : label, label, values };
    if (problem.domain?.dimension === 1)
      return { title: `Mean of ${label}, and one deviation each way`, label, values, band };
    return [
      { title: `Mean of ${label}`, label, values },
      { title: `Standard deviation of ${label}`, label, values: band },
    ];
  });
}

const panelAt = ({ values, band, ...panel }: Panel, index: number, count: number): Panel => ({
  ...panel,
  values: shareOf(values, index, count),
  band: band && shareOf(band, index, count),
});

/** The fields at each of some times, on scales that all the times share. A steady problem gives one set of pictures. */
export function snapshots(
  solution: Solution,
  domain: Domain,
  times: readonly number[] | undefined,
  {
    points = detail.fine,
    names = pointwiseNames(solution.problem),
  }: { points?: number; names?: readonly string[] } = {},
): Picture[][] {
  const canvas = canvasOf(domain, points);
  const drawable = drawableNames(solution.problem).filter((name) => names.includes(name));
  const panels = panelsAt(solution, drawable, atTimes(canvas.points, domain.dimension, times));
  const ranges = panels.map(({ values }) => rangeOf(values));
  return (times ?? [undefined]).map((time, i, all) =>
    panels.flatMap((whole, k) => {
      const panel = panelAt(whole, i, all.length);
      const title = time === undefined ? panel.title : `${panel.title}, t = ${formatNumber(time)}`;
      const contours = contoursFor(solution.problem, panel.label, ranges[k]);
      return canvas.draw(panel.values, { ...panel, title, range: ranges[k], contours });
    }),
  );
}

/** A transient problem on a line: its profiles at a few times, and its whole history over x and t. */
function histories(solution: Solution, { bounds }: Domain, span: readonly number[], times: Float64Array): Picture[] {
  const x = evenly(bounds.from[0], bounds.to[0], 401);
  const grid = { from: [bounds.from[0], span[0]], to: [bounds.to[0], span[1]], columns: 200, rows: 101 };
  const names = drawableNames(solution.problem);
  const moments = [...thinned(times, 6)];
  const profiles = panelsAt(solution, names, atTimes(x, 1, moments));
  return [...columnsOf(solution, names, gridPoints(grid)).values()].flatMap((values, k) => {
    const { title, label } = profiles[k];
    const curves = moments.map((time, i) => {
      const { values: y, band } = panelAt(profiles[k], i, moments.length);
      return { name: `t = ${formatNumber(time)}`, x, y, band };
    });
    return [
      chartPicture(curves, { title, x: { label: "x" }, y: { label } }),
      fieldPicture({ ...grid, values }, { title: `${label} over x and t`, label, axes: ["x", "t"], stretch: true }),
    ];
  });
}

/** Values at the first few probe points against time, and totals and peaks against the times asked for. */
export function probeCurves(solution: Solution, { at, times }: Sampling): Picture[] {
  const { domain, time } = solution.problem;
  if (!domain || !time) return [];
  const charts: Picture[] = [];
  if (at && !at.times) {
    const [count, { dimension }] = [Math.min(at.count, mostProbes), domain];
    const t = evenly(time[0], time[1], 301);
    const rows = rowsOf(solution, { at: { count, points: at.points.subarray(0, count * dimension) }, times: t });
    const title = count < at.count ? `At the first ${count} of ${at.count} points` : "At the probe points";
    for (const [label, column] of columnsOf(solution, pointwiseNames(solution.problem), rows)) {
      const curves = Array.from({ length: count }, (_, k) => ({
        name:
          dimension === 1
            ? `x = ${formatNumber(at.points[k])}`
            : formatPoint((at.stated ?? at.points).subarray(k * dimension, (k + 1) * dimension)),
        x: t,
        y: column.filter((_, row) => row % count === k),
      }));
      charts.push(chartPicture(curves, { title, x: { label: "t" }, y: { label } }));
    }
  }
  for (const [label, y] of times && times.length > 1 ? outputSeries(solution, times) : []) {
    charts.push(chartPicture([{ x: times ?? [], y }], { title: label, x: { label: "t" }, y: { label } }));
  }
  return charts;
}

/** The eigenvalues that decide whether a Neumann series converges, with the unit circle that must hold them. */
function spectrumPictures({ details }: Solution): Picture[] {
  const spectrum = (details as Partial<BdieDetails> | undefined)?.spectrum;
  if (!spectrum?.imaginary) return [];
  const angles = evenly(0, 2 * Math.PI, 181);
  const curves: Curve[] = [
    { name: "eigenvalues", x: spectrum.real, y: spectrum.imaginary, style: "points" },
    { name: "unit circle", x: angles.map(Math.cos), y: angles.map(Math.sin) },
  ];
  const title = `Spectrum of I - A, radius ${formatNumber(spectrum.radius, 3)}`;
  return [chartPicture(curves, { title, x: { label: "real part" }, y: { label: "imaginary part" } })];
}

/** The pictures of a solution. A transient field in 2D or 3D is drawn at the last time. */
export function picturesOf(solution: Solution, sampling: Sampling = {}, points = detail.fine): Picture[] {
  const { domain, time } = solution.problem;
  if (!domain)
    return time ? chartsInTime(solution, time).map(({ curves, options }) => chartPicture(curves, options)) : [];
  const fields =
    time && domain.dimension === 1
      ? histories(solution, domain, time, sampling.times ?? evenly(time[0], time[1], 6))
      : snapshots(solution, domain, time && [sampling.times?.at(-1) ?? time[1]], { points })[0];
  return [...fields, ...probeCurves(solution, sampling), ...spectrumPictures(solution)];
}

/** One picture that stands for a solution. */
export function portraitOf(solution: Solution): Picture {
  const { domain, time, unknowns } = solution.problem;
  if (!domain || (time && domain.dimension === 1)) return picturesOf(solution)[0];
  const first = { ...solution, modes: solution.modes?.slice(0, 1) };
  return snapshots(first, domain, time && [time[1]], { points: detail.coarse, names: unknowns.slice(0, 1) })[0][0];
}
