// The solvers themselves, for callers with plain functions and no formula text.
import { checkSchema, invalid, type BoundaryQuadrature, type Domain, type Point } from "@rbf/core";
import { asShape, scatterNodes, type NodeSet } from "@rbf/geometry";
import { scaled } from "@rbf/linalg";
import { along, frameOf, gradientParts, pointAt, valueParts } from "./bases/basis.js";
import type { Conditions } from "./conditions.js";
import { freeModes } from "./drivers/free-modes.js";
import { boundaryMiss } from "./drivers/evidence.js";
import type { Annihilator } from "./local/expansion.js";
import { weightedFit } from "./local/least-squares.js";
import { localSystem } from "./local/system.js";
import type { FormName } from "./options.js";
import { dualReciprocity } from "./particular/dual-reciprocity.js";
import { formOf } from "./planning.js";
import { interiorSpacing } from "./resolutions.js";
import { boundarySolver } from "./solver.js";

/** The left side of `value`·u + `flux`·∂u/∂n = data. */
export interface Condition {
  readonly value?: number;
  readonly flux?: number;
}

/** A point of the boundary, with the names of its parts. */
export interface BoundarySite {
  readonly point: Point;
  readonly normal: Point;
  readonly names: readonly string[];
}

/** The right side of one of the conditions at a site. */
export type BoundaryData = (site: BoundarySite, condition: Condition) => number;

interface ShiftedEquation {
  readonly domain: Domain;
  /** In (Δ − shift)u = f: μ² for decay, −κ² for waves. */
  readonly shift: number;
  /** About how many nodes the source is read at. */
  readonly nodes: number;
  /** The conditions at each site. By default u is given. */
  readonly conditions?: (site: BoundarySite) => readonly Condition[];
}

const quiet = (): void => undefined;

function plainConditions(
  { domain, conditions = () => [{ value: 1 }] }: ShiftedEquation,
  data: () => BoundaryData,
): Conditions {
  const { dimension } = domain;
  return ({ points, normals, pieces }: BoundaryQuadrature) => {
    const rows = Array.from(pieces).flatMap((piece, i) => {
      const site = {
        point: pointAt(points, dimension, i),
        normal: pointAt(normals, dimension, i),
        names: domain.pieces[piece].names,
      };
      return conditions(site).map((condition) => ({ i, site, condition }));
    });
    const parts = [...valueParts(1), ...(rows.some(({ condition }) => condition.flux) ? gradientParts(dimension) : [])];
    return {
      points,
      sites: Int32Array.from(rows, ({ i }) => i),
      parts,
      coefficients: parts.map((_, k) =>
        Float64Array.from(rows, ({ site, condition: { value = 0, flux = 0 } }) =>
          k === 0 ? value : flux * site.normal[k - 1],
        ),
      ),
      data: () => Float64Array.from(rows, ({ site, condition }) => data()(site, condition)),
    };
  };
}

function nodesFor({ domain, shift, nodes }: ShiftedEquation, dimensions: readonly number[]): NodeSet {
  checkSchema({ type: "number" }, shift, ["shift"]);
  checkSchema({ type: "integer", min: 20 }, nodes, ["nodes"]);
  const shape = asShape(domain);
  if (!dimensions.includes(shape.dimension))
    throw invalid(`The domain must be ${dimensions.map((d) => `${d}D`).join(" or ")}.`);
  const scatter = (count: number): NodeSet => scatterNodes(shape, interiorSpacing(shape, count, 100));
  return scatter(nodes ** 2 / scatter(nodes).count);
}

const valuesOf = (f: (point: Point) => number, { points, dimension, count }: NodeSet): Float64Array =>
  new Float64Array(count).map((_, i) => f(pointAt(points, dimension, i)));

export interface ShiftedSolution {
  /** u, or its derivative of these orders along x, y and z, at points with their coordinates together. */
  values(points: Float64Array, derivative?: readonly number[]): Float64Array;
  /** The root mean square by which the conditions are missed at fresh points, in the units of u. */
  boundaryResidual(): number;
}

export interface ShiftedSolver {
  /** Where the source is read. */
  readonly nodes: Float64Array;
  /** The source is a function, or its values at the nodes. */
  solve(source: Float64Array | ((point: Point) => number), data: BoundaryData): ShiftedSolution;
}

export interface ShiftedSetup extends ShiftedEquation {
  /** `mfs` by default. */
  readonly form?: FormName;
  /** About how many sources there are. */
  readonly sources: number;
}

/** Factorises (Δ − shift)u = f once, for any number of sources and boundary data. */
export function shiftedSolver(setup: ShiftedSetup): ShiftedSolver {
  const { domain, shift, form: name = "mfs", sources } = setup;
  checkSchema({ type: "integer", min: 8 }, sources, ["sources"]);
  const nodes = nodesFor(setup, name === "mafs" ? [2] : [2, 3]);
  const shape = asShape(domain);
  let current: BoundaryData = () => 0;
  const conditions = plainConditions(setup, () => current);
  const { form } = formOf(name, { shape, conditions, operator: { shift }, tick: quiet, form: "mafs" }, sources);
  if (freeModes(shape, { shift }, form.rows).length > 0)
    throw invalid("With no shift and only fluxes, u is not fixed.", {
      remedy: "Give a value somewhere, or use solve with mfs().",
    });
  const particular = dualReciprocity(frameOf(shape), nodes.points, {}, quiet);
  const solver = boundarySolver(form, particular, { shift }, [], quiet);
  return {
    nodes: nodes.points,
    solve(source, data) {
      current = data;
      const { evaluate } = solver(typeof source === "function" ? valuesOf(source, nodes) : source, form.rows.data(0));
      return {
        values: (points, derivative = []) =>
          evaluate([{ component: 0, derivative: along().map((_, k) => derivative[k] ?? 0) }], points)[0],
        boundaryResidual() {
          current = data;
          return boundaryMiss(form.checks(), evaluate);
        },
      };
    },
  };
}

export interface CauchySetup extends ShiftedEquation {
  readonly source: (point: Point) => number;
  /** The μ of factors Δ − μ whose product takes the source to zero. Without them it is fitted by polynomials. */
  readonly factors?: readonly number[];
  readonly degree: number;
  readonly neighbors: number;
  /** Of the equation against the data. */
  readonly weight: number;
}

function annihilatorFrom(factors: readonly number[]): Annihilator {
  const product = factors.reduce((poly, mu) => [0, ...poly].map((c, m) => c - mu * (poly[m] ?? 0)), [1]);
  return Array.from(scaled(Float64Array.from(product.slice(0, -1)), -1));
}

/** Localised MFS at one resolution, factorised once for any number of data sets. It gives u at the nodes. */
export function cauchySolver(setup: CauchySetup): {
  readonly nodes: Float64Array;
  solve(data: BoundaryData): Float64Array;
} {
  const nodes = nodesFor(setup, [2]);
  let current: BoundaryData = () => 0;
  const conditions = plainConditions(setup, () => current)(nodes.boundary);
  const annihilator = setup.factors && annihilatorFrom(setup.factors);
  const system = localSystem({
    ...setup,
    nodes,
    source: valuesOf(setup.source, nodes),
    annihilator,
    conditions,
    everywhere: true,
    tick: quiet,
  });
  const fit = weightedFit(system, conditions.sites.length, setup.weight, nodes, quiet);
  return {
    nodes: nodes.points,
    solve(data) {
      current = data;
      return fit(system.sides(conditions.data(0)));
    },
  };
}
