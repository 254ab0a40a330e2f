import { invalid, type Path } from "../errors.js";
import { isName } from "../formula/parse.js";
import { reservedNames, type Definition } from "../formula/scope.js";
import type { ProblemDescription } from "./description.js";
import type { Preset } from "./elasticity.js";
import { entries } from "./equations.js";

export interface Names {
  readonly unknowns: readonly string[];
  readonly parameters: readonly string[];
  readonly definitions: ReadonlyMap<string, { readonly value: Definition; readonly path: Path }>;
}

export function checkName(name: string, path: Path): void {
  if (!isName(name))
    throw invalid(`"${name}" cannot be a name.`, { path, remedy: "Use letters, digits and _, with a letter first." });
}

export const eigenvalueName = ({ eigen }: ProblemDescription): string | undefined => eigen && (eigen.name ?? "lambda");

/** Everything that a problem's formulas can name, each name once. */
export function namesOf(description: ProblemDescription, preset?: Preset): Names {
  const owners = new Map<string, string>();
  for (const name of [...(preset?.unknowns ?? []), ...(preset?.definitions.keys() ?? [])])
    owners.set(name, "the preset");
  const claim = (name: string, path: Path): string => {
    checkName(name, path);
    if (reservedNames.includes(name))
      throw invalid(`"${name}" is built in and cannot be redefined.`, { path, remedy: "Choose another name." });
    const owner = owners.get(name);
    if (owner) throw invalid(`"${name}" is already defined, by ${owner}.`, { path, remedy: "Choose another name." });
    owners.set(name, String(path[0]));
    return name;
  };

  const own = entries(description.unknowns ?? (description.physics ? [] : "u"), ["unknowns"]);
  const unknowns = [...(preset?.unknowns ?? []), ...own.map(({ text, path }) => claim(text, path))];
  const eigenvalue = eigenvalueName(description);
  const parameters = [
    ...(eigenvalue === undefined ? [] : [claim(eigenvalue, ["eigen", "name"])]),
    ...Object.keys(description.random ?? {}).map((name) => claim(name, ["random", name])),
  ];
  const definitions = new Map(preset?.definitions);
  for (const [name, value] of Object.entries(description.define ?? {})) {
    definitions.set(claim(name, ["define", name]), { value, path: ["define", name] });
  }
  return { unknowns, parameters, definitions };
}
