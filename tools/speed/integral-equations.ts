import { assembleBoundaryDomain, localIntegral, type DiffusionProblem } from "@rbf/bdie";
import { problem, solve, spacingFor } from "@rbf/core";
import { rectangle, triangulate } from "@rbf/geometry";
import { lu } from "@rbf/linalg";
import { peakGigabytes, secondsOf, type Subject } from "./frame/subject.js";

const domain = rectangle({ from: [1, 1], to: [2, 2] });
const over = (points: Float64Array, f: (x: number, y: number) => number): Float64Array =>
  new Float64Array(points.length / 2).map((_, i) => f(points[2 * i], points[2 * i + 1]));

const diffusion: DiffusionProblem = {
  coefficients: (points) => ({
    a: over(points, (_, y) => y * y),
    gradient: [over(points, () => 0), over(points, (_, y) => 2 * y)],
    f: over(points, (_, y) => 2 * y * y),
  }),
  isValue: () => true,
  conditions: ({ points }) => ({
    value: over(points, () => 1),
    slope: over(points, () => 0),
    data: over(points, (x) => x * x),
  }),
};

export default {
  title: "Integral equations: memory of local-integral, and assembly of bdie",
  *measure() {
    const waves = problem({
      domain,
      equation: "lap(u) + 400 * u = 0",
      boundary: { all: "u = 0" },
      exact: "u = sin(40 * x) * cos(30 * y)",
      manufactured: true,
    });
    const solution = solve(waves, localIntegral(), { nodes: 50_000 });
    yield {
      name: `local-integral, peak memory at ${solution.nodes} nodes`,
      value: peakGigabytes(),
      unit: "GB",
      atMost: 2,
    };
    yield { name: "its error", value: solution.error()?.rms ?? NaN };

    const [small, large] = [1000, 4000].map((count) => {
      const cells = triangulate(domain, () => 0.98 * spacingFor(domain, count));
      const assemble = (): ReturnType<typeof assembleBoundaryDomain> =>
        assembleBoundaryDomain(cells, diffusion, { formulation: "segregated", unit: 3 });
      const { matrix } = assemble();
      return { nodes: cells.nodes.count, assembly: secondsOf(assemble), factors: secondsOf(() => lu(matrix)) };
    });
    yield { name: `bdie, assembly at ${large.nodes} nodes`, value: large.assembly, unit: "s" };
    yield { name: "against its LU", value: large.assembly / large.factors, unit: "times", atMost: 3 };
    const power = Math.log(large.assembly / small.assembly) / Math.log(large.nodes / small.nodes);
    yield { name: `power of the nodes that it grows with, from ${small.nodes}`, value: power, atMost: 2 };
  },
} satisfies Subject;
