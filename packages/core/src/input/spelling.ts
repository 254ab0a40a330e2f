/** Insertions, deletions, changes and swaps of neighbours that turn one word into the other. */
function editDistance(a: string, b: string): number {
  const table = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const change = table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      table[i][j] = Math.min(table[i - 1][j] + 1, table[i][j - 1] + 1, change, swapped ? table[i - 2][j - 2] + 1 : 1e9);
    }
  }
  return table[a.length][b.length];
}

/** The known name that `word` is most likely a misspelling of. */
export function nearMiss(word: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.min(3, Math.floor(word.length / 3)) + 1;
  for (const name of known) {
    // The table of distances grows with the square of the length.
    if (name.length > 99 || Math.abs(name.length - word.length) >= limit) continue;
    const distance = editDistance(word.toLowerCase(), name.toLowerCase());
    if (distance < limit) [best, limit] = [name, distance];
  }
  return best;
}

/** The remedy for a name that is not among `known`: the near miss, or else the choices. */
export function suggestName(word: string, known: Iterable<string>): string {
  const names = [...known];
  const near = nearMiss(word, names);
  if (near !== undefined) return `Did you mean "${near}"?`;
  if (names.length === 0) return "There are none to choose from.";
  return `Choose from: ${names.slice(0, 24).join(", ")}${names.length > 24 ? ", ..." : "."}`;
}
