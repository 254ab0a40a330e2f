import { invalid } from "../errors.js";
import { checkLimit } from "./limits.js";

function deepestNesting(text: string): number {
  let [depth, deepest, isQuoted] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const letter = text[at];
    if (letter === '"') isQuoted = !isQuoted;
    else if (isQuoted) at += Number(letter === "\\");
    else if (letter === "[" || letter === "{") deepest = Math.max(deepest, ++depth);
    else if (letter === "]" || letter === "}") depth--;
  }
  return deepest;
}

/** The value of a JSON text, shallow enough to be walked by recursion. `subject` names the text in messages. */
export function parseJson(text: string, subject: string): unknown {
  if (text.trim() === "") throw invalid(`${subject} is empty.`);
  checkLimit("nesting", deepestNesting(text), subject);
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message
      .replace(/\s+/g, " ")
      .replace(/ is not valid JSON$/, "")
      .replace(/ in JSON at position (\d+).*/, (_, at) => ` on line ${text.slice(0, Number(at)).split("\n").length}`);
    throw invalid(`${subject} is not JSON: ${cause}.`);
  }
}
