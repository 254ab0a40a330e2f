// The matrices of the sweeps along one axis. Each is factorised once, for all its lines, steps and paths.
import { denseMatrix, identityMatrix, lu, multiply, multiplyVector, type DenseMatrix } from "@rbf/linalg";
import type { Sheaf } from "./grid.js";

/** Lines that share an operator, so that one product serves them all. */
interface Bundle {
  readonly indices: Int32Array;
  readonly buffer: Float64Array;
  readonly slope: DenseMatrix;
  /** L, with its end rows zero. */
  readonly operator: DenseMatrix;
  /** Of I − (step / 2) L. */
  readonly inverse: DenseMatrix;
}

export class Sweep {
  readonly bundles: Bundle[] = [];
  /** The nodes at the ends of the lines, and those between. */
  readonly ends: Int32Array;
  readonly inner: Int32Array;

  /** `coefficients` are those of u, its slope and its curvature at every node. */
  constructor(sheaves: readonly Sheaf[], coefficients: readonly Float64Array[], step: number) {
    for (const { first, second, lines } of sheaves) {
      const groups = new Map<string, Int32Array[]>();
      for (const line of lines) {
        const key = coefficients
          .map((column) => Float64Array.from(line.subarray(1, -1), (node) => column[node]).join())
          .join();
        if (!groups.has(key)) groups.set(key, []);
        groups.get(key)?.push(line);
      }
      for (const group of groups.values()) {
        const [line] = group;
        const { length } = line;
        const [value, slope, curvature] = coefficients;
        const operator = denseMatrix(length, length, (i, j) =>
          i === 0 || i === length - 1
            ? 0
            : (i === j ? value[line[i]] : 0) +
              slope[line[i]] * first.data[i + j * length] +
              curvature[line[i]] * second.data[i + j * length],
        );
        const unit = identityMatrix(length);
        const inverse = lu({
          ...unit,
          data: unit.data.map((one, at) => one - (step / 2) * operator.data[at]),
        }).solveMany(unit);
        const indices = new Int32Array(length * group.length);
        group.forEach((own, k) => indices.set(own, k * length));
        this.bundles.push({ indices, buffer: new Float64Array(indices.length), slope: first, operator, inverse });
      }
    }
    const all = sheaves.flatMap(({ lines }) => lines);
    this.ends = Int32Array.from(all.flatMap((line) => [line[0], line[line.length - 1]]));
    this.inner = Int32Array.from(all.flatMap((line) => [...line.subarray(1, -1)]));
  }

  /** Applies one matrix of each bundle along its lines. With a `factor` the result is added to `target`, and otherwise replaces it. */
  apply(which: "slope" | "operator" | "inverse", values: Float64Array, target: Float64Array, factor?: number): void {
    for (const bundle of this.bundles) {
      const { indices, buffer } = bundle;
      const matrix = bundle[which];
      const { length } = indices;
      for (let k = 0; k < length; k++) buffer[k] = values[indices[k]];
      const columns = length / matrix.rows;
      const result =
        columns === 1
          ? multiplyVector(matrix, buffer)
          : multiply(matrix, { rows: matrix.rows, columns, data: buffer }).data;
      if (factor === undefined) for (let k = 0; k < length; k++) target[indices[k]] = result[k];
      else for (let k = 0; k < length; k++) target[indices[k]] += factor * result[k];
    }
  }
}
