// From the text of a problem file to a problem, with every message placed on its line.
import {
  checkSchema,
  formatPath,
  formatVersion,
  invalid,
  isRbfError,
  isRecord,
  problem,
  problemSchema,
  RbfError,
  Scope,
  suggestName,
  underPath,
  type Definition,
  type Domain,
  type Path,
  type Problem,
  type ProblemDescription,
  type Warning,
} from "@rbf/core";
import { projectionOf, shapeFrom, type Projection } from "@rbf/geometry";
import { readData, readLines, type DataContext } from "./data.js";
import { readDocument } from "./document.js";
import { textOf, type ReadFile } from "./text.js";

export interface LoadOptions {
  /** The file's name, for messages. */
  readonly source?: string;
  /** Reads the data and geometry files that the problem names, by their paths as written there. */
  readonly readFile?: ReadFile;
  /** New values for some of the names under `define`. */
  readonly set?: Readonly<Record<string, Definition>>;
}

export interface ProblemFile {
  readonly problem: Problem;
  /** The keys and values of the file, as written. */
  readonly stated: Readonly<Record<string, unknown>>;
  /** The names under `define`, which can be set. */
  readonly defined: readonly string[];
  /** Turns the x and y of a table to metres, where the domain is in longitude and latitude. */
  readonly projection: Projection | undefined;
  /** `wall.yaml:12: boundary.pipe`, the start of a message about that place. */
  place(path: Path): string;
  /** Runs `work`, and gives any foreseen error of it its file and line. */
  placing<T>(work: () => T): T;
}

type Entries = Record<string, unknown>;

const noFiles: ReadFile = (path) => {
  throw invalid(`The file ${path} is not at hand.`, { remedy: "Pass readFile to loadProblem." });
};

/** The record under `key` with each value changed. Whatever is no record is left for `problem` to refuse. */
function mapped(stated: Entries, key: string, change: (value: unknown, path: Path) => unknown): Entries {
  const entries = stated[key];
  if (!isRecord(entries)) return {};
  return {
    [key]: Object.fromEntries(Object.entries(entries).map(([name, value]) => [name, change(value, [key, name])])),
  };
}

function overridden(stated: Entries, set: LoadOptions["set"] = {}): Entries {
  const names = Object.keys(isRecord(stated.define) ? stated.define : {});
  const stray = Object.keys(set).find((name) => !names.includes(name));
  if (stray !== undefined) {
    throw invalid(`"${stray}" cannot be set, for it is not under define.`, {
      path: [],
      remedy: suggestName(stray, names),
    });
  }
  return {
    ...stated,
    ...mapped(stated, "define", (value, [, name]) => (Object.hasOwn(set, name) ? set[name] : value)),
  };
}

/** Checks the form of a file, and gives the constants that its shapes and its time span may use. */
function constantsOf(stated: Entries): Scope {
  const { version, define } = stated;
  // A file of a newer format is refused for that, not for the keys that it brings.
  if (typeof version === "number" && version > formatVersion) problem({ version });
  const plain = Object.entries(isRecord(define) ? define : {}).filter(([, value]) => !isRecord(value));
  checkSchema(problemSchema, { ...stated, define: isRecord(define) ? Object.fromEntries(plain) : define });
  const definitions = plain.map(
    ([name, value]) => [name, { value: value as Definition, path: ["define", name] }] as const,
  );
  return new Scope({ definitions: new Map(definitions) });
}

function build(stated: Entries, readFile: ReadFile): Pick<ProblemFile, "problem" | "projection"> {
  const constants = constantsOf(stated);
  const shapeAt = (shape: unknown, path: Path): Domain => underPath(path, () => shapeFrom(shape, constants, readFile));
  const domain = stated.domain === undefined ? undefined : shapeAt(stated.domain, ["domain"]);
  const projection = domain && projectionOf(domain);
  const time = (stated.time as Definition[] | undefined)?.map((value, i) => constants.number(value, ["time", i]));
  const axes = ["x", "y", "z"].slice(0, domain?.dimension ?? 0);
  const warnings: Warning[] = [];
  const reading = <T>(path: Path, read: (context: DataContext) => T): T =>
    underPath(path, () =>
      read({ readFile, domain, axes, time, projection, warn: (warning) => warnings.push({ ...warning, path }) }),
    );

  const built = problem({
    ...stated,
    domain,
    ...mapped(stated, "regions", shapeAt),
    ...mapped(stated, "define", (value, path) =>
      isRecord(value) ? reading(path, (context) => readData(value, context)) : value,
    ),
    ...mapped(stated, "parts", (part, path) =>
      isRecord(part) && part.along !== undefined
        ? { ...part, along: reading([...path, "along"], (context) => readLines(part.along, context)) }
        : part,
    ),
  } as ProblemDescription);
  return { problem: { ...built, warnings: [...warnings, ...built.warnings] }, projection };
}

/** Reads a problem file in YAML or JSON. A mistake is thrown with the file, the line, the cause and the likely fix. */
export function loadProblem(content: Uint8Array | string, options: LoadOptions = {}): ProblemFile {
  const { source = "problem", readFile = noFiles, set } = options;
  const { value, lineOf } = readDocument(textOf(content), source);
  if (!isRecord(value)) {
    throw invalid(`${source}: ${value === null ? "The file is empty." : "This is not a problem file."}`, {
      remedy: "A problem has keys such as domain, equation and boundary.",
    });
  }
  // An editor's pointer to the JSON Schema is no part of the problem.
  delete value.$schema;
  const place = (given: Path): string => {
    // A mistake in a definition is the definition's, even when a shape came upon it.
    const path =
      given[0] === "domain" || given[0] === "regions" ? given.slice(Math.max(0, given.indexOf("define"))) : given;
    if (path[0] === "define" && set && Object.hasOwn(set, path[1])) return `The value set for ${path[1]}`;
    const line = lineOf(path);
    return `${source}${line ? `:${line}` : ""}${path.length > 0 ? `: ${formatPath(path)}` : ""}`;
  };
  const placing = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      if (!isRbfError(error) || !error.path) throw error;
      throw new RbfError(error.code, `${place(error.path)}: ${error.reason}`, { remedy: error.remedy });
    }
  };
  return {
    ...placing(() => build(overridden({ ...value, title: value.title ?? undefined }, set), readFile)),
    stated: value,
    defined: Object.keys(isRecord(value.define) ? value.define : {}),
    place,
    placing,
  };
}
