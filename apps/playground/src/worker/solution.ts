// A solution as something to draw, probe and write.
import type { Domain, FieldView, Solution } from "@rbf/core";
import { resultFormats, type ProblemFile } from "@rbf/suite";
import { chartsInTime, drawableNames, formatNumber } from "@rbf/suite/internal";
import type { Contents, Panel, View } from "../protocol.js";
import { valueAtShare } from "../view.js";
import { newSerial, type Exhibit } from "./exhibit.js";
import { fieldPanels, nodesOf, usualCut, type Quantity } from "./fields.js";

const deviationOf = "deviation of ";

function quantitiesOf({ problem, deviation }: Solution): { quantities: string[]; usual: string } {
  const names = drawableNames(problem);
  const telling = { elasticity: "mises", flow: "stream", plate: undefined, none: undefined }[
    problem.physics?.name ?? "none"
  ];
  const spreads = deviation ? problem.unknowns.map((name) => deviationOf + name) : [];
  return { quantities: [...new Set([...names, telling ?? names[0], ...spreads])], usual: telling ?? names[0] };
}

/** The middle, or else the first point of a sweep that is inside, on the middle slice across `axis`. */
function pointIn(domain: Domain | undefined, spans: Contents["coordinates"], axis: number): number[] {
  const strides = [0.236, 0.095, 0.171, 0];
  const points = Array.from({ length: 40 }, (_, i) =>
    spans.map((span, k) => valueAtShare(span, k === axis ? 0.5 : (0.5 + i * strides[k]) % 1, 2)),
  );
  return points.find((point) => domain?.contains(point.slice(0, domain.dimension))) ?? points[0];
}

function contentsOf(solution: Solution): Contents {
  const { domain, time, coordinates, eigen } = solution.problem;
  const { quantities, usual } = quantitiesOf(solution);
  const [from, to] = [domain?.bounds.from, domain?.bounds.to].map((corner = [], end) => [...corner, time?.[end] ?? 0]);
  const spans = coordinates.map((name, k) => ({ name, from: from[k], to: to[k] }));
  const cut = usualCut(domain);
  return {
    serial: newSerial(),
    coordinates: spans,
    point: pointIn(domain, spans, domain?.dimension === 3 ? cut.axis : -1),
    quantities,
    timeAxis: domain && time ? domain.dimension : undefined,
    modes: Array.from(solution.eigenvalues ?? [], (value, i) => `${i + 1}: ${eigen?.name} = ${formatNumber(value)}`),
    showsAll: !domain,
    isSolid: domain?.dimension === 3,
    hasNodes: nodesOf(solution).length > 0,
    formats: resultFormats.filter((format) => (format === ".vtu" ? domain : format !== ".pvd" || (domain && time))),
    usual: { quantity: usual, mode: 0, time: 1, ...cut },
  };
}

export function solutionExhibit(solution: Solution, place: ProblemFile["place"]): Exhibit {
  const { problem, modes, deviation } = solution;
  const contents = contentsOf(solution);
  const quantityOf = (label: string, { mode }: View): Quantity => {
    const isSpread = label.startsWith(deviationOf);
    const source: FieldView = (isSpread ? deviation : modes?.[mode]) ?? solution;
    return {
      source,
      formula: isSpread ? label.slice(deviationOf.length) : label,
      label: deviation && !isSpread ? `mean of ${label}` : label,
      spread: problem.unknowns.includes(label) ? deviation : undefined,
    };
  };
  const curves = (): Panel[] =>
    chartsInTime({ ...solution, problem: { ...problem, title: undefined } }, problem.time ?? []).map((chart) => ({
      kind: "chart",
      ...chart,
      pointsAt: chart.options.x?.label === "t" ? [0] : undefined,
    }));
  const fields = problem.domain && fieldPanels(solution, problem.domain, contents);
  return {
    contents,
    *panels(view, count) {
      return fields ? yield* fields(quantityOf(view.quantity, view), view, count) : curves();
    },
    valuesAt: (view, point) =>
      contents.quantities.map((name) => {
        const { source, formula, label } = quantityOf(name, view);
        return [label, source.at(point, formula)];
      }),
    file: async (name) => (await import("./writing.js")).solutionFile(solution, name, place),
  };
}
