import type { Rung } from "./rung.js";

/** A corner whose singularity shows in the residuals. */
export interface SingularCorner {
  readonly point: readonly number[];
  readonly spacing: number;
  /** The error that it causes in the whole field. */
  readonly error: number;
  /** That error falls with this power of the spacing there. */
  readonly rate: number;
  /** The nodes of the stencils beside it, numbered through all bodies. */
  readonly nodes: readonly number[];
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] ?? 0;

/**
 * Near a corner of angle ω the solution goes as r^λ, with λ = π/ω, or half that where a value meets a flux.
 * The constants come from experiments on polygons with mixed conditions.
 */
export function singularCorners({ system, neighbourhoods, stencil }: Rung, indicator: Float64Array): SingularCorner[] {
  const { bodies, problem } = system.discretisation.model;
  let first = 0;
  return neighbourhoods.flatMap((around, body) => {
    const { nodes, nodeOf } = around.cloud;
    const offset = (first += nodes.count) - nodes.count;
    return nodes.boundary.corners.flatMap(({ point, angle, pieces, ends }) => {
      const nodesNear = (count: number): number[] => [
        ...new Set(ends.flatMap((end) => Array.from(around.around(end, count), (j) => nodeOf[j]))),
      ];
      const sides = pieces.map((piece) => bodies[body].sides[piece]);
      const held = problem.unknowns.map((_, k) =>
        sides.map(({ conditions, far }) => !far && conditions[k]?.isValue === true),
      );
      const isCoupled = held.length > 1 || sides.some(({ far }) => far);
      const exponent =
        (Math.PI / angle) *
        (held.some(([a, b]) => a !== b) && !sides.some(({ far }) => far) ? 0.5 : 1) *
        (isCoupled ? 0.75 : 1);

      const [closest, near] = [nodesNear(8), nodesNear(stencil.neighbors)];
      const strength = Math.sqrt(closest.reduce((sum, i) => sum + indicator[offset + i] ** 2, 0) / closest.length);
      const beyond = ends.flatMap((end, side) =>
        Array.from({ length: 16 }, (_, step) => end + (side === 0 ? -step : step))
          .filter((i) => nodes.boundary.pieces[i] !== undefined && !near.includes(i))
          .slice(0, 4),
      );
      if (exponent >= 0.95 && !(beyond.length > 0 && strength > 10 * median(beyond.map((i) => indicator[offset + i]))))
        return [];

      const [spacing, power] = [Math.min(...ends.map((end) => nodes.spacings[end])), exponent < 0.95 ? exponent : 1];
      // Where no value is held, the corner leaks flux, and its error fades only half as fast.
      const isHeld = held.every((pair) => pair.includes(true));
      const error = 4 * strength * (isHeld ? (spacing / bodies[body].shape.size) ** power : 1);
      return [{ point, spacing, error, rate: isHeld ? 2 * power : power, nodes: near.map((i) => offset + i) }];
    });
  });
}
