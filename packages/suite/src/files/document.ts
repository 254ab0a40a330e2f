// YAML and JSON, with the line that each value stands on.
import { invalid, type Path } from "@rbf/core";
import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, type YAMLError } from "yaml";

export interface Document {
  readonly value: unknown;
  /** The line of the deepest key or entry on a path that the document has. */
  lineOf(path: Path): number | undefined;
}

const quoteIt = "If this is a formula or a title, put quotes around it.";
const explanations: Partial<Record<YAMLError["code"], [string, string]>> = {
  DUPLICATE_KEY: ["This key is repeated.", "State each key once; several conditions go in a list."],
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

export function readDocument(text: string, source: string): Document {
  const lineCounter = new LineCounter();
  // Text copied from a web page brings no-break spaces, which YAML takes for letters.
  const document = parseDocument(text.replaceAll("\u00a0", " "), {
    lineCounter,
    prettyErrors: false,
    stringKeys: true,
    logLevel: "error",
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

  try {
    const value: unknown = document.toJS();
    // An alias may name its own parent, and only a finite value survives this.
    JSON.stringify(value);
    return { value, lineOf };
  } catch (cause) {
    const reason = (cause as Error).message.split("\n")[0];
    throw invalid(`${source}: An alias (*name) cannot be expanded: ${reason}.`, { remedy: quoteIt });
  }
}
