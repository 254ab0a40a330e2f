import type { Model } from "@rbf/collocation";
import { add, constant, evaluateAt, inputsOf, multiply, orderOf, termsOf, variable, withTime } from "@rbf/core";
import type { Expression } from "@rbf/core";
import type { NodeSet } from "@rbf/geometry";

/** Of the diffusion one spacing further in. */
const negligible = 1e-4;

/**
 * For each boundary node, whether the diffusion across the boundary vanishes there, as in x²u″ at x = 0.
 * The equation then cannot fix a ghost. Only coefficients that are known before the solve are judged.
 */
export function degenerateNodes(model: Model, body: number, k: number, nodes: NodeSet): boolean[] {
  const { dimension, problem, unknowns } = model;
  const second = termsOf(model.bodies[body].equations[k].formula).filter(
    ({ unknown }) => orderOf(unknown, unknowns[k]) === 2 && unknown.derivative[3] === 0,
  );
  const inputs = inputsOf(second.map(({ coefficient }) => coefficient));
  const isPlace = (input: Expression): boolean =>
    input.kind === "variable" && problem.coordinates.some((axis) => axis === input.name);
  if (inputs.length === 0 || !inputs.every(isPlace)) return [];

  // n·An, for the second derivatives A : ∇∇u.
  const across = add(
    constant(0),
    ...second.map(({ unknown, coefficient }) =>
      multiply(
        coefficient,
        ...["nx", "ny", "nz"].flatMap((n, axis) => new Array<Expression>(unknown.derivative[axis]).fill(variable(n))),
      ),
    ),
  );
  const { normals } = nodes.boundary;
  const time = problem.time && (problem.time[0] + problem.time[1]) / 2;
  const [outer, inner] = [0, 1].map((depth) => {
    const points = normals.map((n, at) => nodes.points[at] - depth * n * nodes.spacings[Math.floor(at / dimension)]);
    return evaluateAt([across], problem.coordinates, withTime({ points, normals }, dimension, time))[0];
  });
  return Array.from(outer, (value, i) => Math.abs(value) < negligible * Math.abs(inner[i]));
}
