import { kernelDerivatives, kernelTerms, type Kernel, type MultiIndex } from "@rbf/kernels";
import { denseMatrix, radialMatrix, radialSums, scaled, type DenseMatrix, type RadialTerms } from "@rbf/linalg";
import { orderOfPart, type Basis, type Frame } from "./basis.js";

/** Terms that run on SIMD and are a constant multiple of the kernel. */
interface QuickTerms {
  readonly terms: RadialTerms;
  readonly factor: number;
}

/** One table for each derivative of a kernel about each centre. Distances are in units of `length`. */
export function kernelTables(
  kernel: Kernel,
  { dimension, length }: Frame,
  centres: Float64Array,
  derivatives: readonly MultiIndex[],
  points: Float64Array,
): DenseMatrix[] {
  const [size, count] = [centres.length / dimension, points.length / dimension];
  const tables = derivatives.map(() => denseMatrix(size, count));
  const data = tables.map((table) => table.data);
  const write = kernelDerivatives(kernel, derivatives, dimension);
  const [offset, out] = [new Float64Array(dimension), new Float64Array(derivatives.length)];
  const epsilon = 1 / length;
  for (let i = 0, at = 0; i < count; i++) {
    for (let j = 0; j < size; j++, at++) {
      for (let axis = 0; axis < dimension; axis++)
        offset[axis] = points[i * dimension + axis] - centres[j * dimension + axis];
      write(offset, epsilon, out);
      for (let k = 0; k < data.length; k++) data[k][at] = out[k];
    }
  }
  return tables;
}

/** A kernel about each centre, for a field of one component. */
export function radialBasis(kernel: Kernel, frame: Frame, centres: Float64Array, quick?: QuickTerms): Basis {
  const { dimension, length } = frame;
  const { terms, factor } = quick ?? { terms: kernelTerms(kernel, 1 / length, centres, dimension), factor: 1 };
  return {
    size: centres.length / dimension,
    dimension,
    tabulate(parts, points) {
      if (parts.length === 1 && orderOfPart(parts[0]) === 0) {
        const table = radialMatrix(terms, points);
        return [factor === 1 ? table : { ...table, data: scaled(table.data, factor) }];
      }
      const derivatives = parts.map(({ derivative }) => derivative);
      return kernelTables(kernel, frame, centres, derivatives, points);
    },
    sum: (coefficients, parts, points) =>
      parts.some(orderOfPart) ? undefined : parts.map(() => radialSums(terms, scaled(coefficients, factor), points)),
  };
}

/** Laplace's fundamental solution on SIMD, for sources that no point comes to lie on. */
export function laplaceTerms({ dimension, length }: Frame, centres: Float64Array): QuickTerms {
  const isPlane = dimension === 2;
  const scale = 1 / length ** 2;
  return {
    factor: isPlane ? -1 / (2 * Math.PI) : 1 / (4 * Math.PI),
    terms: {
      dimension,
      centres,
      scale,
      form: isPlane ? { factor: "log", power: 0, shift: 0 } : { factor: "root", power: -1, shift: 0 },
      values(data, from, to) {
        for (let i = from; i < to; i++) data[i] = isPlane ? Math.log(scale * data[i]) / 2 : (scale * data[i]) ** -0.5;
      },
    },
  };
}
