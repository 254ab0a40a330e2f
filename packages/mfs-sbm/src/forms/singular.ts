// The singular boundary method: the sources are the boundary nodes themselves.
import { RbfError, type BoundaryQuadrature, type Spacing } from "@rbf/core";
import type { BoundaryNodes, Shape } from "@rbf/geometry";
import { fundamentalSolution } from "@rbf/kernels";
import type { DenseMatrix } from "@rbf/linalg";
import { frameOf, joined, orderOfPart, pointAt } from "../bases/basis.js";
import { radialBasis } from "../bases/radial.js";
import { weightedRows, type Conditions, type WeightedRows } from "../conditions.js";
import { rowMatrix } from "../rows.js";
import { bandedBasis, bandOf } from "./band.js";
import { levelBasis } from "./exterior.js";
import type { Form, Tick } from "./form.js";
import {
  flatIntensity,
  interpolatedIntensities,
  laplaceFluxes,
  latticeIntensity,
  shiftCorrection,
} from "./intensity.js";

export const intensityRules = ["lattice", "closed", "interpolation"] as const;

export interface IntensityOptions {
  /** How a source's value at its own node is found. */
  readonly intensity?: (typeof intensityRules)[number];
}

interface Singular extends IntensityOptions {
  readonly shape: Shape;
  readonly conditions: Conditions;
  readonly tick: Tick;
}

export const mostNodes = 6000;

export function singularForm(
  { shape, conditions, intensity = "lattice", tick }: Singular,
  spacing: Spacing,
  nodes: BoundaryNodes = shape.boundaryNodes(spacing),
): Form {
  const frame = frameOf(shape);
  const { length } = frame;
  const dimension = shape.dimension as 2 | 3;
  const count = nodes.weights.length;
  if (count > mostNodes) {
    throw new RbfError("too-large", `The boundary needs ${count} nodes, and a dense solve holds ${mostNodes}.`, {
      remedy: "Loosen the tolerance, or use mfs or rbf-fd.",
    });
  }
  tick("intensity factors");
  const rowsAt = (sites: BoundaryQuadrature, isCheck = false): WeightedRows =>
    weightedRows(conditions, sites, (i) => spacing(pointAt(sites.points, dimension, i)), length / 2, isCheck);
  const rows = rowsAt(nodes);
  const band = bandOf(shape, nodes);
  const measures = nodes.weights.map((measure) => measure / length ** (dimension - 1));
  const needsFluxes = intensity === "interpolation" || rows.parts.some(orderOfPart);
  const fluxes = needsFluxes ? laplaceFluxes(frame, nodes) : undefined;
  const ownFluxes = measures.map((_, i) => fluxes?.data[i + i * count] ?? 0);
  const laplace =
    intensity === "interpolation"
      ? interpolatedIntensities(frame, nodes, fluxes as DenseMatrix, band.anchors.subarray(-dimension))
      : measures.map((measure) => flatIntensity(dimension, measure));

  return {
    dimension,
    nodes: nodes.points,
    spacing,
    rows,
    checks: () =>
      rowsAt(
        shape.boundaryNodes((point) => 1.3 * spacing(point)),
        true,
      ),
    system(operator) {
      const shift = operator.shift * length ** 2;
      const values =
        intensity === "lattice"
          ? measures.map((measure) => latticeIntensity(dimension, measure, shift))
          : laplace.map((value) => value + shiftCorrection(dimension, shift));
      const raw = radialBasis(fundamentalSolution(dimension, shift), frame, nodes.points);
      // The mean level is carried exactly by a regular solution, and in return the strengths sum to zero.
      const level = levelBasis(shape, operator.shift);
      const matrix = rowMatrix(rows, joined(raw, ...level), () => tick("boundary matrix"), level.length);
      rows.sites.forEach((i, row) =>
        rows.parts.forEach(({ derivative }, k) => {
          const axis = derivative.indexOf(1);
          const own = axis < 0 ? values[i] : ownFluxes[i] * nodes.normals[i * dimension + axis];
          matrix.data[row + i * matrix.rows] += rows.coefficients[k][row] * own;
        }),
      );
      if (level.length > 0) for (let j = 1; j <= count; j++) matrix.data[j * matrix.rows - 1] = count ** -0.5;
      return { basis: joined(bandedBasis(raw, values, band), ...level), matrix };
    },
  };
}
