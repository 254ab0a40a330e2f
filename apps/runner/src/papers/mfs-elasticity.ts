import { problem, solve, spacingFor, type Domain, type ProblemDescription, type Solution } from "@rbf/core";
import { box, cylinder, difference, intersection, scatterNodes } from "@rbf/geometry";
import { mfs } from "@rbf/mfs-sbm";
import table from "../../../../test-fixtures/published/mfs-elasticity.json";
import { shared, type Paper } from "../reproduce/paper.js";

interface Setting {
  /** The share of the pairs of nodes that lie within the support. */
  readonly sparseness?: number;
  readonly y: number;
  readonly z: number;
  readonly r: number;
}

interface Body {
  readonly description: () => ProblemDescription;
  readonly sources: number;
  readonly enlargement: number;
}

const hanging = { elasticity: { E: 4e7, nu: 0.25, force: [0, 0, -2e4] } };
const bar = (top: string | string[], enlargement: number): Body => ({
  description: () => ({
    domain: box({ from: [-0.5, -0.5, -2], to: [0.5, 0.5, 0] }),
    physics: hanging,
    boundary: { top, rest: "free" },
  }),
  sources: 250,
  enlargement,
});

const bodies = {
  textbook: bar(["u = -2.5e-4 * x", "v = -2.5e-4 * y", "w = 6.25e-5 * (x^2 + y^2)"], 4),
  clamped: bar("fixed", 2),
  cantilever: {
    description: () => ({
      domain: box({ from: [-0.5, 0, -0.5], to: [0.5, 2, 0.5] }),
      physics: hanging,
      boundary: { front: "fixed", rest: "free" },
    }),
    sources: 250,
    enlargement: 2,
  },
  cylinder: {
    description() {
      const [outer, bore] = [20, 10].map((radius, k) =>
        cylinder({ from: [0, 0, -10 - k], to: [0, 0, 10 + k], radius }),
      );
      return {
        domain: intersection(difference(outer, bore), box({ from: [0, 0, 0], to: [22, 22, 12] })),
        physics: { elasticity: { E: 2.1e5, nu: 0.3, force: ["100 * x", "100 * y", 0] } },
        boundary: {
          left: ["u = 0", "ty = 0", "tz = 0"],
          front: ["tx = 0", "v = 0", "tz = 0"],
          bottom: ["tx = 0", "ty = 0", "w = 0"],
          rest: "free",
        },
      };
    },
    sources: 430,
    enlargement: 3,
  },
} satisfies Record<string, Body>;

/** The distance within which a share of the pairs of nodes lie. */
function supportOf(domain: Domain, share: number): number {
  const { points, count } = scatterNodes(domain, spacingFor(domain, 150));
  const distances = new Float64Array(count * count).map((_, k) =>
    Math.hypot(...[0, 1, 2].map((axis) => points[3 * (k % count) + axis] - points[3 * Math.floor(k / count) + axis])),
  );
  return distances.sort()[Math.ceil(share * distances.length) - 1];
}

const solutionOf = shared((name: keyof typeof bodies, sparseness: number): Solution => {
  const { description, sources, enlargement } = bodies[name];
  const stated = problem(description());
  const support = supportOf(stated.domain as Domain, sparseness);
  return solve(stated, mfs({ particular: "wendland", smoothness: 0, support, centers: 650, enlargement }), {
    nodes: sources,
  });
});

const places = {
  textbook: ({ z }: Setting) => [0, 0, z],
  clamped: ({ z }: Setting) => [0, 0, z],
  cantilever: ({ y }: Setting) => [0, y, 0],
  cylinder: ({ r }: Setting) => [r * Math.SQRT1_2, r * Math.SQRT1_2, 0],
};

const reading =
  (name: keyof typeof bodies, formula: string) =>
  (setting: Setting): number =>
    solutionOf(name, setting.sparseness ?? 1).evaluate(formula, [places[name](setting)])[0];

const deflection = reading("cantilever", "1000 * w");
const radial = reading("cylinder", "((sxx + syy) / 2 + sxy) / 1000");
const hoop = reading("cylinder", "((sxx + syy) / 2 - sxy) / 1000");
const swelling = reading("cylinder", "(u + v) / sqrt(2)");

export const mfsElasticity: Paper = {
  name: "mfs-elasticity",
  table,
  cases: {
    "bar-uz": reading("textbook", "-1000 * w"),
    "bar-clamped-uz": reading("clamped", "-1000 * w"),
    "bar-szz": reading("textbook", "szz / 1000"),
    "bar-clamped-szz": reading("clamped", "szz / 1000"),
    cantilever: deflection,
    "cantilever-fem": deflection,
    "cylinder-sr": radial,
    "cylinder-sr-fem": radial,
    "cylinder-st": hoop,
    "cylinder-st-fem": hoop,
    "cylinder-ur": swelling,
    "cylinder-ur-fem": swelling,
  },
};
