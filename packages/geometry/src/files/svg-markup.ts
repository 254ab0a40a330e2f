// Finds the shapes that an SVG text draws, with their transforms.
import { checkLimit, invalid } from "@rbf/core";

type Attributes = Readonly<Record<string, string | undefined>>;

export interface DrawnPath {
  readonly data: string;
  readonly transform: string;
  readonly isFilled: boolean;
}

/** Their contents are not drawn where they stand. */
const unseen = ["defs", "clipPath", "mask", "symbol", "marker", "pattern", "metadata"];

const userUnits = { px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, pt: 96 / 72, pc: 16 };
const argumentCounts = { matrix: [6], translate: [1, 2], scale: [1, 2], rotate: [1, 3], skewX: [1], skewY: [1] };

function lengthIn(text: string, subject: string): number {
  const [, digits, unit = "px"] = /^([-+\d.eE]+)(px|in|cm|mm|pt|pc)?$/.exec(text.trim()) ?? [];
  const length = Number(digits) * userUnits[unit as keyof typeof userUnits];
  if (Number.isFinite(length)) return length;
  throw invalid(`${subject} is "${text.slice(0, 40)}", which is not a length.`, {
    remedy: "Write a number with a decimal point, in user units.",
  });
}

/** The outline of an element, as path data. */
function pathOf(tag: string, attributes: Attributes): string | undefined {
  const number = (key: string, fallback = 0): number => {
    const text = attributes[key];
    const length = text === undefined || text === "auto" ? fallback : lengthIn(text, `The ${key} of a <${tag}>`);
    if (length < 0 && /^(r|width|height)/.test(key)) throw invalid(`The ${key} of a <${tag}> is negative.`);
    return length;
  };
  if (tag === "path") return attributes.d;
  if (tag === "polygon" || tag === "polyline") return `M${attributes.points ?? ""}${tag === "polygon" ? "Z" : ""}`;
  if (tag === "circle" || tag === "ellipse") {
    const [x, y] = [number("cx"), number("cy")];
    const [a, b] =
      tag === "circle" ? [number("r"), number("r")] : [number("rx", number("ry")), number("ry", number("rx"))];
    return `M${x + a} ${y}A${a} ${b} 0 0 1 ${x} ${y + b}A${a} ${b} 0 1 1 ${x + a} ${y}Z`;
  }
  if (tag !== "rect") return undefined;
  const [x, y, width, height] = ["x", "y", "width", "height"].map((key) => number(key));
  const [a, b] = [Math.min(width / 2, number("rx", number("ry"))), Math.min(height / 2, number("ry", number("rx")))];
  const round = (toX: number, toY: number): string =>
    a > 0 && b > 0 ? `A${a} ${b} 0 0 1 ${toX} ${toY}` : `L${toX} ${toY}`;
  const [right, low] = [x + width, y + height];
  return `M${x + a} ${y}H${right - a}${round(right, y + b)}V${low - b}${round(right - a, low)}H${x + a}${round(x, low - b)}V${y + b}${round(x + a, y)}Z`;
}

/** A list of transforms in one plain spelling. The library would pass over one that it cannot read. */
function plainTransform(text: string): string {
  const steps: string[] = [];
  const rest = text.replace(/(matrix|translate|scale|rotate|skewX|skewY)\s*\(([^()]*)\)/g, (whole, name, list) => {
    const numbers: string[] = [];
    const stray = (list as string).replace(
      /[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?/gi,
      (number) => (numbers.push(number), ""),
    );
    if (/[^\s,]/.test(stray) || !argumentCounts[name as keyof typeof argumentCounts].includes(numbers.length))
      return whole;
    steps.push(`${name}(${numbers.join(" ")})`);
    return "";
  });
  if (/^[\s,]*$/.test(rest)) return steps.join(" ");
  throw invalid(`The transform "${rest.trim().slice(0, 60)}" cannot be read.`);
}

const declarations = (style: string): string[][] =>
  style.split(";").map((rule) => rule.split(":").map((part) => part.replace("!important", "").trim()));

/** The declarations of each plain selector, such as `.st0`, by which editors hide layers and turn fills off. */
function styleRules(text: string): Map<string, string[][]> {
  const rules = new Map<string, string[][]>();
  for (const [, sheet] of text.matchAll(/<style\b[^<>]*>(.*?)(?:<\/style|$)/gs)) {
    for (const rule of sheet.replace(/<!\[CDATA\[|\/\*.*?(\*\/|$)/gs, "").split("}")) {
      const [selectors, style = ""] = rule.split("{");
      for (const selector of selectors.split(",").map((entry) => entry.trim()))
        rules.set(selector, [...(rules.get(selector) ?? []), ...declarations(style)]);
    }
  }
  return rules;
}

function attributesOf(tag: string, body: string, rules: ReadonlyMap<string, string[][]>): Attributes {
  const pairs: string[][] = [];
  const stray = body.replace(/(?<![\w:.-])([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g, (_, key, double, single) => {
    pairs.push([key, (double ?? single).replace(/&#(9|10|13|x0*[9ad]);/gi, " ")]);
    return "";
  });
  if (stray.includes("="))
    throw invalid(`An attribute of a <${tag}> has no straight quotes: ${stray.trim().slice(0, 40)}`);
  const { class: classes = "", id, style = "" }: Attributes = Object.fromEntries(pairs);
  const selectors = [tag, ...classes.split(/\s+/).map((name) => `.${name}`), `#${id}`];
  return Object.fromEntries([...pairs, ...selectors.flatMap((name) => rules.get(name) ?? []), ...declarations(style)]);
}

export function* drawnPaths(svg: string): Generator<DrawnPath> {
  const text = svg.replace(/<!--.*?(-->|$)/gs, "");
  const rules = styleRules(text);
  const open: { tag: string; transform: string; isHidden: boolean; visibility?: string; fill?: string }[] = [];
  const tags = text
    .replace(/<!\[CDATA\[.*?(\]\]>|$)/gs, "")
    .matchAll(/<(\/?)(?:[\w.-]+:)?([\w.-]+)(?=[\s/>])(?:([^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*){0,500})>)?/g);
  for (const [, closing, tag, body] of tags) {
    if (body === undefined) throw invalid(`A <${tag}> is damaged or cut short: a quote or its > is missing.`);
    if (closing) {
      if (open.pop()?.tag !== tag) throw invalid(`It is damaged: </${tag}> does not close the element before it.`);
      continue;
    }
    const attributes = attributesOf(tag, body, rules);
    const parent = open.at(-1);
    const state = {
      tag,
      transform: `${parent?.transform ?? ""} ${attributes.transform?.replace(/^none$/, "") ?? ""}`,
      isHidden: parent?.isHidden || unseen.includes(tag) || attributes.display === "none",
      visibility: attributes.visibility ?? parent?.visibility,
      fill: attributes.fill ?? parent?.fill,
    };
    const isInner = tag === "svg" && open.some((outer) => outer.tag === "svg");
    if (!body.trimEnd().endsWith("/")) checkLimit("nesting", open.push(state), "It");
    if (state.isHidden || state.visibility === "hidden") continue;
    if (tag === "use")
      throw invalid("It draws a shape with <use>, which is not read.", {
        remedy: "Unlink the clones, and save it again.",
      });
    if (isInner && (attributes.viewBox || Number(attributes.x ?? 0) !== 0 || Number(attributes.y ?? 0) !== 0))
      throw invalid("It places an <svg> within another, which is not read.", { remedy: "Make that one a group." });
    const data = pathOf(tag, attributes);
    if (data) yield { data, transform: plainTransform(state.transform), isFilled: state.fill !== "none" };
  }
  if (open.length > 0) throw invalid(`It is cut short: <${open[open.length - 1].tag}> is never closed.`);
}
