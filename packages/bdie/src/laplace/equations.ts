// The twelve boundary integral equations of Laplace's equation, inside or outside a curve.
import { checkSchema, formatPoint, invalid, RbfError, weightedMean, type Domain, type Point } from "@rbf/core";
import { addScaled, denseMatrix, dot, lu, multiplyVector, scaled, type DenseMatrix } from "@rbf/linalg";
import { spectrumOf, type Spectrum } from "../boundary-domain/solvers.js";
import { checkMemory } from "../problems/memory.js";
import { curveOperators, type CurveOperators } from "./operators.js";

export interface LaplaceProblem {
  /** The region that the curve bounds. */
  readonly domain: Domain;
  /** Interior by default. An exterior solution is bounded, or grows as ln r where a net flux is given. */
  readonly side?: "interior" | "exterior";
  /** One of the two: u, or its slope along the normal that points out of `domain`. */
  readonly value?: (point: Point) => number;
  readonly slope?: (point: Point, normal: Point) => number;
  /** Direct, of the first or the second kind, or by a layer potential, which is the default. */
  readonly form?: "first-kind" | "second-kind" | "indirect";
  /** 129 by default. An even number is raised by one. */
  readonly nodes?: number;
}

export interface LaplaceSolution {
  readonly points: Float64Array;
  /** What was solved for: the missing one of value and slope, or the layer's density. */
  readonly density: Float64Array;
  /** NaN on the wrong side of the curve. It throws where the point is too near the curve for the nodes. */
  at(point: Point): number;
  /** The upper third of the density's Fourier modes, relative to all. It bounds the error for smooth data. */
  readonly errorEstimate: number;
  /** The eigenvalues of −2𝒲. */
  spectrum(): Spectrum;
}

/** u = V·single + 𝒲·double + constant. */
interface Layers {
  readonly density: Float64Array;
  readonly single?: Float64Array;
  readonly double?: Float64Array;
  readonly constant?: number;
}

/** `sign` is 1 inside and −1 outside. */
function layersFor(
  curve: CurveOperators,
  data: Float64Array,
  isValue: boolean,
  sign: number,
  form: LaplaceProblem["form"],
): Layers {
  const { single, double, adjoint, weights } = curve;
  const count = weights.length;
  const perimeter = weights.reduce((a, b) => a + b);
  const half = (factor: number, { data: entries }: DenseMatrix): DenseMatrix =>
    denseMatrix(count, count, (i, j) => Number(i === j) / 2 + factor * entries[i + j * count]);
  /** Adds `mean` times the mean of the unknown, which makes a singular equation regular. */
  const solve = (matrix: DenseMatrix, right: Float64Array, mean = 0): Float64Array =>
    lu(denseMatrix(count, count, (i, j) => matrix.data[i + j * count] + (mean * weights[j]) / perimeter)).solve(right);
  const [inside, outside] = [Number(sign > 0), Number(sign < 0)];
  const direct = (value: Float64Array, slope: Float64Array, density: Float64Array): Layers => {
    // Outside, what the identity leaves over on the curve is the value at infinity.
    const left = addScaled(multiplyVector(half(sign, double), value), -sign, multiplyVector(single, slope));
    return {
      density,
      single: scaled(slope, sign),
      double: scaled(value, -sign),
      constant: outside * weightedMean(left, weights),
    };
  };

  if (isValue && form === "first-kind") {
    const slope = solve(single, scaled(multiplyVector(half(sign, double), data), sign));
    const charge = solve(
      single,
      data.map(() => 1),
    );
    addScaled(slope, (-outside * dot(slope, weights)) / dot(charge, weights), charge);
    return direct(data, slope, slope);
  }
  if (isValue && form === "second-kind") {
    const slope = solve(half(-sign, adjoint), scaled(multiplyVector(curve.hypersingular(), data), sign), outside);
    return direct(data, slope, slope);
  }
  if (isValue) {
    const density = solve(half(-sign, double), scaled(data, -sign), outside);
    return { density, double: density, constant: outside * weightedMean(density, weights) };
  }
  if (form === "first-kind") {
    const value = solve(curve.hypersingular(), scaled(multiplyVector(half(-sign, adjoint), data), sign), 1 / perimeter);
    return { ...direct(value, data, value), constant: 0 };
  }
  if (form === "second-kind") {
    const value = solve(half(sign, double), scaled(multiplyVector(single, data), sign), inside);
    return { ...direct(value, data, value), constant: 0 };
  }
  const density = solve(half(sign, adjoint), scaled(data, sign), inside);
  return { density, single: density, constant: -inside * weightedMean(multiplyVector(single, density), weights) };
}

function tailShare(values: Float64Array): number {
  const count = values.length;
  const modes = Array.from({ length: (count + 1) / 2 }, (_, m) =>
    Math.hypot(
      ...[Math.cos, Math.sin].map((wave) =>
        values.reduce((sum, value, i) => sum + value * wave((2 * Math.PI * m * i) / count), 0),
      ),
    ),
  );
  return Math.hypot(...modes.slice(Math.floor(count / 3))) / Math.hypot(...modes) || 0;
}

/** With slopes given, the interior solution has zero mean on the curve, and the exterior one no constant at infinity. */
export function laplaceBoundary({
  domain,
  side = "interior",
  value,
  slope,
  form = "indirect",
  nodes = 129,
}: LaplaceProblem): LaplaceSolution {
  checkSchema({ type: "text", choices: ["interior", "exterior"] }, side, ["side"]);
  checkSchema({ type: "text", choices: ["first-kind", "second-kind", "indirect"] }, form, ["form"]);
  checkSchema({ type: "integer", min: 8 }, nodes, ["nodes"]);
  const given = value ?? slope;
  if (!given || (value && slope)) throw invalid("Give either value or slope.");
  checkMemory(nodes, 8);
  const curve = curveOperators(domain, nodes | 1);
  const { points, normals, weights, unit } = curve;
  const data = weights.map((_, i) => {
    const point = points.slice(2 * i, 2 * i + 2);
    const datum = given(point, normals.slice(2 * i, 2 * i + 2));
    if (Number.isFinite(datum)) return datum;
    throw invalid(`The data are ${datum} at ${formatPoint(point)}.`);
  });
  const net = dot(data, weights);
  if (slope && side === "interior" && Math.abs(net) > (1e-8 + tailShare(data)) * dot(data.map(Math.abs), weights)) {
    throw new RbfError("no-solution", `The flux data are incompatible: they add up to ${net.toPrecision(4)}, not 0.`);
  }
  const {
    density,
    single,
    double,
    constant = 0,
  } = layersFor(curve, data, value !== undefined, side === "interior" ? 1 : -1, form);
  return {
    points,
    density,
    errorEstimate: tailShare(density),
    spectrum: () => spectrumOf({ ...curve.double, data: scaled(curve.double.data, -2) }),
    at(point) {
      if (domain.contains(point) !== (side === "interior")) return NaN;
      return weights.reduce((sum, weight, j) => {
        const [dx, dy] = [points[2 * j] - point[0], points[2 * j + 1] - point[1]];
        const r = Math.hypot(dx, dy);
        // The trapezoidal rule misses by about exp(−2π r / spacing).
        if (r < 2 * weight)
          throw invalid(`${formatPoint(point)} lies within two spacings of the curve.`, { remedy: "Use more nodes." });
        const turn = (dx * normals[2 * j] + dy * normals[2 * j + 1]) / (r * r);
        return sum - (weight * ((single?.[j] ?? 0) * Math.log(r / unit) + (double?.[j] ?? 0) * turn)) / (2 * Math.PI);
      }, constant);
    },
  };
}
