import { invalid, type Path, type RbfError } from "../errors.js";
import { checkLimit } from "../input/limits.js";

/** A formula as it was written. `at` is the offset in its text. */
export type Syntax = { readonly at: number } & (
  | { readonly type: "number"; readonly value: number }
  | { readonly type: "name"; readonly name: string }
  | { readonly type: "operator"; readonly name: string; readonly args: readonly Syntax[] }
  | { readonly type: "call"; readonly callee: Syntax; readonly args: readonly Syntax[] }
  | { readonly type: "list"; readonly args: readonly Syntax[] }
);

/** Formula text with its place in the problem. */
export interface Source {
  readonly text: string;
  readonly path: Path;
}

interface Token {
  readonly type: "number" | "name" | "symbol" | "end";
  readonly text: string;
  readonly at: number;
}

const comparisons = ["<", "<=", ">", ">=", "==", "!="];
/** Symbols that word processors and papers put in place of ours. */
const respelt: Readonly<Record<string, string>> = {
  "**": "^",
  "−": "-",
  "–": "-",
  "‐": "-",
  "‑": "-",
  "⋅": "*",
  "×": "*",
  "·": "*",
  "≤": "<=",
  "≥": ">=",
  "≠": "!=",
};
const remedies: Readonly<Record<string, string>> = {
  "&": 'Write "and".',
  "|": 'Write "or", or abs(...).',
  "!": 'Write "not".',
  "'": "Write derivatives as dx(u) or dt(u).",
  "²": "Write ^2.",
  "³": "Write ^3.",
  "?": "Write if(condition, a, b).",
  ...Object.fromEntries([..."“”„‘"].map((mark) => [mark, 'Only straight quotes, " ", can enclose a formula.'])),
  "’": "Write derivatives as dx(u) or dt(u).",
};

export const isName = (text: string): boolean => /^[\p{L}_][\p{L}\d_]*$/u.test(text);

export function formulaError({ text, path }: Source, at: number, reason: string, remedy?: string): RbfError {
  const from = text.length > 90 ? Math.max(0, at - 40) : 0;
  const excerpt = `${from > 0 ? "..." : ""}${text.slice(from, from + 90)}${from + 90 < text.length ? "..." : ""}`;
  return invalid(`${reason} (character ${at + 1} of "${excerpt.replace(/\s+/g, " ")}").`, { path, remedy });
}

function tokenise(source: Source): Token[] {
  const pattern =
    /(\d+\.?\d*(?:[eE][+\-−]?\d+)?|\.\d+(?:[eE][+\-−]?\d+)?)|([\p{L}_][\p{L}\d_]*(?:\.[\p{L}_][\p{L}\d_]*)*)|\*\*|[<>=!]=|\S/gu;
  const tokens = [...source.text.matchAll(pattern)].map(({ 0: text, 1: number, 2: name, index: at }): Token => {
    if (number) {
      const digits = text.replace("−", "-");
      if (Number(digits) === Infinity) throw formulaError(source, at, "This number is too large to compute with");
      return { type: "number", text: digits, at };
    }
    if (name && !["and", "or", "not"].includes(name)) return { type: "name", text, at };
    const symbol = respelt[text] ?? text;
    if (name || comparisons.includes(symbol) || "+-*/^()[],=".includes(symbol)) {
      return { type: "symbol", text: symbol, at };
    }
    const shown = /\p{C}/u.test(text)
      ? `U+${text.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}, which is invisible,`
      : text;
    throw formulaError(source, at, `The character ${shown} has no meaning in a formula`, remedies[text]);
  });
  return [...tokens, { type: "end", text: "", at: source.text.length }];
}

class Parser {
  private readonly tokens: Token[];
  private position = 0;
  private nesting = 0;

  constructor(private readonly source: Source) {
    checkLimit("formulaLength", source.text.length, "The formula", {
      path: source.path,
      remedy: "Split it with define.",
    });
    this.tokens = tokenise(source);
  }

  /** The one or two sides of the text. */
  sides(): Syntax[] {
    const sides = [this.or()];
    if (this.take("=")) sides.push(this.or());
    const { text, type, at } = this.next;
    if (text === "=") this.fail(at, "There is a second =", "Put each equation in a list entry of its own.");
    if (text === ",") this.fail(at, "Unexpected comma", "Decimals take a point; several equations go in a list.");
    if (type !== "end") this.fail(at, `The ${text} closes nothing`, "Check the parentheses.");
    return sides;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private fail(at: number, reason: string, remedy?: string): never {
    throw formulaError(this.source, at, reason, remedy);
  }

  private take(...symbols: string[]): Token | undefined {
    return this.next.type === "symbol" && symbols.includes(this.next.text) ? this.tokens[this.position++] : undefined;
  }

  private nested<T>(read: () => T): T {
    checkLimit("nesting", ++this.nesting, "The formula", { path: this.source.path });
    const result = read();
    this.nesting--;
    return result;
  }

  private chain(symbols: string[], operand: () => Syntax): Syntax {
    let left = operand();
    for (let token = this.take(...symbols); token; token = this.take(...symbols)) {
      left = { type: "operator", name: token.text, args: [left, operand()], at: token.at };
    }
    return left;
  }

  private or(): Syntax {
    return this.nested(() => this.chain(["or"], () => this.chain(["and"], () => this.not())));
  }

  private not(): Syntax {
    const token = this.take("not");
    if (token) return { type: "operator", name: "not", args: [this.nested(() => this.not())], at: token.at };
    const left = this.sum();
    const comparison = this.take(...comparisons);
    if (!comparison) return left;
    const right = this.sum();
    const second = this.take(...comparisons);
    if (second) {
      const { text } = this.source;
      const middle = text.slice(comparison.at, second.at).replace(/^[<>=!≤≥≠]+/, "");
      const fixed = `${text.slice(0, second.at).trimEnd()} and ${middle.trim()} ${text.slice(second.at)}`;
      this.fail(second.at, "Comparisons cannot be chained", `Write: ${fixed}`);
    }
    return { type: "operator", name: comparison.text, args: [left, right], at: comparison.at };
  }

  private sum(): Syntax {
    return this.chain(["+", "-"], () => this.chain(["*", "/"], () => this.signed()));
  }

  private signed(): Syntax {
    const sign = this.take("-", "+");
    if (sign) {
      const operand = this.nested(() => this.signed());
      return sign.text === "+" ? operand : { type: "operator", name: "negate", args: [operand], at: sign.at };
    }
    const base = this.called();
    const power = this.take("^");
    return power ? { type: "operator", name: "^", args: [base, this.nested(() => this.signed())], at: power.at } : base;
  }

  private called(): Syntax {
    const isCallable = this.next.type === "name";
    let value = this.primary();
    for (let calls = 0; isCallable && calls < 2 && this.next.text === "("; calls++) {
      value = { type: "call", callee: value, args: this.entries(this.tokens[this.position++], ")"), at: value.at };
    }
    const { type, text, at } = this.next;
    if (type === "name" || type === "number" || ["(", "[", "not"].includes(text)) {
      const fixed = `${this.source.text.slice(0, at).trimEnd()} * ${this.source.text.slice(at)}`;
      this.fail(at, `An operator is missing before ${text}`, `For a product, write: ${fixed}`);
    }
    return value;
  }

  private entries(opening: Token, closing: string): Syntax[] {
    const entries = [this.or()];
    while (this.take(",")) entries.push(this.or());
    if (this.take(closing)) return entries;
    const remedy = `Add the missing ${closing}${this.next.text === "=" ? ", or compare with ==" : ""}.`;
    return this.fail(opening.at, `This ${opening.text} is never closed`, remedy);
  }

  private primary(): Syntax {
    const token = this.tokens[this.position++];
    const { at, text } = token;
    if (token.type === "number") return { type: "number", value: Number(text), at };
    if (token.type === "name") return { type: "name", name: text, at };
    if (text === "[") return { type: "list", args: this.entries(token, "]"), at };
    if (text !== "(")
      this.fail(at, token.type === "end" ? "The formula ends too early" : `A value is missing before ${text}`);
    const entries = this.entries(token, ")");
    if (entries.length > 1)
      this.fail(at, "Parentheses hold one value", "Write a vector as [a, b], and decimals with a point.");
    return entries[0];
  }
}

/** Parses a formula, which has one side, or an equation, which has two. */
export function parseSides(source: Source): Syntax[] {
  return new Parser(source).sides();
}
