// Formulas as MathML, from the same tree that the solver reads.
import { isRbfError } from "@rbf/core";
import { parseSides, type Syntax } from "@rbf/core/internal";

/** An element of MathML, with its text or its children. */
export interface Markup {
  readonly tag: string;
  readonly content: string | readonly Markup[];
  readonly attributes?: Readonly<Record<string, string>>;
}

/** How tightly a term holds together. A derivative acts on what follows it, so it cannot stand before a factor. */
const binds = { logic: 1, comparison: 2, sum: 3, operator: 4, product: 5, fraction: 6, power: 7, atom: 8 } as const;

interface Term {
  readonly markup: Markup;
  readonly binding: number;
  /** What it starts with, where that decides how it is joined to what stands before it. */
  readonly lead?: "sign" | "digit" | "bracket" | "fraction";
}

/** Beyond this a formula is of no use to the eye, and costly to lay out. */
const longest = 400;

const greekNames =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon phi chi psi omega";
const greek = new Map(greekNames.split(" ").map((name, i) => [name, "αβγδεζηθικλμνξοπρστυφχψω"[i]]));
const signs = new Map(Object.entries({ "-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠", and: "∧", or: "∨" }));
const bessels = new Map(Object.entries({ besselj: "J", bessely: "Y", besseli: "I", besselk: "K" }));

const node = (tag: string, ...content: Markup[]): Markup => ({ tag, content });
const row = (...content: Markup[]): Markup => node("mrow", ...content);
const sign = (content: string): Markup => ({ tag: "mo", content });
const tight = (content: string): Markup => ({ tag: "mo", content, attributes: { lspace: "0", rspace: "0" } });
const upright = (content: string): Markup => ({ tag: "mi", content, attributes: { mathvariant: "normal" } });
const digits = (value: number | string): Markup => ({ tag: "mn", content: String(value).replace("-", "−") });
const letter = (name: string): Markup => ({ tag: "mi", content: greek.get(name) ?? name });
const gap: Markup = { tag: "mspace", content: [], attributes: { width: "0.17em" } };
const raised = (base: Markup, power: number): Markup => (power > 1 ? node("msup", base, digits(power)) : base);

const isTall = ({ tag, content }: Markup): boolean =>
  ["mfrac", "mtable"].includes(tag) || (typeof content !== "string" && content.some(isTall));

function fenced(inner: Markup, open = "(", close = ")"): Markup {
  const attributes = { stretchy: String(isTall(inner)), lspace: "0", rspace: "0" };
  return row({ ...sign(open), attributes }, inner, { ...sign(close), attributes });
}

const bracketed = ({ markup }: Term): Term => ({ markup: fenced(markup), binding: binds.atom, lead: "bracket" });
const atLeast = (binding: number, term: Term): Term => (term.binding < binding ? bracketed(term) : term);
const unsigned = (term: Term): Term => (term.lead === "sign" ? bracketed(term) : term);
const atom = (markup: Markup): Term => ({ markup, binding: binds.atom });
const listed = (terms: readonly Term[]): Markup =>
  row(...terms.flatMap(({ markup }, i) => (i > 0 ? [sign(","), markup] : [markup])));

function numberTerm(value: number): Term {
  if (value === 0 || (value >= 1e-4 && value < 1e6) || !Number.isFinite(value))
    return { ...atom(digits(value)), lead: "digit" };
  const [mantissa, exponent] = value.toExponential().replace("+", "").split("e");
  const power = node("msup", digits(10), digits(exponent));
  return {
    markup: mantissa === "1" ? power : row(digits(mantissa), sign("×"), power),
    binding: binds.product,
    lead: "digit",
  };
}

const isWord = (syntax: Syntax): boolean =>
  syntax.type === "name" && !/^(.|n[xyz])$/u.test(syntax.name) && !greek.has(syntax.name);
const edgeOf = (syntax: Syntax, end: 0 | -1): Syntax =>
  syntax.type === "operator" && ["*", "negate", "^"].includes(syntax.name)
    ? edgeOf(syntax.args.at(syntax.name === "^" ? 0 : end) ?? syntax.args[0], end)
    : syntax;

function operatorTerm(name: string, args: readonly Syntax[], [a, b]: readonly Term[]): Term {
  switch (name) {
    case "negate":
      return {
        markup: row(tight("−"), unsigned(atLeast(binds.operator, a)).markup),
        binding: Math.min(binds.product, atLeast(binds.operator, a).binding),
        lead: "sign",
      };
    case "not":
      return { markup: row(sign("¬"), atLeast(binds.power, a).markup), binding: binds.comparison };
    case "/":
      return { markup: node("mfrac", a.markup, b.markup), binding: binds.fraction, lead: "fraction" };
    case "^": {
      const base = atLeast(binds.atom, a);
      return { markup: node("msup", base.markup, b.markup), binding: binds.power, lead: base.lead };
    }
    case "*": {
      const [left, right] = [atLeast(binds.product, a), unsigned(atLeast(binds.operator, b))];
      const [before, after] = [edgeOf(args[0], -1), edgeOf(args[1], 0)];
      // Without a dot, u (t − 1) would be a delay, 2 ½ a mixed number, and two words one.
      const needsDot =
        right.lead === "digit" ||
        (before.type === "name" && right.lead === "bracket") ||
        (before.type === "number" && right.lead === "fraction") ||
        isWord(before) ||
        isWord(after);
      const binding = Math.min(binds.product, right.binding);
      return { markup: row(left.markup, needsDot ? sign("⋅") : gap, right.markup), binding, lead: left.lead };
    }
    default: {
      const binding = "+-".includes(name) ? binds.sum : ["and", "or"].includes(name) ? binds.logic : binds.comparison;
      const left = atLeast(binding === binds.sum ? binding : binding + 1, a);
      const right = binding === binds.sum ? unsigned(atLeast(binding + 1, b)) : atLeast(binding + 1, b);
      return { markup: row(left.markup, sign(signs.get(name) ?? name), right.markup), binding, lead: left.lead };
    }
  }
}

const acting = (operator: Markup, operand: Term): Term => ({
  markup: row(operator, atLeast(binds.atom, operand).markup),
  binding: binds.operator,
});

function derivativeTerm(axes: string, operand: Term, syntax: Syntax, d: Markup): Term {
  const above = raised(d, axes.length);
  const below = row(...(axes.match(/(.)\1*/g) ?? []).flatMap((run) => [d, raised(letter(run[0]), run.length)]));
  const spaced = isWord(syntax) ? [gap, operand.markup] : [operand.markup];
  if (syntax.type === "name") return { markup: node("mfrac", row(above, ...spaced), below), binding: binds.fraction };
  return acting(node("mfrac", above, below), operand);
}

function callTerm(name: string, args: readonly Syntax[], terms: readonly Term[], d: Markup): Term | undefined {
  const [a, b, c, e] = terms;
  const nabla = upright("∇");
  if (terms.length === 1) {
    if (/^d([xyzt]+|n)$/.test(name)) return derivativeTerm(name.slice(1), a, args[0], d);
    if (name === "grad") return acting(nabla, a);
    if (name === "div") return acting(row(nabla, sign("⋅")), a);
    if (name === "lap") return acting(raised(nabla, 2), a);
    if (name === "sqrt") return { markup: node("msqrt", a.markup), binding: binds.power };
    if (name === "abs") return atom(fenced(a.markup, "|", "|"));
    if (name === "gamma") return atom(row(upright("Γ"), fenced(a.markup)));
  }
  if (terms.length === 2) {
    const bessel = bessels.get(name);
    if (bessel) return atom(row(node("msub", letter(bessel), a.markup), fenced(b.markup)));
    if (name === "caputo") return acting(node("msubsup", upright("D"), letter("t"), b.markup), a);
    if (name === "dot") {
      const [left, right] = [atLeast(binds.power, a), unsigned(atLeast(binds.operator, b))];
      return { markup: row(left.markup, sign("⋅"), right.markup), binding: binds.operator, lead: left.lead };
    }
  }
  if (name === "if" && terms.length === 3) {
    const cell = (...content: Markup[]): Markup => node("mtd", ...content);
    const words = (content: string): Markup => ({ tag: "mtext", content });
    const cases = node(
      "mtable",
      node("mtr", cell(b.markup), cell(words("if\u00a0"), a.markup)),
      node("mtr", cell(c.markup), cell(words("otherwise"))),
    );
    return { markup: row(sign("{"), cases), binding: binds.operator };
  }
  if (name === "integral" && terms.length === 4) {
    const integral = node("msubsup", sign("∫"), c.markup, e.markup);
    return {
      markup: row(integral, atLeast(binds.operator, a).markup, gap, upright("d"), b.markup),
      binding: binds.operator,
    };
  }
  return undefined;
}

function termOf(syntax: Syntax, d: Markup): Term {
  if (syntax.type === "number") return numberTerm(syntax.value);
  if (syntax.type === "name")
    return atom(/^n[xyz]$/.test(syntax.name) ? node("msub", letter("n"), letter(syntax.name[1])) : letter(syntax.name));
  const terms = syntax.args.map((arg) => termOf(arg, d));
  if (syntax.type === "list") return atom(fenced(listed(terms), "[", "]"));
  if (syntax.type === "operator") return operatorTerm(syntax.name, syntax.args, terms);
  const { callee } = syntax;
  return (
    (callee.type === "name" && callTerm(callee.name, syntax.args, terms, d)) ||
    atom(row(atLeast(binds.power, termOf(callee, d)).markup, fenced(listed(terms))))
  );
}

/** An equation or a formula. Without space, derivatives are ordinary ones. What cannot be parsed stays plain text. */
export function typeset(text: string, hasSpace: boolean): Markup {
  const plain = { tag: "mtext", content: text.length > longest ? `${text.slice(0, longest)}…` : text };
  if (text.length > longest) return plain;
  try {
    const sides = parseSides({ text, path: [] }).map((side) => termOf(side, hasSpace ? letter("∂") : upright("d")));
    if (sides.length === 1) return sides[0].markup;
    return row(atLeast(binds.sum, sides[0]).markup, sign("="), atLeast(binds.sum, sides[1]).markup);
  } catch (error) {
    if (isRbfError(error)) return plain;
    throw error;
  }
}
