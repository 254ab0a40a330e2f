import {
  compileFunction,
  differentiateBy,
  parseFormula,
  problem,
  solve,
  variable,
  type Domain,
  type Point,
} from "@rbf/core";
import { curve, difference, disk, rectangle } from "@rbf/geometry";
import { cauchySolver, lmfs, type BoundarySite, type Condition } from "@rbf/mfs-sbm";
import { seededRandom } from "@rbf/numerics";
import table from "../../../../test-fixtures/published/lmfs-inverse-cauchy.json";
import { shared, type Paper } from "../reproduce/paper.js";

interface Setting {
  readonly N: number;
  readonly ns: number;
  readonly noise: number;
  readonly norm: "Emaxr" | "Eglobal";
}

interface Example {
  readonly domain: () => Domain;
  readonly exact: string;
  /** The shift of the equation, then the factors that annihilate its source. */
  readonly factors: readonly number[];
  readonly given: Readonly<Record<string, readonly Condition[]>>;
}

const both = [{ value: 1 }, { flux: 1 }];
const hole = (x: number, r: string): Domain => curve({ x: `${x} + (${r}) * cos(s)`, y: `(${r}) * sin(s)` });

const examples: readonly Example[] = [
  {
    domain: () => rectangle({ from: [0, 0], to: [1, 1] }),
    exact: "4 * (exp(x / (2 * pi)) + exp(y / (2 * pi))) + (sin(x) + cos(y)) / 5 + (x^3 + y^3) / 2 + 5 * (x + y) - 2.5",
    factors: [(2 * Math.PI) ** -2, -1, 0, 0],
    given: { bottom: both, right: [{ value: 1 }], top: [{ value: 1 }] },
  },
  {
    domain: () => difference(disk({ center: [0, 0], radius: 1.5 }), disk({ center: [0, 0], radius: 1, name: "inner" })),
    exact: "sin((x + y) / sqrt(2)) + exp(x / (8 * pi)) + exp(y / (8 * pi))",
    factors: [-1, (8 * Math.PI) ** -2],
    given: { inner: both },
  },
  {
    domain: () =>
      difference(
        curve({ r: "4 * sqrt(cos(2 * theta) + sqrt(1.1 - sin(2 * theta)^2))", name: "outer" }),
        hole(0, "0.5 * (cos(3 * s) + sqrt(2 - sin(3 * s)^2))^(1 / 3)"),
        hole(-3, "0.5 + cos(4 * s)^2"),
        hole(3, "0.7 * (exp(sin(s)) * sin(2 * s)^2 + exp(cos(s)) * cos(2 * s)^2)"),
      ),
    exact: "sin(0.75 * x) + sin(0.75 * y) + (x^3 + y^3) / 48 + 10",
    factors: [0, -0.5625, 0],
    given: { outer: both },
  },
];

/** The relative errors at the nodes without noise, and what unit noise adds in each draw: the fit is linear. */
const responses = shared((index: number, nodes: number, neighbors: number) => {
  const {
    domain,
    exact,
    given,
    factors: [shift, ...factors],
  } = examples[index];
  const formula = parseFormula(exact, ["x", "y"]);
  const [u, ux, uy, uxx, uyy] = [
    [0, 0],
    [1, 0],
    [0, 1],
    [2, 0],
    [0, 2],
  ].map(([x, y]) => compileFunction(differentiateBy(formula, [x, y, 0, 0]), ["x", "y"].map(variable)));
  const source = (point: Point): number => uxx(point) + uyy(point) - shift * u(point);
  const conditions = ({ names }: BoundarySite): readonly Condition[] => names.flatMap((name) => given[name] ?? []);
  const solver = cauchySolver({
    domain: domain(),
    shift,
    nodes,
    conditions,
    source,
    factors,
    degree: 3,
    neighbors,
    weight: 100,
  });
  const random = seededRandom(0);
  const solveWith = (noise: number): Float64Array =>
    solver.solve(
      ({ point, normal }, { flux }) =>
        (flux ? normal[0] * ux(point) + normal[1] * uy(point) : u(point)) * (1 + noise * (2 * random.uniform() - 1)),
    );
  const clean = solveWith(0);
  const truth = clean.map((_, i) => u(solver.nodes.subarray(2 * i, 2 * i + 2)));
  return { truth, clean, draws: Array.from({ length: 5 }, () => solveWith(1).map((value, i) => value - clean[i])) };
});

const errorOn =
  (index: number) =>
  ({ N, ns, noise, norm }: Setting): number => {
    const { truth, clean, draws } = responses(index, N, ns);
    const errors = draws.map((draw) => {
      const misses = clean.map((value, i) => value + noise * draw[i] - truth[i]);
      return norm === "Eglobal"
        ? Math.hypot(...misses) / Math.hypot(...truth)
        : Math.max(...misses.map((miss, i) => Math.abs(miss / truth[i])));
    });
    return errors.sort((a, b) => a - b)[2];
  };

/** A direct solve supplies the values that an inverse one starts from. */
function roundTrip({ N }: Setting): number {
  const common = { domain: curve({ r: "1 + cos(4 * theta)^2" }), equation: "lap(u) = 1.5 * (x + y)" };
  const [hidden, flux] = ["where x > 0 and y < 0", "dn(u) = 0.8 * (x + y)"];
  const direct = solve(
    problem({ ...common, boundary: { [hidden]: "u = exp(x / pi) * sin(y / 4) + x + y + 40", rest: flux } }),
    lmfs(),
    { nodes: N },
  );
  const define = { seen: ({ x, y }: { x: number; y: number }) => direct.at([x, y]) };
  const stated = problem({ ...common, define, boundary: { [hidden]: "unknown", rest: [flux, "u = seen"] } });
  const inverse = solve(stated, lmfs({ degree: 3, neighbors: 40, weight: 0.1 }), { nodes: N });
  const differences = Array.from({ length: 200 }, (_, k) => {
    const angle = (-Math.PI * (k + 0.5)) / 400;
    const point = [Math.cos(angle), Math.sin(angle)].map((x) => x * (1 + Math.cos(4 * angle) ** 2));
    return Math.abs(inverse.at(point) / direct.at(point) - 1);
  });
  return Math.max(...differences);
}

export const lmfsInverseCauchy: Paper = {
  name: "lmfs-inverse-cauchy",
  table,
  cases: {
    ...Object.fromEntries(
      examples.flatMap((_, k) => ["ns", "N"].map((varied) => [`ex${k + 1}-vs-${varied}`, errorOn(k)])),
    ),
    ex4: roundTrip,
  },
};
