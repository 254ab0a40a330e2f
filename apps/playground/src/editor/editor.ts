// The editor of the problem file.
import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { EditorState, type ChangeSpec, type Transaction } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import type { Change } from "../problem/workbench.js";
import { problemSource, type Statement, type Vocabulary } from "../protocol.js";
import { completionsAt } from "./completion.js";
import { methodChange } from "./entries.js";
import { look } from "./look.js";

/** Marks the line that a message names, from the character where it names one. */
function diagnosticOf({ doc }: EditorState, text: string, severity: Diagnostic["severity"]): Diagnostic[] {
  const [, source, number, message] = /^([^:]+):(\d+): (.*)$/s.exec(text) ?? [];
  if (source !== problemSource) return [];
  const line = doc.line(Math.max(1, Math.min(Number(number), doc.lines)));
  const [, character, formula] = /\(character (\d+) of "(.*?)"\)/.exec(message) ?? [];
  const start = formula ? line.text.lastIndexOf(formula) : -1;
  if (start < 0) return [{ from: line.from + Math.max(0, line.text.search(/\S/)), to: line.to, severity, message }];
  const at = start + Math.min(Number(character), formula.length) - 1;
  const length = /^[\p{L}\d_.]+/u.exec(line.text.slice(at))?.[0].length ?? 1;
  return [{ from: line.from + at, to: line.from + at + length, severity, message }];
}

/** Left to type over a selection, Chromium carries its colours over in inline styles, which the page's policy forbids. */
function typeOverSelection({ inputType, data, cancelable }: InputEvent, view: EditorView): boolean {
  const { from, to } = view.state.selection.main;
  if (inputType !== "insertText" || !data || !cancelable || from === to) return false;
  const typed = (): Transaction =>
    view.state.update(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
  if (!view.state.facet(EditorView.inputHandler).some((handle) => handle(view, from, to, data, typed)))
    view.dispatch(typed());
  return true;
}

export class Editor {
  vocabulary: Vocabulary | undefined;
  statement: Statement | undefined;
  private readonly view: EditorView;

  constructor(
    host: HTMLElement,
    private readonly onChange: (change: Change) => void,
  ) {
    // In a shadow root CodeMirror adopts its styles, and so needs no inline ones, which the page's policy forbids.
    const root = host.attachShadow({ mode: "open" });
    this.view = new EditorView({ parent: root, root, state: this.stateOf("") });
  }

  get state(): EditorState {
    return this.view.state;
  }

  get text(): string {
    return this.state.doc.toString();
  }

  open(text: string): void {
    this.statement = undefined;
    this.view.setState(this.stateOf(text));
  }

  /** An edit by a control, which can be undone like any other. */
  change(changes: ChangeSpec, kind: "slid" | "set"): void {
    this.view.dispatch({ changes, userEvent: `input.type.${kind}` });
  }

  setMethod(name: string): void {
    this.change(methodChange(this.state, name), "set");
  }

  mark(failure: string | undefined, warnings: readonly string[] = []): void {
    const diagnostics = [
      ...diagnosticOf(this.state, failure ?? "", "error"),
      ...warnings.flatMap((warning) => diagnosticOf(this.state, warning, "warning")),
    ];
    this.view.dispatch(setDiagnostics(this.state, diagnostics));
  }

  private stateOf(doc: string): EditorState {
    return EditorState.create({
      doc,
      extensions: [
        lineNumbers(),
        lintGutter(),
        history(),
        highlightSpecialChars(),
        bracketMatching(),
        closeBrackets(),
        yaml(),
        look,
        autocompletion({
          icons: false,
          override: [
            ({ state, pos, explicit }) => {
              const found = this.vocabulary && completionsAt(state.sliceDoc(0, pos), this.vocabulary, this.statement);
              return found && (explicit || found.from < pos) ? found : null;
            },
          ],
        }),
        // Tab is left to move the focus, unless there is a completion to take.
        keymap.of([{ key: "Tab", run: acceptCompletion }, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
        EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Problem file" }),
        EditorView.updateListener.of(({ docChanged, transactions }) => {
          const isBy = (kind: Change): boolean => transactions.some((own) => own.isUserEvent(`input.type.${kind}`));
          if (docChanged) this.onChange((["slid", "set"] as const).find(isBy) ?? "typed");
        }),
      ],
    });
  }
}
