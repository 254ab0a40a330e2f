import {
  defineMethod,
  differentiate,
  fieldDistance,
  isZero,
  ladder,
  noDerivative,
  RbfError,
  underPath,
  variable,
} from "@rbf/core";
import type { Approximation, Expression, Field, Posed, Refusal, Request, Spacing, Warning } from "@rbf/core";
import { cellsFrom, PointTree, triangulate, type Cells } from "@rbf/geometry";
import { edgeBetween } from "../integrals/edges.js";
import { balanceRefusal, checkBalance, inDivergenceForm, isFloating, meanOf } from "../problems/balance.js";
import { nodalField, spaceOn } from "../problems/field.js";
import { checkMemory } from "../problems/memory.js";
import {
  conditionSampler,
  probesOf,
  readScalar,
  sampler,
  withPositiveDiffusion,
  type ScalarProblem,
} from "../problems/scalar.js";
import { singularCorners, spacingOf } from "../problems/spacing.js";
import { straddling } from "../problems/straddle.js";
import { assembleBoundaryDomain } from "./assemble.js";
import type { DiffusionProblem } from "./equations.js";
import { bdieSchemas, type BdieOptions, type Formulation } from "./options.js";
import { iterationMatrix, mostSpectrumNodes, solveSystem, spectrumOf, type Spectrum } from "./solvers.js";

export interface BdieDetails {
  readonly cells: Cells;
  /** At the nodes of `cells`. */
  readonly values: Float64Array;
  readonly iterations?: number;
  readonly spectrum?: Spectrum;
}

function plainProblem(given: ScalarProblem): DiffusionProblem {
  const { diffusion, convection = [], reaction, source, conditions, posed } = inDivergenceForm(given);
  const slopes = ["x", "y"].map((axis) => differentiate(diffusion, variable(axis)));
  const groups: (readonly Expression[])[] = [slopes, convection, [reaction], [source]].map((group) =>
    group.every(isZero) ? [] : group,
  );
  const sample = sampler([diffusion, ...groups.flat()], posed.equations[0].path);
  return {
    coefficients(points) {
      const [a, ...rest] = sample({ points });
      const [gradient, v, c, f] = groups.map(({ length }) => (length > 0 ? rest.splice(0, length) : undefined));
      return { a, gradient, v, c: c?.[0], f: f?.[0] };
    },
    isValue: (piece) => conditions[piece].isValue,
    conditions: (sites, pieces) => conditionSampler(conditions, sites, pieces, false)(),
  };
}

function formulationOf(problem: ScalarProblem, { formulation, localisation }: BdieOptions): Formulation {
  if (formulation) return formulation;
  if (isFloating(problem)) return "perturbed";
  if (!problem.conditions.some(({ isValue }) => isValue)) return "neumann";
  return localisation === "patch" ? "united" : "segregated";
}

function accepts(posed: Posed, options: BdieOptions): true | Refusal {
  const problem = readScalar(posed);
  if ("reason" in problem) return problem;
  const formulation = formulationOf(problem, options);
  const values = problem.conditions.filter(({ isValue }) => isValue).length;
  const remedy = "Leave the formulation out.";
  if (isFloating(problem) !== (formulation === "perturbed")) {
    return isFloating(problem)
      ? { reason: `with fluxes alone the ${formulation} equation is singular`, remedy }
      : { reason: "the perturbed equation is for problems that fix the unknown only up to a constant", remedy };
  }
  if (formulation === "neumann" && values > 0)
    return { reason: "the neumann equation needs a flux on every part", remedy };
  if (formulation.startsWith("united") && values < problem.conditions.length) {
    return { reason: `the ${formulation} equation needs the value on every part`, remedy };
  }
  if (formulation === "segregated" && options.localisation === "patch") {
    return { reason: "the segregated equation has no form on patches", remedy };
  }
  if (options.radius !== undefined && options.localisation !== "smooth") {
    return { reason: "a radius belongs to the smooth localisation", remedy: "Add localisation: smooth." };
  }
  return balanceRefusal(problem) ?? true;
}

function schemeWarnings(formulation: Formulation, { localisation }: BdieOptions): Warning[] {
  const [code, message, remedy] =
    localisation === "patch"
      ? [
          "inconsistent",
          "On patches the equation does not converge: the flux on their rims is too crude.",
          "Use localisation: smooth.",
        ]
      : formulation === "united-plain"
        ? [
            "inconsistent",
            "The united-plain equation is nearly singular, and does not converge.",
            "Leave the formulation out.",
          ]
        : formulation === "united-all"
          ? [
              "first-order",
              "The united-all equation is of first order, and only approximates the boundary values.",
              "Leave the formulation out.",
            ]
          : [];
  return code && message ? [{ code, message, remedy }] : [];
}

/** Where a normal is given and the flux was an unknown, slopes are corrected to that flux, which is conservative. */
function withFluxes(field: Field, { nodes }: Cells, slopes: Float64Array, name: string): Field {
  if (slopes.every(Number.isNaN)) return field;
  const edges = Array.from(nodes.next, (j, i) => edgeBetween(nodes.points, i, j));
  const points = Float64Array.from(edges.flatMap(({ x, y, dx, dy }) => [x + dx / 2, y + dy / 2]));
  const normals = Float64Array.from(edges.flatMap(({ dx, dy, length }) => [dy / length, -dx / length]));
  const [byX, byY] = field.values(
    [
      { name, derivative: [1, 0, 0, 0] },
      { name, derivative: [0, 1, 0, 0] },
    ],
    { points, normals },
  );
  const missed = slopes.map((slope, i) => slope - byX[i] * normals[2 * i] - byY[i] * normals[2 * i + 1] || 0);
  const tree = new PointTree(points, 2);
  const near = new Int32Array(Math.min(4, edges.length));
  const edgeAt = (sites: Float64Array, at: number): number => {
    tree.nearest(sites, near, undefined, at);
    const distance = ({ x, y, dx, dy, length }: (typeof edges)[number]): number =>
      Math.hypot(sites[at] - x, sites[at + 1] - y) + Math.hypot(sites[at] - x - dx, sites[at + 1] - y - dy) - length;
    return near.reduce((best, i) => (distance(edges[i]) < distance(edges[best]) ? i : best));
  };
  return {
    ...field,
    values: (quantities, sites) =>
      field.values(quantities, sites).map((column, k) => {
        const [x, y] = quantities[k].derivative;
        if (!sites.normals || x + y !== 1) return column;
        return column.map((value, i) => {
          const edge = edgeAt(sites.points, 2 * i);
          return Number.isNaN(sites.normals?.[2 * i]) ? value : value + missed[edge] * normals[2 * edge + y];
        });
      }),
  };
}

function* approximations(posed: Posed, request: Request, options: BdieOptions): Generator<Approximation<BdieDetails>> {
  const problem = withPositiveDiffusion(readScalar(posed) as ScalarProblem);
  const { domain, name } = problem;
  const { mesh, spectrum: wantsSpectrum, solver = "lu", ...stated } = options;
  const formulation = formulationOf(problem, options);
  const length = Math.sqrt(domain.measure);
  const scheme = {
    // The united equations are best with a length of the domain's own, and only the segregated one needs a larger.
    unit: formulation.startsWith("united") ? length : 2 * domain.size,
    ...(options.localisation === "smooth" && { radius: 0.4 * length }),
    ...stated,
    formulation,
  };
  const warnings = [
    ...schemeWarnings(formulation, options),
    ...(isFloating(problem) ? [checkBalance(problem, request.tol)] : []),
  ];
  const plain = plainProblem(problem);
  const { a, gradient } = plain.coefficients(probesOf(domain).points);
  const steepness = a.reduce(
    (most, value, i) => Math.max(most, gradient ? (length * Math.hypot(gradient[0][i], gradient[1][i])) / value : 0),
    0,
  );
  const singular = singularCorners(problem);

  const solveOn = (
    cells: Cells,
    spacing: Spacing | undefined,
    isShown = true,
  ): Approximation<BdieDetails> & { result: { field: Field } } => {
    const nodes = cells.nodes.count;
    const system = assembleBoundaryDomain(cells, plain, scheme, (fraction) =>
      request.tick({ stage: "integrals", nodes, fraction }),
    );
    const tick = (): void => request.tick({ stage: "solving", nodes });
    tick();
    const { solution, iterations, condition } = solveSystem(system, solver, steepness, tick);
    const space = spaceOn(domain, cells.nodes);
    let values = system.values(solution);
    const field = nodalField(space, spacing, () => values);
    const mean = isFloating(problem)
      ? meanOf(problem, (sites) => field.values([{ name, derivative: noDerivative }], sites)[0])
      : 0;
    values = values.map((value) => value - mean);
    const spectrum = wantsSpectrum && isShown ? spectrumOf(iterationMatrix(system, solver)) : undefined;
    const crude: Warning = {
      code: "quadrature",
      message: `The integrals miss a constant by ${system.defect.toExponential(1)}.`,
      remedy: "Raise cellOrder and edgeOrder, or use cells of a better shape.",
    };
    return {
      nodes,
      result: { kind: "field", field: withFluxes(field, cells, system.slopes(solution), name) },
      options: { ...scheme, solver },
      warnings: system.defect > 1e-2 ? [...warnings, crude] : warnings,
      condition,
      details: { cells, values, iterations, spectrum },
    };
  };
  const rung = (count: number, isShown = true): ReturnType<typeof solveOn> => {
    const spacing = spacingOf(domain, count, { slope: 0.4, singular });
    const cells = triangulate(domain, spacing, { seed: request.seed, tick: () => request.tick({ stage: "cells" }) });
    const solved = solveOn({ ...cells, nodes: straddling(problem, cells.nodes) }, spacing, isShown);
    return { ...solved, result: { kind: "field", field: { ...solved.result.field, nodes: cells.nodes.points } } };
  };

  const asked = mesh?.points.length ?? request.nodes ?? 0;
  checkMemory(asked, 3);
  if (wantsSpectrum && asked > mostSpectrumNodes) {
    throw new RbfError("too-large", `A whole spectrum is found for at most ${mostSpectrumNodes} nodes, not ${asked}.`);
  }
  if (mesh) {
    const own = solveOn(
      underPath(["method", "mesh"], () => cellsFrom(domain, mesh)),
      undefined,
    );
    const comparison = rung(Math.min(6400, Math.max(400, 4 * own.nodes)), false).result.field;
    yield { ...own, comparison, errorEstimate: 1.5 * fieldDistance(posed, own.result.field, comparison).rms };
    return;
  }
  const rungs = ladder(request, { first: 200, growth: 2, most: wantsSpectrum ? 800 : 6400 }, (count) => rung(count));
  // Equations that do not converge may still agree with themselves, so they are measured against one that does.
  const isSound = !warnings.some(({ code }) => code === "inconsistent");
  for (const approximation of rungs) {
    if (isSound) yield approximation;
    else {
      const [, sound] = approximations(posed, { ...request, nodes: approximation.nodes }, {});
      const comparison = sound.result.kind === "field" ? sound.result.field : approximation.result.field;
      yield {
        ...approximation,
        comparison,
        errorEstimate: 2 * fieldDistance(posed, approximation.result.field, comparison).rms,
      };
    }
  }
}

/** Boundary-domain integral equations, after Mohamed, "Numerical Solution and Spectrum of Boundary-Domain Integral Equations". */
export const bdie = defineMethod<BdieOptions, BdieDetails>({
  name: "bdie",
  summary: "Boundary-domain integral equations on cells, for 2D diffusion with a smooth variable coefficient",
  options: bdieSchemas,
  accepts,
  approximations,
});
