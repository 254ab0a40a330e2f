import type { Solution } from "@rbf/core";
import { resultWriter, summarise, type ProblemFile } from "@rbf/suite";
import { zipSync } from "fflate";
import type { NamedFile } from "../protocol.js";
import { fileOf } from "./exhibit.js";

/** What `rbf solve --out` writes. A series of files comes as one archive. */
export function solutionFile(solution: Solution, name: string, place: ProblemFile["place"]): NamedFile {
  const filesFor = resultWriter(solution, summarise(solution, { place }));
  const files = Array.from(filesFor(name), ({ path, content }) => fileOf(path, content));
  if (files.length === 1) return files[0];
  return fileOf(`${name}.zip`, zipSync(Object.fromEntries(files.map((file) => [file.name, file.content]))));
}
