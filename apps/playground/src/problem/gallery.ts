// The dialog of examples and of the user's own drafts.
import { button, byId, element, fill } from "../page/dom.js";
import { drafts, forget, type Draft } from "./drafts.js";
import { gallery, parcelOfExample, type Example } from "./examples.js";

const valueOf = (key: string, text: string): string | undefined =>
  new RegExp(`^${key}: *(.+)$`, "m").exec(text)?.[1].slice(0, 200);

const face = (name: string, tag: string, about = ""): HTMLElement =>
  element("span", {}, element("strong", {}, name), element("code", {}, tag), element("span", { class: "note" }, about));

const group = (heading: string, cards: readonly HTMLElement[]): HTMLElement | false =>
  cards.length > 0 && element("section", {}, element("h3", {}, heading), element("div", { class: "cards" }, ...cards));

export function setUpGallery(openExample: (example: Example) => void, openDraft: (draft: Draft) => void): void {
  const dialog = byId<HTMLDialogElement>("gallery");
  const card = (content: HTMLElement, open: () => void, id?: string): HTMLElement =>
    button(content, () => (dialog.close(), open()), { class: "card", "data-example": id });
  const exampleCard = (example: Example): HTMLElement => {
    const { text } = parcelOfExample(example, PLAYGROUND_EXAMPLES);
    const about = valueOf("title", text)?.replace(/ \(.*\)$/, "");
    return card(face(example.name, valueOf("method", text) ?? "auto", about), () => openExample(example), example.id);
  };
  const draftCard = (draft: Draft): HTMLElement => {
    const name = valueOf("title", draft.text) ?? "Untitled";
    const when = new Date(draft.changed).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const remove = (): void => {
      if (confirm(`Delete the draft "${name}"?`)) void forget(draft).then(list);
    };
    return element(
      "div",
      { class: "draft" },
      card(face(name, "", when), () => openDraft(draft)),
      button("×", remove, { class: "plain", "aria-label": `Delete the draft ${name}` }),
    );
  };
  function list(): void {
    fill(
      byId("gallery-list"),
      group("Your drafts", drafts().map(draftCard)),
      ...Object.entries(gallery).map(([heading, entries]) => group(heading, entries.map(exampleCard))),
    );
  }
  byId("examples").addEventListener("click", () => (list(), dialog.showModal()));
  byId("close-gallery").addEventListener("click", () => dialog.close());
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
}
