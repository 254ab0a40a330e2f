// The method of fundamental solutions: sources outside the domain, fitted to the conditions by least squares.
import { invalid, RbfError, type BoundaryQuadrature, type Spacing } from "@rbf/core";
import type { Shape } from "@rbf/geometry";
import { fundamentalSolution, polyharmonic, regularSolution, seriesLimit } from "@rbf/kernels";
import { concatenate } from "@rbf/linalg";
import { frameOf, joined, pointAt, type Basis } from "../bases/basis.js";
import { galerkinBasis } from "../bases/galerkin.js";
import { polynomialBasis } from "../bases/polynomial.js";
import { laplaceTerms, radialBasis } from "../bases/radial.js";
import { weightedRows, type Conditions, type WeightedRows } from "../conditions.js";
import { componentsOf, rowMatrix, type Operator } from "../rows.js";
import type { Form, Tick } from "./form.js";
import { boundarySpacing, farSources, offsetSources, outside, scaledSources } from "./sources.js";

export interface SourceOptions {
  /** The sources themselves. */
  readonly sources?: readonly (readonly number[])[];
  /** Puts the sources on a copy of the boundary, enlarged this many times about the middle of its bounds. */
  readonly enlargement?: number;
  /** Puts the sources this far out along the normals, where there is room. */
  readonly distance?: number;
}

/** A dense fit with more unknowns than this takes minutes. */
export const mostColumns = 4500;

/** The solution about the centre that is 1 there. Where the shift is small, it carries the mean level. */
export function levelBasis(shape: Shape, shift: number): Basis[] {
  const frame = frameOf(shape);
  const scaledShift = shift * frame.length ** 2;
  if (scaledShift >= seriesLimit ** 2 || scaledShift < -1) return [];
  return [radialBasis(regularSolution(frame.dimension, scaledShift, 1), frame, frame.centre)];
}

/** The fundamental solutions about some sources, with the regular solutions that make them complete. */
function fundamentalBasis(shape: Shape, { shift, poissonRatio }: Operator, sources: Float64Array): Basis {
  const frame = frameOf(shape);
  const { dimension, length } = frame;
  if (poissonRatio !== undefined) {
    const kelvin = galerkinBasis(polyharmonic(dimension === 2 ? 2 : 1), frame, sources, poissonRatio);
    return joined(kelvin, polynomialBasis(shape, 1, dimension));
  }
  const singular = fundamentalSolution(dimension, shift * length ** 2);
  const bases = [radialBasis(singular, frame, sources, shift === 0 ? laplaceTerms(frame, sources) : undefined)];
  if (shift < 0) {
    // The real fundamental solution alone lacks a mode at some frequencies.
    const some = sources.filter((_, i) => Math.floor(i / dimension) % 2 === 0);
    bases.push(radialBasis(regularSolution(dimension, shift * length ** 2, 1), frame, some));
  }
  return joined(...bases, ...levelBasis(shape, shift));
}

export interface Exterior extends SourceOptions {
  readonly shape: Shape;
  readonly conditions: Conditions;
  readonly operator: Operator;
  readonly tick: Tick;

  readonly basis?: (operator: Operator, sources: Float64Array) => Basis;
}

function statedSources({ shape, sources }: Exterior): Float64Array | undefined {
  if (!sources) return undefined;
  const odd = sources.findIndex(({ length }) => length !== shape.dimension);
  if (odd >= 0) throw invalid(`A source needs ${shape.dimension} coordinates.`, { path: ["method", "sources", odd] });
  return outside(shape, concatenate(sources), "sources");
}

/** In 2D, sources crowd into corners unless an option places them. */
const crowds = ({ shape, sources, enlargement, distance }: Exterior): boolean =>
  shape.dimension === 2 && !(sources ?? enlargement ?? distance);

export const exteriorSpacing = (setup: Exterior, count: number): Spacing =>
  boundarySpacing(setup.shape, count, Number(crowds(setup)));

export function exteriorForm(setup: Exterior, count: number): Form & { readonly sources: Float64Array } {
  const { shape, conditions, operator, tick, enlargement, distance } = setup;
  const { dimension, size } = shape;

  tick("sources");
  const spacing = exteriorSpacing(setup, count);
  const nodes = shape.boundaryNodes(spacing);
  const columns = (setup.sources ?? nodes.weights).length * componentsOf(operator, dimension);
  if (columns > mostColumns) {
    throw new RbfError("too-large", `The boundary needs ${columns} unknowns, and a dense fit holds ${mostColumns}.`, {
      remedy: "Loosen the tolerance, or use rbf-fd.",
    });
  }
  const wanted = nodes.weights.map(
    (_, i) => distance ?? Math.min(size, (dimension === 2 ? 5 : 4) * spacing(pointAt(nodes.points, dimension, i))),
  );
  const far =
    distance === undefined
      ? Math.round(Math.min(dimension === 2 ? 64 : 250, 12 + count / (dimension === 2 ? 4 : 2.5)))
      : 0;
  const sources =
    statedSources(setup) ??
    (enlargement === undefined
      ? concatenate([offsetSources(shape, nodes, wanted, !crowds(setup)), farSources(shape, far)])
      : outside(shape, scaledSources(shape, nodes.points, enlargement), "enlargement"));

  const longest = Math.min(size / 2, 1 / Math.sqrt(Math.abs(operator.shift)));
  const rowsAt = (sites: BoundaryQuadrature, isCheck = false): WeightedRows =>
    weightedRows(conditions, sites, (i) => spacing(pointAt(sites.points, dimension, i)), longest, isCheck);
  const finer = (times: number): BoundaryQuadrature => shape.boundaryNodes((point) => spacing(point) / times);
  const rows = rowsAt(dimension === 2 ? shape.boundaryQuadrature(spacing, 3) : finer(1.7));
  return {
    dimension,
    nodes: nodes.points,
    sources,
    spacing,
    rows,
    checks: () => rowsAt(dimension === 2 ? shape.boundaryQuadrature(spacing, 4) : finer(1.4), true),
    system(current) {
      const basis = setup.basis?.(current, sources) ?? fundamentalBasis(shape, current, sources);
      return { basis, matrix: rowMatrix(rows, basis, () => tick("boundary matrix")) };
    },
  };
}
