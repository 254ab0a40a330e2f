import { spacingFor, type Domain } from "@rbf/core";
import { expect } from "vitest";
import { PointTree, scatterNodes } from "../src/index.js";

export const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/** The integral of the x-derivative of a smooth function is that of the function times nx over the boundary. */
export function checkDivergence(domain: Domain, within: number): void {
  const { dimension, size, bounds } = domain;
  const spacing = (): number => size / (dimension === 3 ? 12 : 30);
  const f = (points: Float64Array, i: number): number =>
    Math.exp(bounds.from.reduce((total, low, axis) => total + (points[i * dimension + axis] - low) / size, 0));
  const [inner, outer] = [domain.interiorQuadrature(spacing), domain.boundaryQuadrature(spacing)];
  const volume = sum(inner.weights.map((weight, i) => (weight * f(inner.points, i)) / size));
  const flux = sum(outer.weights.map((weight, i) => weight * f(outer.points, i) * outer.normals[i * dimension]));
  expect(Math.abs(flux / volume - 1)).toBeLessThan(within);
}

export function checkNodes(domain: Domain, count: number): void {
  const { dimension } = domain;
  const h = spacingFor(domain, count);
  const nodes = scatterNodes(domain, h);
  const at = (points: Float64Array, i: number): Float64Array => points.subarray(i * dimension, (i + 1) * dimension);
  expect(nodes.count).toBeGreaterThan(0.7 * count);
  expect(nodes.count).toBeLessThan(1.6 * count);
  const tree = new PointTree(nodes.points, dimension);
  const [indices, squared] = [new Int32Array(2), new Float64Array(2)];
  const onBoundary = nodes.boundary.weights.length;
  for (let i = 0; i < nodes.count; i++) {
    const { distance } = domain.nearestBoundary(at(nodes.points, i));
    tree.nearest(at(nodes.points, i), indices, squared);
    if (i < onBoundary) expect(distance).toBeLessThan(1e-9 * domain.size);
    else
      expect([domain.contains(at(nodes.points, i)), distance > 0.2 * h, squared[1] > (0.89 * h) ** 2]).toEqual([
        true,
        true,
        true,
      ]);
  }
  const { points, weights } = domain.interiorQuadrature(() => h, 2);
  const gaps = weights.map((_, i) => (tree.nearest(at(points, i), indices, squared), Math.sqrt(squared[0])));
  expect(gaps.reduce((a, b) => Math.max(a, b))).toBeLessThan(1.3 * h);
}
