import {
  acceptOnly,
  defineMethod,
  findNodes,
  formatExpression,
  isUnknown,
  type Approximation,
  type Field,
  type Posed,
  type Refusal,
  type Request,
} from "@rbf/core";
import { checkDenseSize } from "@rbf/linalg";
import { presentOrders } from "./equations.js";
import { March, type MarchSettings } from "./march.js";
import { pieceAt, type Piece } from "./piece.js";

export interface DelayOptions {
  /** "paper" has one piece between breakpoints, and refines it towards a residual of 1e-13, whatever the tolerance. */
  readonly variant?: "marching" | "paper";
  /** The nodes that each piece starts with: 10, or 6 in the paper's variant. */
  readonly firstNodes?: number;
  /** The most nodes in a piece: 40, or 350 in the paper's variant. */
  readonly mostNodes?: number;
  /** The width of a multiquadric over the spacing of its nodes, the paper's λμ: 10 √(40 / firstNodes) by default. */
  readonly flatness?: number;
  /** Of the polynomial in each piece: 7, or −1 (none) in the paper's variant. */
  readonly degree?: number;
  /** With false, pieces do not end at the breakpoints that delays pass on. It suits a history that the equation continues smoothly. */
  readonly breakpoints?: boolean;
}

export interface DelayDetails {
  /** The start, and the end of each piece. The breakpoints are among them. */
  readonly joints: readonly number[];
  /** The refinement of the last piece: its coefficients, its largest residual and its first unknown. */
  readonly iterates: readonly { readonly size: number; readonly residual: number; at(t: number): number }[];
}

function accepts(problem: Posed): true | Refusal {
  if (problem.domain) return { reason: "it solves equations in time alone, and this one has a domain" };
  const verdict = acceptOnly(problem, ["time-alone", "delay", "system", "nonlinear", "variable-coefficients"]);
  if (verdict !== true) return verdict;
  const orders = presentOrders(problem);
  const leading = findNodes(
    problem.equations.map(({ residual }) => residual),
    isUnknown,
  ).find((e) => e.derivative[3] > orders[problem.unknowns.indexOf(e.name)]);
  if (!leading) return true;
  return {
    reason: `${formatExpression(leading)} is of higher order than any term at the present time, which makes the equation advanced`,
    remedy: "Shift the time, so that the highest rate is read at t.",
  };
}

function fieldOf({ unknowns }: Posed, pieces: readonly Piece[]): Field {
  return {
    times: Float64Array.from([
      pieces[0].from,
      ...pieces.flatMap(({ from, to, nodes }) => nodes.slice(1).map((s) => (1 - s) * from + s * to)),
    ]),
    values: (quantities, { points }) =>
      quantities.map(({ name, derivative }) => {
        const unknown = unknowns.indexOf(name);
        return points.map((t) => pieceAt(pieces, t).value(unknown, derivative[3], t));
      }),
  };
}

function* approximations(
  problem: Posed,
  request: Request,
  options: DelayOptions,
): Generator<Approximation<DelayDetails>> {
  const { variant = "marching", breakpoints = true, degree = variant === "paper" ? -1 : 7 } = options;
  const absolute = variant === "paper";
  const {
    firstNodes = absolute ? 6 : 10,
    mostNodes = absolute ? 350 : 40,
    flatness = 10 * Math.sqrt(40 / firstNodes),
  } = options;
  const span = problem.time ? problem.time[1] - problem.time[0] : 1;
  const run = (settings: Partial<MarchSettings> & { tolerance: number }): Approximation<DelayDetails> => {
    const march = new March(problem, request, {
      firstNodes,
      mostNodes,
      flatness,
      degree,
      absolute,
      breakpoints,
      ...settings,
    });
    const pieces = march.run();
    const iterates = march.iterates.map(({ piece, residual }) => ({
      size: piece.coefficients.length,
      residual,
      at: (t: number) => piece.value(0, 0, t),
    }));
    return {
      nodes: pieces.reduce((sum, { nodes }) => sum + nodes.length, 0),
      result: { kind: "field", field: fieldOf(problem, pieces) },
      options: { variant, firstNodes: settings.firstNodes, mostNodes, flatness, degree, breakpoints },
      details: { joints: [pieces[0].from, ...pieces.map(({ to }) => to)], iterates },
    };
  };

  // Runs that follow each other differ in their first grid, so that they never agree by being the same.
  if (request.nodes !== undefined) {
    if (absolute) checkDenseSize(request.nodes, { matrices: 2, instead: "the variant marching" });
    const count = absolute ? 1 : Math.max(1, Math.round(request.nodes / firstNodes));
    const each = Math.max(3, Math.round(request.nodes / count));
    for (const nodes of [Math.ceil(0.8 * each) - 1, each])
      yield run({ tolerance: 1e-10, fixedLength: span / count, firstNodes: nodes, mostNodes: 0 });
  } else if (absolute) {
    for (const nodes of [firstNodes + 1, firstNodes])
      yield run({ tolerance: 1e-13, fixedLength: span, firstNodes: nodes });
  } else {
    let tolerance = Math.max(1e-10, Math.min(1e-4, request.tol));
    for (let rung = 0; tolerance > 5e-14; rung++, tolerance /= 10) {
      const approximation = run({ tolerance, firstNodes: firstNodes - 1 + (rung % 2) });
      // Where the first grid is stated, a run on another only serves for comparison.
      yield rung % 2 === 0 && options.firstNodes ? { ...approximation, errorEstimate: Infinity } : approximation;
    }
  }
}

/** Adaptive multiquadric collocation for delay equations, after Bernal and Gutierrez. */
export const delay = defineMethod<DelayOptions, DelayDetails>({
  name: "delay",
  summary: "Adaptive multiquadric collocation, piece by piece, for delay equations in time alone",
  options: {
    variant: {
      type: "text",
      choices: ["marching", "paper"],
      about: "How pieces are chosen; paper has one between breakpoints. By default marching.",
    },
    firstNodes: {
      type: "integer",
      min: 4,
      max: 200,
      about: "The nodes that each piece starts with. By default 9 or 10, or 6 in the paper's variant.",
    },
    mostNodes: {
      type: "integer",
      min: 4,
      max: 1000,
      about: "The most nodes in a piece. By default 40, or 350 in the paper's variant.",
    },
    flatness: {
      type: "number",
      above: 0,
      about: "The width of a multiquadric over its nodes' spacing. By default 10 sqrt(40 / firstNodes).",
    },
    degree: {
      type: "integer",
      min: -1,
      max: 12,
      about: "The degree of each piece's polynomial; -1 is none. By default 7, or -1 in the paper's variant.",
    },
    breakpoints: { type: "boolean", about: "Ends pieces at the breakpoints that delays pass on. By default true." },
  },
  accepts,
  approximations,
});
