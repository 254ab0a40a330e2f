// Numbers as people and spreadsheets write them.

export type DecimalMark = "." | ",";

const grouped: Record<DecimalMark, RegExp> = {
  ".": /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};
const plain: Record<DecimalMark, RegExp> = {
  ".": /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  ",": /^[+-]?(\d+(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};

/** The value of a cell under a decimal mark, or NaN. */
export function numberIn(cell: string, mark: DecimalMark): number {
  if (mark === "." && plain["."].test(cell)) return Number(cell);
  // East Asian keyboards type signs and digits at full width.
  let text = cell
    .replace(/[\u2212\u2010-\u2013]/g, "-")
    .replace(/[\uff0b-\uff19]/g, (letter) => letter.normalize("NFKC"));
  if (/^[+-]?\d{1,3}([\s'\u2019]\d{3})+([.,]\d*)?$/.test(text)) text = text.replace(/[\s'\u2019]/g, "");
  if (grouped[mark].test(text)) text = text.replaceAll(mark === "." ? "," : ".", "");
  return plain[mark].test(text) ? Number(text.replace(",", ".")) : NaN;
}

export const isNumber = (cell: string): boolean => !isNaN(numberIn(cell, ".")) || !isNaN(numberIn(cell, ","));

export const isMissing = (cell: string): boolean => /^(|-+|\u2014|\?|#?n\/?a|nan|null|none)$/i.test(cell);

/** What a spreadsheet shows for a formula that failed. */
export const isFailure = (cell: string): boolean => /^#(N\/A|[A-Z/0]+[!?])$/.test(cell);

/** m, W/m2K, 1/s, [-] or (10^3 kg), but not a damaged number such as (2), 2- or about 2, nor a word for one. */
export function isUnit(cell: string): boolean {
  if (isMissing(cell) || isFailure(cell) || /^[+\-\u2212]?(inf(inity)?|∞)$/i.test(cell)) return false;
  const inner = /^[[(](.*)[\])]$/.exec(cell)?.[1];
  if (inner !== undefined) return inner === "1" || !isNumber(inner.trim());
  return !/\p{Nd}/u.test(cell.replace(/^1(?=\s?\/\s?\p{L})|(?<=\p{L}(\^|\*\*)?\(?[-\u2212]?)\d/gu, ""));
}

/** The mark of the first cell that can be read only one way. 1,234 and 1.234 can be read both ways. */
export function markShownBy(cells: readonly string[]): DecimalMark | undefined {
  for (const cell of cells) {
    if (!/[.,]/.test(cell)) continue;
    const [byPoint, byComma] = [isNaN(numberIn(cell, ".")), isNaN(numberIn(cell, ","))];
    if (byPoint !== byComma) return byComma ? "." : ",";
  }
  return undefined;
}
