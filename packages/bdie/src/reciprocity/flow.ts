// Δψ = −ω and ν Δω = ∂ω/∂t + u·∇ω − f. The stream function is eliminated, which leaves ω at the nodes as the unknown.
import {
  acceptOnly,
  constant,
  constantValue,
  expand,
  hasUnknown,
  noDerivative,
  ruleFor,
  sourceOf,
  type Domain,
  type Expression,
  type Posed,
  type Refusal,
} from "@rbf/core";
import { asShape, type Corner, type PolygonNodes } from "@rbf/geometry";
import { addScaled, denseMatrix, multiplyVector, scaled, type DenseMatrix } from "@rbf/linalg";
import { conditionSampler, negated, sampler, type Condition } from "../problems/scalar.js";
import { cornerFlows, type CornerFlows, type Walls } from "./corners.js";
import type { Vertex } from "./layers.js";
import {
  reciprocity,
  vertexSites,
  type Reciprocity,
  type ReciprocityOptions,
  type Representation,
} from "./operators.js";
import { addScaledRows, latest, transportOf, type Transport } from "./transport.js";

export interface FlowProblem extends Walls {
  readonly posed: Posed;
  readonly domain: Domain;
  readonly viscosity: number;
  readonly stirring: Expression;
}

export function readFlow(posed: Posed): FlowProblem | Refusal {
  const verdict = acceptOnly(posed, ["2D", "transient", "system", "nonlinear", "variable-coefficients"]);
  if (verdict !== true) return verdict;
  const { domain, physics, equations, boundary } = posed;
  if (physics?.name !== "flow" || !domain) return { reason: "it needs the flow preset" };
  const viscosity = constantValue(expand(physics.quantities.viscosity));
  if (equations.length > 4 || hasUnknown(physics.quantities.stirring) || viscosity === undefined) {
    return {
      reason: "it solves a flow only with no further unknowns, and a force that is given",
      remedy: "Use rbf-fd.",
    };
  }
  const [streams, slips] = [0, 1].map((k) => {
    const own = boundary.map(({ conditions }): Condition => {
      const { residual, path } = conditions[k];
      return { value: constant(1 - k), slope: constant(k), data: negated(sourceOf(residual)), isValue: k === 0, path };
    });
    return domain.pieces.map((piece) => own[boundary.findIndex((rule) => rule === ruleFor(boundary, piece))]);
  });
  return { posed, domain, viscosity, stirring: negated(sourceOf(equations[2].residual)), streams, slips };
}

const isCorner = ({ cosine }: Vertex): boolean => cosine < 0.8;

/** What the boundary gives at each vertex, less the corner flows: ψ, its mean slope along the two normals, and the velocity. */
interface Wall {
  readonly stream: Float64Array;
  readonly slip: Float64Array;
  readonly velocity: Float64Array[];
}

function wallOf({ streams, slips }: FlowProblem, operators: Reciprocity, corners: CornerFlows): (t: number) => Wall {
  const sites = vertexSites(operators);
  const samplers = [streams, slips].map((conditions) => conditionSampler(conditions, sites, sites.pieces));
  // A corner flow's velocity depends on the side from which the corner is approached.
  const aside = sites.points.map((value, at) => {
    const { dx, dy } = operators.vertices[at >> 2].edges[(at >> 1) & 1];
    return value + (at & 2 ? 1e-5 : -1e-5) * (at & 1 ? dy : dx);
  });
  const cornerStream = corners.at("stream", noDerivative, sites.points);
  const [cornerU, cornerV] = ["u", "v"].map((name) => corners.at(name, noDerivative, aside));
  return latest((t) => {
    const taken = [
      cornerStream(t),
      cornerU(t).map((u, k) => u * sites.normals[2 * k + 1] - cornerV(t)[k] * sites.normals[2 * k]),
    ];
    const [stream, slip] = samplers.map((sample, k) => {
      const data = addScaled(sample(t).data, -1, taken[k]);
      return new Float64Array(data.length / 2).map((_, i) => (data[2 * i] + data[2 * i + 1]) / 2);
    });
    const velocity = [0, 1].map(() => new Float64Array(stream.length));
    operators.vertices.forEach((vertex, i) => {
      const [a, b] = vertex.slopes.map((terms) =>
        terms.reduce((sum, [node, weight]) => sum + weight * stream[node], 0),
      );
      // The velocity has the part slip along the boundary, and ψ's slope across it. At a corner the two slopes fix it.
      for (const axis of [0, 1]) {
        const [p, q] = vertex.edges.map((edge) => (axis ? edge.dy : edge.dx) / edge.length);
        const [m, n] = [0, 2].map((side) => sites.normals[4 * i + side + axis]);
        velocity[axis][i] = isCorner(vertex)
          ? (a * q - b * p) / -vertex.sine
          : (((a + b) * (m + n)) / 2 - slip[i] * (p + q)) / (1 + vertex.cosine);
      }
    });
    return { stream, slip, velocity };
  });
}

/** Rows on ω and their right sides, one for each vertex, which make the fluid stick to the wall. */
interface Sticking {
  readonly rows: DenseMatrix;
  right(wall: Wall): Float64Array;
}

/** The boundary integral equation of ψ must give the known slope. */
function byIntegral(operators: Reciprocity): Sticking {
  const { onBoundary, onSource } = operators.flux();
  return { rows: onSource, right: ({ stream, slip }) => addScaled(multiplyVector(onBoundary, stream), -1, slip) };
}

/** ω = (7ψ₀ − 8ψ₁ + ψ₂) / 2h² − 3 slip / h − ψ_tt, from ψ at the depths h and 2h (Jensen's formula). */
function byDifference(domain: Domain, operators: Reciprocity): Sticking {
  const { nodes, vertices } = operators;
  const { points, normals, weights } = nodes.boundary;
  const depths = weights.map((h, i) => {
    const inward = [-normals[2 * i], -normals[2 * i + 1]];
    return Math.min(
      h,
      (asShape(domain).cast(points.subarray(2 * i, 2 * i + 2), inward, "out")?.distance ?? Infinity) / 3,
    );
  });
  const [near, far] = [1, 2].map((k) =>
    operators.at(points.map((value, at) => value - k * depths[at >> 1] * normals[at])),
  );
  const mixed = (key: keyof Representation, own: (h: number) => number, sign: number): DenseMatrix =>
    denseMatrix(depths.length, near[key].columns, (i, j) => {
      const at = i + j * depths.length;
      return (
        (i === j ? own(depths[i]) : 0) + (sign * (8 * near[key].data[at] - far[key].data[at])) / (2 * depths[i] ** 2)
      );
    });
  const onStream = mixed("onBoundary", (h) => 3.5 / h ** 2, -1);
  return {
    rows: mixed("onSource", () => 1, -1),
    right: ({ stream, slip, velocity: [u, v] }) =>
      multiplyVector(onStream, stream).map((value, i) => {
        const { before, after } = vertices[i];
        const bending =
          ((u[after] - u[before]) * normals[2 * i] + (v[after] - v[before]) * normals[2 * i + 1]) / (2 * weights[i]);
        return value - (3 * slip[i]) / depths[i] - bending;
      }),
  };
}

/**
 * The share of the convection that counts at each node. Where the velocity jumps it is unbounded, and its interpolant would ring
 * throughout the domain. Viscosity rules there anyway, so it fades out within one far spacing, which the grading resolves.
 */
function inertiaOf({ points, spacings }: PolygonNodes, jumping: readonly Corner[]): Float64Array {
  const reach = Math.max(...spacings);
  const fades = jumping.map(({ point: [x, y] }) => {
    const distances = spacings.map((_, i) => Math.hypot(points[2 * i] - x, points[2 * i + 1] - y));
    return distances.map((r) => (1 - Math.exp(-((r / reach) ** 2))) ** 2);
  });
  return spacings.map((_, i) => fades.reduce((share, fade) => share * fade[i], 1));
}

export interface FlowOptions extends ReciprocityOptions {
  /** How the vorticity on the wall is found: from the integral equation, or by differences along the normal. */
  readonly wall?: "integral" | "difference";
  /** Whether the flow at a corner where the velocity jumps is taken out in closed form, which is the default. */
  readonly corners?: boolean;
}

export interface FlowSystem {
  readonly transport: Transport;
  readonly operators: Reciprocity;
  /** The unknowns at the nodes, less the corner flows. */
  fields(t: number, vorticity: Float64Array): Record<"u" | "v" | "vorticity" | "stream", Float64Array>;
  /** The whole velocity at the nodes. */
  velocity(t: number, vorticity: Float64Array): Float64Array[];
}

export function flowSystem(
  problem: FlowProblem,
  nodes: PolygonNodes,
  options: FlowOptions,
  tick: () => void,
): FlowSystem {
  const { domain, viscosity, stirring, posed } = problem;
  const operators = reciprocity(domain, nodes, options, tick);
  const { vertices } = operators;
  const [byX, byY] = [0, 1].map((axis) => operators.at(nodes.points.subarray(2 * vertices.length), axis));
  const gradients = operators.gradients();
  const corners = cornerFlows(domain, problem, posed.time, options.corners ?? true);
  const wallAt = wallOf(problem, operators, corners);
  const [cornerU, cornerV, cornerVorticity] = ["u", "v", "vorticity"].map((name) =>
    corners.at(name, noDerivative, nodes.points),
  );
  const cornerSlopes = (
    [
      [1, 0, 0, 0],
      [0, 1, 0, 0],
    ] as const
  ).map((derivative) => corners.at("vorticity", derivative, nodes.points));
  const regular = (t: number, vorticity: Float64Array): Float64Array =>
    addScaled(vorticity.slice(), -1, cornerVorticity(t));
  const slopesOf = (t: number, vorticity: Float64Array): Float64Array[] =>
    gradients.map((matrix, axis) => addScaled(multiplyVector(matrix, regular(t, vorticity)), 1, cornerSlopes[axis](t)));
  const sample = sampler([stirring], posed.equations[2].path);
  const stirred = latest((t) => sample(nodes, t)[0]);
  const { rows, right } = options.wall === "difference" ? byDifference(domain, operators) : byIntegral(operators);
  // At a corner the slope along either normal is in the data already, so ω is the mean of its neighbours.
  const isMean = vertices.map(isCorner);
  vertices.forEach(({ before, after }, i) => {
    for (let j = 0; isMean[i] && j < rows.columns; j++)
      rows.data[i + j * rows.rows] = j === i ? 1 : j === before || j === after ? -0.5 : 0;
  });

  const spread = (
    t: number,
    vorticity: Float64Array,
    rim: Float64Array,
    { onBoundary, onSource }: Representation,
    sign: number,
  ): Float64Array => {
    const all = new Float64Array(nodes.count);
    all.set(rim);
    all.set(
      scaled(
        addScaled(multiplyVector(onBoundary, wallAt(t).stream), -1, multiplyVector(onSource, regular(t, vorticity))),
        sign,
      ),
      rim.length,
    );
    return all;
  };
  const regularVelocity = (t: number, vorticity: Float64Array): Float64Array[] => [
    spread(t, vorticity, wallAt(t).velocity[0], byY, 1),
    spread(t, vorticity, wallAt(t).velocity[1], byX, -1),
  ];
  const velocityOf = (t: number, vorticity: Float64Array): Float64Array[] =>
    regularVelocity(t, vorticity).map((part, axis) => addScaled(part, 1, (axis ? cornerV : cornerU)(t)));
  const inertia = inertiaOf(nodes, options.corners === false ? [] : corners.jumping);
  const capacity = new Float64Array(nodes.count).fill(1 / viscosity);
  tick();
  const transport = transportOf(operators, {
    isLinear: false,
    isFrozen: true,
    regular,
    capacity: () => capacity,
    lower(t, vorticity) {
      const [[u, v], [alongX, alongY]] = [velocityOf(t, vorticity), slopesOf(t, vorticity)];
      return stirred(t).map((source, i) => (inertia[i] * (u[i] * alongX[i] + v[i] * alongY[i]) - source) / viscosity);
    },
    lowerJacobian(t, vorticity) {
      const matrix = denseMatrix(nodes.count, nodes.count);
      const slopes = slopesOf(t, vorticity);
      velocityOf(t, vorticity).forEach((speed, axis) => {
        addScaledRows(matrix, scaled(scaled(speed, inertia), 1 / viscosity), gradients[axis]);
        addScaledRows(
          matrix,
          scaled(scaled(slopes[axis], inertia), (axis ? 1 : -1) / viscosity),
          (axis ? byX : byY).onSource,
        );
      });
      return matrix;
    },
    conditions(t, vorticity) {
      const wanted = right(wallAt(t));
      return multiplyVector(rows, regular(t, vorticity)).map((value, i) => (isMean[i] ? value : value - wanted[i]));
    },
    conditionJacobian: () => rows,
  });
  return {
    transport,
    operators,
    velocity: velocityOf,
    fields(t, vorticity) {
      const [u, v] = regularVelocity(t, vorticity);
      return {
        u,
        v,
        vorticity: regular(t, vorticity),
        stream: spread(t, vorticity, wallAt(t).stream, operators.inner, 1),
      };
    },
  };
}
