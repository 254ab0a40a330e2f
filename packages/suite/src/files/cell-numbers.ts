// Numbers as people and spreadsheets write them.

export type DecimalMark = "." | ",";

const grouped: Record<DecimalMark, RegExp> = {
  ".": /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};
const plain: Record<DecimalMark, RegExp> = {
  ".": /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i,
  ",": /^[+-]?(\d+,?\d*|,\d+)(e[+-]?\d+)?$/i,
};

/** The value of a cell under a decimal mark, or NaN. */
export function numberIn(cell: string, mark: DecimalMark): number {
  if (mark === "." && plain["."].test(cell)) return Number(cell);
  let text = cell.replace(/[\u2212\u2013]/g, "-");
  if (/^[+-]?\d{1,3}([\s'\u2019]\d{3})+([.,]\d*)?$/.test(text)) text = text.replace(/[\s'\u2019]/g, "");
  if (grouped[mark].test(text)) text = text.replaceAll(mark === "." ? "," : ".", "");
  return plain[mark].test(text) ? Number(text.replace(",", ".")) : NaN;
}

export const isNumber = (cell: string): boolean => !isNaN(numberIn(cell, ".")) || !isNaN(numberIn(cell, ","));

export const isMissing = (cell: string): boolean => /^(|-+|\u2014|\?|#?n\/?a|nan|null|none)$/i.test(cell);

/** The mark of the first cell that can be read only one way. 1,234 and 1.234 can be read both ways. */
export function markShownBy(cells: readonly string[]): DecimalMark | undefined {
  for (const cell of cells) {
    if (!/[.,]/.test(cell)) continue;
    const [byPoint, byComma] = [isNaN(numberIn(cell, ".")), isNaN(numberIn(cell, ","))];
    if (byPoint !== byComma) return byComma ? "." : ",";
  }
  return undefined;
}
