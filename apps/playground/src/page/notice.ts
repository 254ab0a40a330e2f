import { button, byId, element, fill } from "./dom.js";

let timer: ReturnType<typeof setTimeout> | undefined;

/** A message about what the user just did, and a way to take it back. News passes, and trouble stays. */
export function notify(text: string, kind: "news" | "trouble" = "news"): () => void {
  const box = byId("notice");
  const message = element("span", {}, text);
  const close = (): void => void (message.isConnected && fill(box));
  box.dataset.kind = kind;
  fill(box, message, button("×", close, { "aria-label": "Close the message", class: "plain" }));
  clearTimeout(timer);
  if (kind === "news") timer = setTimeout(close, 7000);
  return close;
}
