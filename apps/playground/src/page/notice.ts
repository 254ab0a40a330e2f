import { button, byId, element, fill } from "./dom.js";

let timer: ReturnType<typeof setTimeout> | undefined;

/** A message about something that the user just did. News passes, and trouble stays until it is closed. */
export function notify(text: string, kind: "news" | "trouble" = "news"): void {
  const box = byId("notice");
  const close = (): void => fill(box);
  box.dataset.kind = kind;
  fill(box, element("span", {}, text), button("×", close, { "aria-label": "Close the message", class: "plain" }));
  clearTimeout(timer);
  if (kind === "news") timer = setTimeout(close, 7000);
}
