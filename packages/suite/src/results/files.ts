// A solution in each format, chosen by a path's extension.
import { invalid, type Problem, type Solution } from "@rbf/core";
import { arrange, toPng, toSvg, type Picture } from "@rbf/plot";
import { extensionOf } from "../files/text.js";
import { csvOfColumns } from "./csv.js";
import { resultFormats } from "./formats.js";
import { solutionPage } from "./page.js";
import { picturesOf } from "./pictures.js";
import { coordinateColumns, outputSeries, valuesOf, type Summary } from "./summary.js";
import { allColumns, atTimes, rowsOf, seriesTimes, shareOf, type Sampling } from "./values.js";
import { cloudOf, looseCloud, pvdOf, vtuOf, type Cloud } from "./vtk.js";

export interface ResultFile {
  readonly path: string;
  readonly content: string | Uint8Array;
}

function stepsOf(path: string, { time }: Problem, sampling: Sampling): { time: number | undefined; path: string }[] {
  const times = time ? [...seriesTimes(time, sampling)] : [undefined];
  return times.map((t, i) => ({ time: t, path: `${path.slice(0, -".pvd".length)}_${String(i).padStart(4, "0")}.vtu` }));
}

/** The files that writing to `path` makes. It throws where the format cannot hold the problem's results. */
export function resultPaths(path: string, problem: Problem, sampling: Sampling = {}): string[] {
  const format = extensionOf(path);
  const refuse = (cause: string, remedy: string): Error => invalid(`Cannot write ${path}: ${cause}.`, { remedy });
  if (!resultFormats.includes(format))
    throw refuse("its extension names no format", `Choose from: ${resultFormats.join(" ")}`);
  if (!problem.domain && (format === ".vtu" || format === ".pvd"))
    throw refuse("the problem has no domain", "Write .csv.");
  if (format === ".vtu" && (sampling.times?.length ?? 1) > 1)
    throw refuse("a .vtu holds one time", "Write a series, as .pvd.");
  if (format !== ".pvd") return [path];
  if (sampling.at?.times) throw refuse("the points have their own times", "Leave out their column t.");
  return [...stepsOf(path, problem, sampling).map((step) => step.path), path];
}

function csvOf(solution: Solution, sampling: Sampling): string {
  const { times } = sampling;
  const rows = rowsOf(solution, sampling);
  const coordinates = coordinateColumns(solution, sampling.at ? rowsOf(solution, sampling, true) : rows);
  const length = rows.length / coordinates.size;
  // A total stands in every row of its time.
  const totals = [...(times ? outputSeries(solution, times) : [])].map(
    ([name, series]) =>
      [name, Array.from({ length }, (_, row) => series[Math.floor((row * series.length) / length)])] as const,
  );
  return csvOfColumns([...coordinates, ...allColumns(solution, rows), ...totals]);
}

/** The rows evaluated at once, which bounds the memory that a long series takes. */
const batchRows = 200_000;

function* vtuSeries(solution: Solution, cloud: Cloud, times: ArrayLike<number> | undefined): Generator<string> {
  const { problem } = solution;
  if (!times) return yield vtuOf(problem, cloud, allColumns(solution, cloud.points));
  const dimension = problem.coordinates.length - 1;
  const left = Array.from(times);
  while (left.length > 0) {
    const batch = left.splice(0, Math.ceil((batchRows * dimension) / cloud.points.length));
    const columns = [...allColumns(solution, atTimes(cloud.points, dimension, batch))];
    for (const [i, time] of batch.entries()) {
      yield vtuOf(
        problem,
        cloud,
        new Map(columns.map(([name, column]) => [name, shareOf(column, i, batch.length)])),
        time,
      );
    }
  }
}

/** Gives the files for each path, one at a time. Those of a series come before the .pvd that lists them. */
export function resultWriter(
  solution: Solution,
  summary: Summary,
  sampling: Sampling = {},
): (path: string) => Generator<ResultFile> {
  const { problem } = solution;
  const { at, times } = sampling;
  let drawn: Picture | undefined;
  const picture = (): Picture => (drawn ??= arrange(picturesOf(solution, sampling)));
  const cloud = (): Cloud => {
    if (!problem.domain) throw invalid("The problem has no domain.");
    return at ? looseCloud(at.points, problem.domain.dimension) : cloudOf(solution, problem.domain);
  };
  const single: Record<string, () => ResultFile["content"]> = {
    ".csv": () => csvOf(solution, sampling),
    ".json": () =>
      `${JSON.stringify({ ...summary, ...(summary.values ? {} : valuesOf(solution, { times, withNodes: true })) })}\n`,
    ".vtu"() {
      if (at?.times) return vtuOf(problem, cloud(), allColumns(solution, rowsOf(solution, sampling)));
      const [vtu] = vtuSeries(solution, cloud(), times ?? (problem.time && [problem.time[1]]));
      return vtu;
    },
    ".png": () => toPng(picture()),
    ".svg": () => toSvg(picture()),
    ".html": () => solutionPage(solution, summary, sampling),
  };
  return function* (path) {
    resultPaths(path, problem, sampling);
    if (extensionOf(path) !== ".pvd") return yield { path, content: single[extensionOf(path)]() };
    const steps = stepsOf(path, problem, sampling);
    let index = 0;
    for (const content of vtuSeries(solution, cloud(), problem.time && seriesTimes(problem.time, sampling))) {
      yield { path: steps[index++].path, content };
    }
    yield { path, content: pvdOf(steps.map((step) => ({ time: step.time, file: step.path.replace(/^.*[\\/]/, "") }))) };
  };
}
