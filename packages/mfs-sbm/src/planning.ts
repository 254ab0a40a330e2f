// From a method's name and options to the forms and particular solutions that the drivers run on.
import { RbfError, spacingFor, type Posed, type Request, type Spacing, type Warning } from "@rbf/core";
import { asShape, scatterNodes, type Shape } from "@rbf/geometry";
import { checkDenseSize } from "@rbf/linalg";
import { frameOf } from "./bases/basis.js";
import type { FormRung, Plan, SpaceRung } from "./drivers/plan.js";
import type { Particulars } from "./drivers/source-ladder.js";
import { approximateForm } from "./forms/approximate.js";
import { exteriorForm, exteriorSpacing, mostColumns, type Exterior } from "./forms/exterior.js";
import { mostNodes, singularForm } from "./forms/singular.js";
import { boundaryMeasure, boundarySpacing } from "./forms/sources.js";
import type { AnyOptions, FormName } from "./options.js";
import { dualReciprocity } from "./particular/dual-reciprocity.js";
import { bodyForces, deltaShapes, polynomials, polynomialsThenSplines, splines } from "./particular/ladders.js";
import { conditionsFrom } from "./problems/conditions.js";
import type { Reading } from "./problems/equation.js";
import { interiorSpacing, resolutions } from "./resolutions.js";

/** Approximate fundamental solutions lie far out, and more than this many of them add nothing. */
const mostApproximate = 110;

/** The nodes inside the domain that a transient problem may have. */
const mostInterior = 6000;

const exactSources: Warning = {
  code: "exact-sources",
  message: "Approximate fundamental solutions do not suffice for this problem, so exact ones (form: mfs) are used.",
};

/** Nodes crowd into corners by a power of their count, and keep several spacings across a thin part. */
function singularSpacing(shape: Shape, count: number): Spacing {
  const root = Math.sqrt(count);
  return boundarySpacing(shape, count, (0.6 * Math.log(count)) / root, shape.dimension === 2 ? 10 / count : 5 / root);
}

/** One of the three forms, on about `count` boundary nodes. */
export function formOf(name: FormName, setup: Exterior & AnyOptions, count: number, mayApproximate = true): FormRung {
  const { intensity = "lattice", form: stated } = setup;
  if (name === "sbm") return { form: singularForm(setup, singularSpacing(setup.shape, count)), options: { intensity } };
  if (name === "mfs") return { form: exteriorForm(setup, count), options: {} };
  const form = stated === "mafs" || (!stated && mayApproximate) ? approximateForm(setup, count) : undefined;
  if (form) return { form, options: { form: "mafs", terms: form.terms, abel: form.abel } };
  if (stated === "mafs") {
    const reason = "A hole or an inlet leaves approximate fundamental solutions too little room.";
    throw new RbfError("not-applicable", reason, { path: ["method", "form"], remedy: "Use form: mfs." });
  }
  return { form: exteriorForm(setup, count), options: { form: "mfs" }, warnings: stated ? [] : [exactSources] };
}

/** The most nodes that may be asked for. Stated sources fix the columns, so that more nodes only add rows. */
function mostAsked(name: FormName, { time, unknowns }: Posed, { sources }: AnyOptions): number {
  if (time) return mostInterior;
  if (name === "sbm") return mostNodes;
  return sources ? Infinity : mostColumns / unknowns.length;
}

export function planFor(
  name: FormName,
  problem: Posed,
  equation: Reading,
  request: Request,
  options: AnyOptions,
): Plan {
  checkDenseSize(request.nodes ?? 0, { mostNodes: mostAsked(name, problem, options), instead: "rbf-fd" });
  const shape = asShape(problem.domain);
  const { dimension } = shape;
  const isPlane = dimension === 2;
  const isInverse = problem.features.has("inverse");
  const { tol, seed } = request;
  const tick = (stage: string): void => request.tick({ stage });
  const operator = equation.kind === "steady" ? equation.operator : { shift: 0 };
  const setup: Exterior & AnyOptions = { ...options, shape, conditions: conditionsFrom(problem), operator, tick };

  function rungAt(count: number, mayApproximate: boolean): FormRung {
    if (!isInverse) return formOf(name, setup, count, mayApproximate);
    // Far sources favour a smooth answer. They close in from rung to rung, so the change shows how much that matters.
    const { distance = shape.size * Math.min(0.5, (isPlane ? 16 : 40) / count) ** 0.8 } = options;
    return { form: exteriorForm({ ...setup, distance }, count), options: { distance } };
  }

  function* forms(): Generator<FormRung> {
    const ladder =
      name === "sbm"
        ? { first: isPlane ? 48 : 200, growth: 2, most: 4000 }
        : { first: isPlane ? 32 : 80, growth: isPlane ? 1.5 : 1.7, most: isInverse ? 250 : isPlane ? 1300 : 2500 };
    const countAt = (count: number): number =>
      shape.boundaryNodes(name === "sbm" ? singularSpacing(shape, count) : exteriorSpacing(setup, count)).weights
        .length;
    for (const count of resolutions(request, ladder, countAt)) yield rungAt(count, count <= mostApproximate);
  }

  function particulars(): Particulars {
    const ladder = { shape, seed, tick };
    const { particular = { mfs: undefined, sbm: undefined, mafs: "delta-shaped" }[name] } = options;
    if (problem.physics) return bodyForces(ladder, options, particular === "wendland");
    if (particular === "delta-shaped") return deltaShapes(ladder);
    if (particular === "polyharmonic" || options.power !== undefined) return splines(ladder, options);
    if (equation.kind === "nonlinear") return polynomials(ladder, Infinity, 6);
    return particular ? polynomials(ladder) : polynomialsThenSplines(ladder);
  }

  function* spaces(): Generator<SpaceRung> {
    const ladder = { first: isPlane ? 100 : 120, growth: 2, most: isPlane ? 3200 : 2000 };
    const spacingOf = (count: number): Spacing => interiorSpacing(shape, count, ladder.first);
    for (const count of resolutions(request, ladder, (of) => scatterNodes(shape, spacingOf(of), { seed }).count)) {
      const spacing = spacingOf(count);
      const nodes = scatterNodes(shape, spacing, { seed, most: mostInterior });
      const particular = dualReciprocity(frameOf(shape), nodes.points, options, tick);
      const rim = boundaryMeasure(shape) / spacingFor(shape, count) ** (dimension - 1);
      const rung = rungAt(Math.ceil(rim * (name === "sbm" ? 2 : 1)), false);
      yield { ...rung, particular, spacing, refinement: count / ladder.first };
    }
  }

  return {
    tol,
    isFixed: request.nodes !== undefined,
    tick,
    quickest: name === "sbm" ? 0.25 : 0,
    forms,
    particulars,
    spaces,
  };
}
