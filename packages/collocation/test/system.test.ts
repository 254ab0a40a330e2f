import { problem } from "@rbf/core";
import { disk, scatterNodes } from "@rbf/geometry";
import { addScaled, maxNorm, multiplySparse } from "@rbf/linalg";
import { seededRandom } from "@rbf/numerics";
import { expect, test } from "vitest";
import { cloudOf, LocalSpace, modelOf, Neighborhoods, System } from "../src/index.js";

const model = modelOf(
  problem({
    domain: disk({ center: [0, 0], radius: 1 }),
    unknowns: ["a", "b"],
    define: { k: "if(x < 0.1, 1, 3) * (1 + a^2)" },
    equation: ["lap(b) = a * dx(b)", "div(k * grad(a)) = b"],
    boundary: { all: ["dn(b) = a^4", "a = y"] },
  }),
  { isLocal: true },
);

test("each equation and condition goes to the unknown that it governs, in whatever order they were written", () => {
  const [{ equations, sides }] = model.bodies;
  expect(equations.map(({ path }) => path[1])).toEqual([1, 0]);
  expect(sides.find(({ far }) => !far)?.conditions.map((condition) => condition?.isValue)).toEqual([true, false]);
});

test("the Jacobian of a nonlinear system across a joint agrees with differences of its residual", () => {
  const patches = model.bodies.map(({ shape }) => {
    const nodes = scatterNodes(shape, 0.12);
    const cloud = cloudOf(
      shape,
      nodes,
      Array.from(nodes.boundary.weights, () => ({ offset: 0.2 })),
    );
    const space = new LocalSpace(new Neighborhoods(cloud, 20), { dimension: 2, degree: 3, neighbors: 20 });
    return { nodes, spaces: [space, space], clouds: [cloud, cloud] };
  });
  const system = new System({ model, patches, spacing: () => 0.12 });
  const random = seededRandom(3);
  const [x, direction] = [0, 1].map(() => Float64Array.from({ length: system.layout.size }, () => random.uniform()));
  const at = (step: number): Float64Array => system.residual({ vectors: [addScaled(x.slice(), step, direction)] });
  const product = multiplySparse(system.sparseJacobian(system.linearise({ vectors: [x] })), direction);
  const differences = addScaled(at(1e-5), -1, at(-1e-5)).map((value) => value / 2e-5);
  expect(maxNorm(addScaled(differences, -1, product))).toBeLessThan(1e-7 * maxNorm(product));
});
