// The problem's title, equations and conditions, above its results.
import { byId, element, fill } from "../page/dom.js";
import type { Statement } from "../protocol.js";
import { typeset, type Markup } from "./typeset.js";

/** Of the equations, and of the conditions. */
const mostShown = 12;

function mathElement({ tag, content, attributes = {} }: Markup): Element {
  const made = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...(typeof content === "string" ? [content] : content.map(mathElement)));
  return made;
}

export function showHeading({ title, preset, equations, conditions, hasSpace }: Statement): void {
  const math = (text: string): Element => mathElement({ tag: "math", content: [typeset(text, hasSpace)] });
  const more = ({ length }: readonly unknown[]): HTMLElement | false =>
    length > mostShown && element("span", { class: "note" }, `and ${length - mostShown} more`);
  const name = title?.slice(0, 300) ?? "Untitled problem";
  const [, words, units] = /^(.*?)( \([^()]*\))?$/s.exec(name) ?? [];
  fill(byId("title"), words, units && element("span", {}, units));
  document.title = `${name} · rbf playground`;
  fill(
    byId("equations"),
    preset && element("span", { class: "preset" }, preset),
    ...equations.slice(0, mostShown).map(math),
    more(equations),
  );
  fill(
    byId("conditions"),
    ...conditions
      .slice(0, mostShown)
      .map(([place, texts]) =>
        element(
          "div",
          {},
          element("dt", {}, place),
          element("dd", {}, ...texts.slice(0, mostShown).map(math), more(texts)),
        ),
      ),
    more(conditions),
  );
}

export function clearHeading(): void {
  for (const id of ["title", "equations", "conditions"]) fill(byId(id));
  document.title = "rbf playground";
}
