import { formatPoint } from "@rbf/core";
import { formatError, formatNumber, formatOptions, formatSeconds } from "./format.js";
import type { Summary } from "./summary.js";

function withError(value: number, error: number): string {
  // One digit beyond the last that the estimate vouches for.
  const digits = Math.max(2, Math.min(12, Math.ceil(Math.log10(Math.abs(value / error))) + 1 || 6));
  return `${formatNumber(value, digits)} ± ${Number.isFinite(error) ? formatNumber(error, 1) : "an unknown error"}`;
}

/** A summary as people read it: a name and a text for each line. */
export function factsOf(summary: Summary): [string, string][] {
  const { method, choice, nodes, seconds, converged, errorEstimate, error, eigenvalues, totals, totalErrors, peaks } =
    summary;
  const options = formatOptions(summary.options);
  const facts: [string, string | undefined][] = [
    ["method", options ? `${method} (${options})` : method],
    ["chosen because", choice],
    ["nodes", String(nodes)],
    ["time", formatSeconds(seconds)],
    ["error estimate", `${formatError(errorEstimate)}${converged ? "" : ", NOT CONVERGED"}`],
    [
      "sampling error",
      summary.samples
        ? `${formatError(1 / Math.sqrt(summary.samples))} of the deviation, from ${summary.samples} samples`
        : undefined,
    ],
    ...Object.entries(summary.sobol ?? {}).map(([name, indices]): [string, string] => [
      `variance of ${name} from`,
      Object.entries(indices)
        .map(([input, { first, total }]) => `${input} ${first.toFixed(3)} (${total.toFixed(3)} with interactions)`)
        .join(", "),
    ]),
    ["true error", formatError(error)],
    ["flux balance", summary.balances?.map(({ misfit }) => `off by ${formatError(misfit)}`).join(", ")],
    ["events", summary.events?.map(({ event, t }) => `number ${event + 1} at t = ${formatNumber(t, 8)}`).join(", ")],
    ["eigenvalues", eigenvalues?.map((value) => formatNumber(value, 8)).join(", ")],
    ...Object.entries(totals).map(([name, value]): [string, string] => [name, withError(value, totalErrors[name])]),
    ...Object.entries(peaks).map(([name, peak]): [string, string] => [
      name,
      `${withError(peak.value, peak.errorEstimate)} at ${formatPoint(peak.at)}`,
    ]),
  ];
  return facts.filter((fact): fact is [string, string] => Boolean(fact[1]));
}

/** The values at the points asked for, and the series of totals, each as a header and its rows. */
export function tablesOf({ values, deviation = {}, points, series }: Summary, most: number): string[][][] {
  const spreads = Object.entries(deviation).map(([name, column]) => [`${name}_deviation`, column] as const);
  const tables = [
    values && [...Object.entries(points ?? {}), ...Object.entries(values), ...spreads],
    series && [["t", series.t] as const, ...Object.entries(series.values)],
  ].filter((columns) => columns !== undefined);
  return tables.map((columns) => {
    const { length } = columns[0][1];
    const rows = Array.from({ length: Math.min(length, most) }, (_, i) =>
      columns.map(([, column]) => formatNumber(column[i], 8) || "-"),
    );
    return [columns.map(([name]) => name), ...rows, ...(length > most ? [[`(${length - most} more)`]] : [])];
  });
}
