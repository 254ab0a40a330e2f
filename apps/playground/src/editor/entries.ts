// The entries of the text that controls stand for, found in the editor's own syntax tree.
import { ensureSyntaxTree, syntaxTree } from "@codemirror/language";
import type { ChangeSpec, EditorState } from "@codemirror/state";
import { isRbfError, Scope } from "@rbf/core";

type SyntaxNode = ReturnType<typeof syntaxTree>["topNode"];

export interface Constant {
  readonly name: string;
  readonly value: number;
  readonly from: number;
  readonly to: number;
}

const parsingMilliseconds = 50;
const mostSliders = 24;

const unquoted = ({ doc }: EditorState, { from, to }: SyntaxNode): string =>
  doc.sliceString(from, to).replace(/^(["'])(.*)\1$/, "$2");

function topMapping(state: EditorState): SyntaxNode | undefined {
  const tree = ensureSyntaxTree(state, state.doc.length, parsingMilliseconds) ?? syntaxTree(state);
  const document = tree.topNode.getChild("Document");
  return document?.getChild("BlockMapping") ?? document?.getChild("FlowMapping") ?? undefined;
}

/** An entry with no value has its colon in that place. */
function entriesOf(state: EditorState, mapping: SyntaxNode | undefined): Map<string, SyntaxNode> {
  return new Map(
    (mapping?.getChildren("Pair") ?? []).flatMap((pair) => {
      const key = pair.getChild("Key");
      let value = pair.lastChild;
      while (value?.name === "Comment") value = value.prevSibling;
      return key && value ? [[unquoted(state, key), value] as const] : [];
    }),
  );
}

/** Nothing, for a formula that names anything else: a slider would cut it loose. */
function constantIn(text: string): number | undefined {
  try {
    return text.length < 100 ? new Scope().number(text, []) : undefined;
  } catch (error) {
    if (isRbfError(error)) return undefined;
    throw error;
  }
}

/** The numbers under `define`. */
export function constantsIn(state: EditorState): Constant[] {
  const found: Constant[] = [];
  for (const [name, node] of entriesOf(state, entriesOf(state, topMapping(state)).get("define"))) {
    const value = node.name.endsWith("Literal") ? constantIn(unquoted(state, node)) : undefined;
    if (value !== undefined && found.push({ name, value, from: node.from, to: node.to }) === mostSliders) break;
  }
  return found;
}

/** The edit that names a method. Like `--method`, it drops the options of the one before. */
export function methodChange(state: EditorState, name: string): ChangeSpec {
  const top = topMapping(state);
  const isFlow = top?.name === "FlowMapping";
  const value = entriesOf(state, top).get("method");
  const colon = value?.parent?.getChild(":");
  if (value && colon) {
    const to = value.from + state.sliceDoc(value.from, value.to).trimEnd().length;
    return { from: colon.to, to, insert: isFlow ? ` "${name}"` : ` ${name}` };
  }
  if (isFlow) return { from: top.from + 1, insert: ` "method": "${name}",` };
  const { length } = state.doc;
  return { from: length, insert: `${state.sliceDoc(length - 1) === "\n" ? "" : "\n"}method: ${name}\n` };
}
