// From a table, or a saved file, to a fit with named coordinates.
import { invalid, isRbfError, isRecord, suggestName, textOf, type Warning } from "@rbf/core";
import { interpolate, isSavedInterpolant, openInterpolant, type Interpolant } from "@rbf/interpolate";
import { interleave, readTable, type Table } from "../files/table.js";
import { fitChoices, type ModelChoices } from "./choices.js";

export interface Model {
  readonly fit: Interpolant;
  readonly coords: readonly string[];
  /** The positions of the fit's columns that were asked for, each with its name as the option spells it. */
  readonly columns: readonly (readonly [string, number])[];
  readonly isSaved: boolean;
  readonly warnings: readonly Warning[];
}

/** Names of coordinates that need no --coords. */
const usualCoords = [
  ["x", "y", "z"],
  ["x", "y"],
  ["longitude", "latitude"],
  ["lon", "lat"],
  ["long", "lat"],
  ["lng", "lat"],
  ["easting", "northing"],
  ["east", "north"],
  ["x"],
];
const looksLikeDegrees = (coords: readonly string[]): boolean =>
  /^(lon|long|lng|longitude),lat(itude)?$/i.test(coords.join());

/** The header that a name stands for: itself, or else the one that differs only in letter case. */
const spelt = (names: readonly string[], name: string): string | undefined =>
  names.includes(name) ? name : names.find((other) => other.toLowerCase() === name.toLowerCase());

/** The columns that hold a number. */
export const numericColumns = (table: Table): string[] =>
  table.names.filter((name) => name !== "" && hasNumbersIn(table, name));

const hasNumbersIn = (table: Table, name: string): boolean =>
  table.texts(name).some((cell) => /^[+\-\u2212]?[.,]?\d[\d\s.,'e+-]*$/i.test(cell));

/** The columns that were chosen, or else those that the names suggest. */
export function chooseColumns(
  table: Table,
  choices: ModelChoices,
  warnings: Warning[],
): { coords: string[]; values: string[] } {
  const unused = (taken: readonly string[]): string[] => {
    const all = [...taken, ...(choices.gradients ?? []), choices.smoothingColumn ?? ""].map((name) =>
      spelt(table.names, name),
    );
    return table.names.filter((name) => name !== "" && !all.includes(name));
  };
  const hasNumbers = (name: string): boolean => hasNumbersIn(table, name);
  const free = unused(choices.values ?? []);
  const guess = usualCoords.find(
    (names) =>
      names.every((name) => spelt(free, name)) && (choices.values ?? unused(names).filter(hasNumbers)).length > 0,
  );
  const coords = choices.coords ?? guess?.map((name) => spelt(free, name) ?? name);
  if (!coords) {
    throw invalid(`${table.source}: It is not clear which columns are the coordinates.`, {
      remedy: `Give --coords and --values from: ${table.names.join(", ")}.`,
    });
  }
  if (choices.values) return { coords, values: choices.values };
  const values = unused(coords).filter((name) => {
    try {
      return hasNumbers(name) && table.numbers(name, { gaps: true }).length > 0;
    } catch (error) {
      if (!isRbfError(error) || unused(coords).length === 1) throw error;
      warnings.push({ code: "skipped-column", message: `${error.reason} That column is not fitted.` });
      return false;
    }
  });
  if (values.length === 0)
    throw invalid(`${table.source}: There is no column of numbers beside the coordinates.`, {
      remedy: warnings[0]?.message,
    });
  return { coords, values };
}

function fitTable(content: Uint8Array, source: string, choices: ModelChoices): Model {
  const warnings: Warning[] = [];
  const table = readTable(content, source, [...(choices.coords ?? []), ...(choices.values ?? [])]);
  const { coords, values } = chooseColumns(table, choices, warnings);
  const used = [...coords, ...values].map((name) => spelt(table.names, name) ?? name);
  const twice = used.find((name, i) => used.indexOf(name) < i);
  if (twice !== undefined) throw invalid(`The column "${twice}" is named twice in --coords and --values.`);
  const column = (name: string): Float64Array => table.numbers(name, { gaps: true });

  const { gradients, kernel, epsilon, degree, neighbors, method, anisotropy, smoothingColumn, memoryLimit } = choices;
  if (gradients && gradients.length !== coords.length * values.length) {
    throw invalid(
      `--gradients: Expected ${coords.length * values.length} names: for each column of values, its derivative along each coordinate.`,
    );
  }
  if (smoothingColumn !== undefined && choices.smoothing !== undefined)
    throw invalid("Give --smoothing or --smoothing-column, not both.");
  let { coordinates } = choices;
  if (!coordinates && looksLikeDegrees(coords)) {
    // A stated kernel keeps SciPy's meaning, in which coordinates are plain numbers.
    coordinates = kernel === undefined && !anisotropy ? "lonlat" : "plane";
    const taken = coordinates === "lonlat" ? "degrees on a sphere" : "plain numbers, not degrees on a sphere";
    warnings.push({
      code: "coordinates",
      message: `${coords.join(" and ")} are taken as ${taken}.`,
      remedy: "Give --coordinates lonlat or plane to choose.",
    });
  }
  const fit = interpolate(
    interleave(coords.map(column)),
    Object.fromEntries(values.map((name) => [name, column(name)])),
    {
      ...{ kernel, epsilon, degree, neighbors, method, anisotropy, coordinates },
      dimension: coords.length,
      smoothing: smoothingColumn === undefined ? choices.smoothing : table.numbers(smoothingColumn),
      gradients:
        gradients &&
        Object.fromEntries(
          values.map((name, c) => [
            name,
            interleave(gradients.slice(c * coords.length, (c + 1) * coords.length).map(column)),
          ]),
        ),
      memoryLimit: memoryLimit && memoryLimit * 1e9,
      rows: { noun: "line", numbers: table.lines },
    },
  );
  return {
    fit,
    coords,
    columns: values.map((name) => [name, fit.columns.indexOf(name)]),
    isSaved: false,
    warnings: [...warnings, ...fit.warnings],
  };
}

function openSaved(text: string, source: string, choices: ModelChoices): Model {
  const stray = fitChoices.find((choice) => choices[choice] !== undefined);
  if (stray) {
    throw invalid(`${source} is a saved model, which --${stray.replace(/[A-Z]/, "-$&").toLowerCase()} cannot change.`, {
      remedy: "Fit the table again.",
    });
  }
  let fit: Interpolant;
  try {
    fit = openInterpolant(text);
  } catch (error) {
    throw isRbfError(error) ? invalid(`${source}: ${error.reason}`, { remedy: error.remedy }) : error;
  }
  const saved = isRecord(fit.notes) && Array.isArray(fit.notes.coords) ? fit.notes.coords.map(String) : undefined;
  const coords = choices.coords ?? saved ?? ["x", "y", "z"].slice(0, fit.dimension);
  if (coords.length !== fit.dimension) throw invalid(`--coords: The model has ${fit.dimension} coordinates.`);
  if (saved && coords.some((name, axis) => spelt(saved, name) !== undefined && spelt(saved, name) !== saved[axis])) {
    throw invalid(`--coords: The model's coordinates are in the order ${saved.join(",")}.`);
  }
  const columns = (choices.values ?? fit.columns).map((name): [string, number] => {
    const found = spelt(fit.columns, name);
    if (found === undefined)
      throw invalid(`${source} has no column "${name}".`, { remedy: suggestName(name, fit.columns) });
    return [name, fit.columns.indexOf(found)];
  });
  return { fit, coords, columns, isSaved: true, warnings: fit.warnings };
}

export function modelOf(content: Uint8Array, source: string, choices: ModelChoices): Model {
  return isSavedInterpolant(textOf(content.subarray(0, 512)))
    ? openSaved(textOf(content), source, choices)
    : fitTable(content, source, choices);
}
