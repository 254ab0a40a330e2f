// The page is built from elements and text nodes alone, so users' text stays text.

type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string | boolean | undefined>> = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) made.setAttribute(name, value === true ? "" : value);
  }
  fill(made, ...children);
  return made;
}

export function fill(parent: Element, ...children: readonly Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== undefined && child !== false));
}

export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no element "${id}".`);
  return found as Type;
}

export function button(content: Child, onClick: () => void, attributes = {}): HTMLButtonElement {
  const made = element("button", { type: "button", ...attributes }, content);
  made.addEventListener("click", onClick);
  return made;
}

export const labelled = (name: string, ...controls: Child[]): HTMLLabelElement =>
  element("label", { class: "control" }, element("span", {}, name), ...controls);

/** Leaves a list that has not changed alone, for it may be open. */
export function setOptions(select: HTMLSelectElement, texts: readonly string[], values = texts): void {
  const isSame = (option: HTMLOptionElement, i: number): boolean =>
    option.textContent === texts[i] && option.value === values[i];
  if (select.options.length === texts.length && Array.from(select.options).every(isSame)) return;
  fill(select, ...texts.map((text, i) => element("option", { value: values[i] }, text)));
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const delay = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));
