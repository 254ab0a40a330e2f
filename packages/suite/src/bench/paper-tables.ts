// The benchmark as tables for a paper.
import { formatNumber } from "../results/format.js";
import type { Benchmarked } from "./report.js";

const header = ["method", "nodes", "error", "largest error", "order", "condition", "seconds"];

interface Style {
  text(given: string): string;
  power(mantissa: string, exponent: number): string;
}

function rowsOf({ runs }: Benchmarked, { text, power }: Style): string[][] {
  const scientific = (value: number | undefined): string => {
    const [mantissa, exponent] = value?.toExponential(2).split("e") ?? [];
    return exponent ? power(mantissa, Number(exponent)) : "-";
  };
  return runs.map(({ method, nodes, error, errorMax, order, condition, seconds }) => [
    text(method),
    String(nodes),
    scientific(error),
    scientific(errorMax),
    Number.isFinite(order) ? (order as number).toFixed(2) : "-",
    scientific(condition),
    formatNumber(seconds, 2),
  ]);
}

function captionOf({ problem, title, reference }: Benchmarked): string {
  const truth = reference ? `${reference.method} with ${reference.nodes} nodes` : "the exact solution";
  return `${title ?? problem}: errors against ${truth}, relative to its spread.`.replace(/\s+/g, " ");
}

const withRuns = (results: readonly Benchmarked[]): Benchmarked[] => results.filter(({ runs }) => runs.length > 0);

const markdown: Style = {
  text: (given) => given.replace(/[\\`*_[\]<>|#&~$]/g, "\\$&"),
  power: (mantissa, exponent) => `${mantissa}e${exponent}`,
};

export function benchMarkdown(results: readonly Benchmarked[]): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |\n`;
  const rule = header.map((_, i) => (i === 0 ? "---" : "---:"));
  return withRuns(results)
    .map(
      (result) =>
        `Table: ${markdown.text(captionOf(result))}\n\n${[header, rule, ...rowsOf(result, markdown)].map(line).join("")}`,
    )
    .join("\n");
}

const latexNames: Readonly<Record<string, string>> = {
  "\\": "textbackslash",
  "~": "textasciitilde",
  "^": "textasciicircum",
  "<": "textless",
  ">": "textgreater",
  "|": "textbar",
};
const latex: Style = {
  text: (given) =>
    given.replace(/[\\~^<>|&%$#_{}]/g, (mark) => (mark in latexNames ? `\\${latexNames[mark]}{}` : `\\${mark}`)),
  power: (mantissa, exponent) => `$${mantissa} \\times 10^{${exponent}}$`,
};

/** One `table` for each problem. It needs no package. */
export function benchLatex(results: readonly Benchmarked[]): string {
  const line = (cells: readonly string[]): string => `${cells.join(" & ")} \\\\`;
  return withRuns(results)
    .map((result) =>
      [
        "\\begin{table}",
        "\\centering",
        `\\caption{${latex.text(captionOf(result))}}`,
        "\\begin{tabular}{lrrrrrr}",
        ...["\\hline", line(header), "\\hline", ...rowsOf(result, latex).map(line), "\\hline"],
        "\\end{tabular}",
        "\\end{table}\n",
      ].join("\n"),
    )
    .join("\n");
}
