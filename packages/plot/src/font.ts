import { advances, unitsPerEm } from "./advances.generated.js";

/** A letter that the font lacks loses its accent, or becomes a question mark. */
export const lettersOf = (text: string): string[] =>
  Array.from(text.normalize(), (letter) => [letter, letter.normalize("NFKD")[0]].find((own) => own in advances) ?? "?");

export function textWidth(text: string, size: number): number {
  return (lettersOf(text).reduce((sum, letter) => sum + advances[letter], 0) * size) / unitsPerEm;
}

/** The text, cut short with an ellipsis where it is wider than `width`. */
export function fitted(text: string, size: number, width: number): string {
  if (textWidth(text, size) <= width) return text;
  const letters = [...text].slice(0, width);
  while (letters.length > 0 && textWidth(`${letters.join("")}…`, size) > width) letters.pop();
  return `${letters.join("")}…`;
}
