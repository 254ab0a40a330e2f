import { spacingFor } from "@rbf/core";
import { PointTree, scatterNodes } from "@rbf/geometry";
import { interpolate } from "@rbf/interpolate";
import { kernelTerms, polyharmonic, StencilInterpolation } from "@rbf/kernels";
import { cholesky, denseMatrix, lu, radialSums } from "@rbf/linalg";
import { startThreads } from "@rbf/linalg/threads";
import { seededRandom } from "@rbf/numerics";
import { elapsedOf, type Subject } from "./frame/subject.js";
import { domain } from "./frame/wall.js";

export default {
  title: "Two threads against one",
  async *measure() {
    const random = seededRandom(1);
    const general = denseMatrix(2000, 2000, () => random.uniform() - 0.5);
    const definite = denseMatrix(2000, 2000, (i, j) => Math.exp(-Math.abs(i - j) / 50));
    const { points, count } = scatterNodes(domain, spacingFor(domain, 1e4));
    const [size, tree] = [56, new PointTree(points, 2)];
    const members = new Int32Array(count * size);
    for (let i = 0; i < count; i++) tree.nearest(points, members.subarray(i * size, (i + 1) * size), undefined, 2 * i);
    const stencils = new StencilInterpolation({ points, size, members }, { dimension: 2, degree: 6 });
    const values = new Float64Array(count).map((_, i) => Math.sin(3 * points[2 * i]) * points[2 * i + 1]);
    const sites = new Float64Array(4e5).map(() => random.uniform());
    const heights = new Float64Array(2e5).map((_, i) => Math.sin(9 * sites[2 * i]) * sites[2 * i + 1]);
    const works: [string, () => unknown, number?][] = [
      ["LU at n = 2000", () => lu(general), 1.6],
      ["Cholesky at n = 2000", () => cholesky(definite)],
      ["weights of 1e4 stencils of degree 6", () => stencils.weights(tree.order, [[2], [0, 2]]), 1.6],
      ["1e8 thin-plate terms", () => radialSums(kernelTerms(polyharmonic(2), 1, points, 2), values, points)],
      ["patches on 2e5 sites", () => interpolate(sites, heights)],
    ];
    for (const [name, work, atLeast] of works) {
      // In turns, so that a slow spell of the machine falls on both.
      const least = [Infinity, Infinity];
      for (const count of [1, 2, 1, 2, 1, 2]) {
        await startThreads({ count });
        least[count - 1] = Math.min(least[count - 1], elapsedOf(work, 6));
      }
      yield { name: `${name}, one thread`, value: least[0], unit: "s" };
      yield { name: "  two", value: least[0] / least[1], unit: "times", atLeast };
    }
  },
} satisfies Subject;
