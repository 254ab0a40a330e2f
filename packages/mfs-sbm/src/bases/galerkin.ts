import type { Kernel, MultiIndex } from "@rbf/kernels";
import { denseMatrix } from "@rbf/linalg";
import { along, type Basis, type Frame } from "./basis.js";
import { kernelTables } from "./radial.js";

/**
 * The displacements uᵢ = δᵢₗ ΔF − ∂ᵢ∂ₗF / 2(1 − ν) of a radial potential F about each centre, for each direction l in
 * turn. Navier's operator takes them to δᵢₗ Δ²F. With F = r in 3D, or r² ln r in 2D, they are Kelvin's solutions.
 */
export function galerkinBasis(potential: Kernel, frame: Frame, centres: Float64Array, poissonRatio: number): Basis {
  const { dimension, length } = frame;
  const count = centres.length / dimension;
  const axes = Array.from({ length: dimension }, (_, axis) => axis);
  return {
    size: dimension * count,
    dimension,
    tabulate(parts, points) {
      const needed: MultiIndex[] = [];
      const indexOf = (derivative: MultiIndex, a: number, b: number): number => {
        const wanted = along(a, b).map((n, axis) => n + derivative[axis]);
        const found = needed.findIndex((other) => other.every((n, axis) => n === wanted[axis]));
        return found >= 0 ? found : needed.push(wanted) - 1;
      };
      const recipes = parts.map(({ component, derivative }) => [
        ...axes.map((l) => ({ l, table: indexOf(derivative, component, l), factor: -0.5 / (1 - poissonRatio) })),
        ...axes.map((k) => ({ l: component, table: indexOf(derivative, k, k), factor: 1 })),
      ]);
      const tables = kernelTables(potential, frame, centres, needed, points);
      return recipes.map((recipe) => {
        const result = denseMatrix(dimension * count, points.length / dimension);
        for (const { l, table, factor } of recipe) {
          const [from, to, weight] = [tables[table].data, result.data, factor * length ** 2];
          for (let i = 0; i < result.columns; i++) {
            const at = (i * dimension + l) * count;
            for (let j = 0; j < count; j++) to[at + j] += weight * from[i * count + j];
          }
        }
        return result;
      });
    },
  };
}
