function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? "utf-16be" : "utf-8";
}

function decode(bytes: Uint8Array): string {
  // A byte-order mark settles the encoding, even if a letter further on is damaged.
  const isMarked = /^(239,187,191|255,254|254,255)/.test(bytes.subarray(0, 3).join());
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: !isMarked }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** A file's text, from UTF-8, UTF-16 or Windows-1252, without a byte-order mark and with \n for its line ends. */
export function textOf(content: Uint8Array | string): string {
  const text = typeof content === "string" ? content : decode(content);
  const plain = text.replace(/^\uFEFF+/, "").replace(/\r\r\n|\r\n?/g, "\n");
  // Text pasted from Markdown keeps its fence. The lines stay, so that their numbers do.
  return /^\s*```/.test(plain) ? plain.replace(/^```.*$/gm, "") : plain;
}
