// YAML and JSON, with the line that each value stands on.
import { checkLimit, invalid, type Path } from "@rbf/core";
import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, type YAMLError } from "yaml";
import { checkNesting, checkTree } from "./document-tree.js";

export interface Document {
  readonly value: unknown;
  /** The line of the deepest key or entry on a path that the document has. */
  lineOf(path: Path): number | undefined;
}

const quoteIt = "If this is a formula or a title, put quotes around it.";
const explanations: Partial<Record<YAMLError["code"], [string, string]>> = {
  TAB_AS_INDENT: ["This line is indented with a tab.", "Indent with spaces."],
  MULTIPLE_DOCS: ["A second document starts here.", "Keep one problem to a file."],
  BLOCK_AS_IMPLICIT_KEY: [
    "A second key follows on the same entry.",
    "Check the indentation here and on the next line; text that holds a colon needs quotes.",
  ],
  MULTILINE_IMPLICIT_KEY: [
    "This line is not of the form key: value.",
    "Put a colon and a space after a key, and # before a comment.",
  ],
  BAD_INDENT: ["The indentation is wrong, or a bracket before it is not closed.", "Line up the keys of one block."],
};

/** Text from a web page or a word processor brings blanks and invisible marks that YAML takes for letters. */
const retyped = (text: string): string =>
  text
    .replace(/[\u00a0\u2000-\u200a\u202f]/g, " ")
    .replace(/[\u00ad\u200b\u2060\ufeff]/g, "")
    .replace(/([:,[] *)[\u2212\u2013](?=[\d.]+(e[+-]?\d+)? *([,\]}#]|$))/gim, "$1-");

export function readDocument(given: string, source: string): Document {
  checkLimit("problemSize", given.length, `${source}: The problem file`, {
    remedy: "Keep data and outlines in files of their own.",
  });
  if (given.includes("\0")) throw invalid(`${source}: This is not a text file.`, { remedy: "Save it as plain text." });
  const text = retyped(given);
  checkNesting(text, source);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    stringKeys: true,
    logLevel: "error",
    // Whatever a directive says, 010 is ten, and no tag makes a date or a set.
    schema: "core",
    resolveKnownTags: false,
    merge: false,
    // The library's own search for repeated keys takes quadratic time.
    uniqueKeys: false,
  });
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const [error] = [...document.errors, ...document.warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED")];
  if (error) {
    const [reason, remedy] = explanations[error.code] ?? [`This is not valid YAML or JSON: ${error.message}.`, quoteIt];
    throw invalid(`${source}:${lineAt(error.pos[0])}: ${reason}`, { remedy });
  }

  const lineOf = (path: Path): number | undefined => {
    let node: unknown = document.contents;
    let offset: number | undefined;
    for (const key of path) {
      if (isAlias(node)) node = node.resolve(document);
      const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === key) : undefined;
      const entry = isSeq(node) && typeof key === "number" ? node.items[key] : undefined;
      const found = (pair?.key ?? entry) as { range?: readonly number[] } | undefined;
      if (!found) break;
      offset = found.range?.[0] ?? offset;
      node = pair ? pair.value : entry;
    }
    return offset === undefined ? undefined : lineAt(offset);
  };

  checkTree(document.contents, (offset) => `${source}:${lineAt(offset)}`);
  return { value: document.toJS({ maxAliasCount: -1 }), lineOf };
}
