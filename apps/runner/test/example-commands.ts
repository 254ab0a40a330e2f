import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith, root } from "./rbf.js";

const folder = join(root, "examples");
const textOf = (file: string): string => readFileSync(join(folder, file), "utf8");
const isProblem = (file: string): boolean =>
  /\.ya?ml$/.test(file) || (file.endsWith(".json") && /"(equation|physics)"\s*:/.test(textOf(file)));

/** One for each example. One that needs options has its command in a comment: # rbf solve examples/FILE --tol 1e-2 */
export const exampleCommands = readdirSync(folder, { recursive: true, encoding: "utf8" })
  .filter(isProblem)
  .map((file) => {
    const options = /^#.*rbf solve \S+(.*)/m.exec(textOf(file))?.[1] ?? "";
    return `rbf solve examples/${file}${options}`;
  });

/** A folder in which commands find examples/ as they do in a clone. It is removed when the test ends. */
export function folderWithExamples(): string {
  const copy = folderWith();
  cpSync(folder, join(copy, "examples"), { recursive: true });
  return copy;
}
