// Holds YAML to the limits before it becomes values, for a few lines of aliases can stand for billions of them.
import { checkLimit, invalid } from "@rbf/core";
import { isAlias, isCollection, isNode, isPair, isScalar, Lexer, Parser } from "yaml";

/** The library builds its tree by recursion, so the depth is first found from the tokens alone. */
export function checkNesting(text: string, source: string): void {
  let line = 0;
  const parser = new Parser(() => line++);
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    // Beside the open collections, the stack holds the document and the value being read.
    checkLimit("nesting", parser.stack.length - 2, `${source}:${line + 1}: The problem file`);
  }
}

interface Extent {
  readonly values: number;
  readonly depth: number;
}

/** Refuses repeated keys, and aliases that name nothing, name their own parent or expand too far. */
export function checkTree(root: unknown, place: (offset: number) => string): void {
  /** An anchor has no extent until its value is complete. */
  const anchors = new Map<string, Extent | undefined>();
  let aliases = 0;
  const placeOf = (node: unknown): string => place((isNode(node) && node.range?.[0]) || 0);

  const extentOf = (node: unknown): Extent => {
    if (isAlias(node)) {
      checkLimit("aliases", ++aliases, `${placeOf(node)}: The problem file`);
      const extent = anchors.get(node.source);
      if (extent) return extent;
      const cause = anchors.has(node.source) ? "stands inside what it names" : "names nothing before it";
      throw invalid(`${placeOf(node)}: The alias *${node.source} ${cause}.`, {
        remedy: "If this is a formula or a title, put quotes around it.",
      });
    }
    const anchor = isScalar(node) || isCollection(node) ? node.anchor : undefined;
    if (anchor) anchors.set(anchor, undefined);
    // Long text is as costly to read again as many short values.
    let [values, depth] = [isScalar(node) ? Math.ceil(String(node.value).length / 10) || 1 : 1, 0];
    const keys = new Set<unknown>();
    for (const item of isCollection(node) ? node.items : []) {
      if (isPair(item) && isScalar(item.key) && keys.size === keys.add(item.key.value).size) {
        throw invalid(`${placeOf(item.key)}: This key is repeated.`, {
          remedy: "State each key once; several conditions go in a list.",
        });
      }
      for (const inner of (isPair(item) ? [item.key, item.value] : [item]).map(extentOf))
        [values, depth] = [values + inner.values, Math.max(depth, inner.depth + 1)];
    }
    if (depth > 0) {
      const subject = `${placeOf(node)}: With its aliases written out, this entry`;
      checkLimit("expandedValues", values, subject);
      checkLimit("nesting", depth, subject);
    }
    if (anchor) anchors.set(anchor, { values, depth });
    return { values, depth };
  };
  extentOf(root);
}
