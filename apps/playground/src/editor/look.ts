// The editor's colours are the page's own variables, so it follows light and dark.
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

export const look: Extension = [
  EditorView.theme({
    "&": { height: "100%", color: "var(--text)", fontSize: "var(--code-size)" },
    "&.cm-focused": { outline: "none" },
    ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.6" },
    ".cm-content": { padding: "12px 0", caretColor: "var(--text)" },
    // The rest of a long line hangs in, clear of the indentation that YAML reads.
    ".cm-line": { padding: "0 8px 0 calc(4px + 8ch)", textIndent: "-8ch" },
    ".cm-gutters": { background: "none", border: "none", color: "var(--faint)" },
    ".cm-lineNumbers .cm-gutterElement": { padding: "0 0 0 12px" },
    ".cm-gutter-lint": { width: "14px" },
    ".cm-gutter-lint .cm-gutterElement": { padding: "7px 3px 0" },
    ".cm-lint-marker": {
      content: "normal",
      width: "8px",
      height: "8px",
      borderRadius: "50%",
      background: "var(--warning)",
    },
    ".cm-lint-marker-error": { background: "var(--bad)" },
    ".cm-lintRange": {
      backgroundImage: "none",
      textDecoration: "underline wavy var(--warning)",
      textUnderlineOffset: "3px",
    },
    ".cm-lintRange-error": { textDecorationColor: "var(--bad)", backgroundColor: "var(--bad-wash)" },
    "::selection": { background: "var(--selection)" },
    ".cm-tooltip": {
      background: "var(--paper)",
      border: "1px solid var(--rule)",
      borderRadius: "6px",
      boxShadow: "var(--shadow)",
      maxWidth: "min(34rem, 90vw)",
      overflow: "hidden",
    },
    ".cm-tooltip.cm-tooltip-autocomplete > ul": { fontFamily: "var(--mono)", maxWidth: "100%" },
    ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "3px 8px" },
    ".cm-tooltip-autocomplete ul li[aria-selected]": { background: "var(--selection)", color: "var(--text)" },
    ".cm-completionDetail": {
      fontFamily: "var(--sans)",
      fontStyle: "normal",
      color: "var(--quiet)",
      marginLeft: "1em",
    },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.propertyName, color: "var(--accent)" },
      { tag: tags.comment, color: "var(--quiet)", fontStyle: "italic" },
      { tag: [tags.punctuation, tags.meta], color: "var(--quiet)" },
    ]),
  ),
];
