// From a parcel to a problem, and what the page shows of it before it is solved.
import { invalid, isRbfError, isRecord, namedParts, pose, problemSchema, type Problem } from "@rbf/core";
import { builtInNames } from "@rbf/core/internal";
import { shapeSchemas } from "@rbf/geometry";
import { loadProblem, methodFor, methods, type ProblemFile, type ReadFile } from "@rbf/suite";
import { limits, useTheCommand } from "../limits.js";
import { problemSource, type NamedFile, type Parcel, type Statement } from "../protocol.js";
import type { Job, Task } from "./job.js";

/** A dropped file has no folder, so a path is known by its last part. */
function readerOf(files: readonly NamedFile[]): ReadFile {
  const paths = new Map<NamedFile, string>();
  return (given) => {
    const path = given.replaceAll("\\", "/").replace(/^\.\//, "");
    const name = path.replace(/^.*\//, "");
    const file = files.find((other) => other.name === name);
    if (!file) throw invalid(`The file ${name} is not here.`, { remedy: "Drop it on the page." });
    const other = paths.get(file) ?? path;
    if (other !== path)
      throw invalid(`${path} and ${other} have the same name, and a page has no folders.`, { remedy: "Rename one." });
    paths.set(file, path);
    return file.content;
  };
}

export function open({ text, files }: Parcel, job: Job): ProblemFile {
  if (text.length > limits.characters)
    throw invalid(`The problem is too large: a page takes ${limits.characters} characters.`, { remedy: useTheCommand });
  const megabytes = files.reduce((sum, { content }) => sum + content.length, 0) / 1e6;
  const seconds = Math.round(limits.reading.seconds + limits.reading.secondsPerMegabyte * megabytes);
  job.allow(seconds, `The problem is too large: it was not read in ${seconds} s. ${useTheCommand}`);
  return loadProblem(text, { source: problemSource, readFile: readerOf(files) });
}

function refusalOf(problem: Problem, name: string): string | undefined {
  try {
    const verdict = methodFor(problem, name).accepts(pose(problem));
    return verdict === true ? undefined : verdict.reason;
  } catch (error) {
    if (isRbfError(error)) return error.reason;
    throw error;
  }
}

const textsOf = (value: unknown): string[] => (value === undefined ? [] : [value].flat().map(String));
const entriesOf = (value: unknown): [string, unknown][] => Object.entries(isRecord(value) ? value : {});
const formulaOf = (value: unknown): string =>
  Array.isArray(value) ? `[${value.map(formulaOf).join(", ")}]` : String(value);

export function statementOf({ problem, stated, defined }: ProblemFile): Statement {
  const [[preset, constants] = []] = entriesOf(stated.physics);
  const { plane } = isRecord(constants) ? constants : { plane: undefined };
  const others = [
    ["at the start", stated.initial],
    ["before the start", stated.history],
    ["with", stated.conditions],
  ] as const;
  return {
    title: problem.title,
    preset: preset && [preset, plane && `plane ${String(plane)}`].filter(Boolean).join(", "),
    equations: [
      ...entriesOf(constants).flatMap(([key, value]) => (key === "plane" ? [] : `${key} = ${formulaOf(value)}`)),
      ...textsOf(stated.equation),
    ],
    conditions: [...entriesOf(stated.boundary), ...others]
      .map(([place, value]) => [place, textsOf(value)] as const)
      .filter(([, texts]) => texts.length > 0),
    hasSpace: problem.domain !== undefined,
    isRandom: problem.random.length > 0,
    names: [...problem.unknowns, ...defined, ...problem.random.map(({ name }) => name)],
    parts: namedParts(problem.domain?.parts ?? []),
    method: problem.method?.name ?? "auto",
    methods: methods.map(({ about: { name } }) => ({ name, refusal: refusalOf(problem, name) })),
  };
}

export const read: Task<"read"> = (parcel, job) => [statementOf(open(parcel, job))];

export const vocabulary: Task<"vocabulary"> = () => [
  {
    problem: problemSchema,
    shapes: shapeSchemas,
    methods: methods.map(({ about }) => about),
    functions: [...builtInNames(), "total", "peak", "integral", "inside"],
  },
];
