import { assembleBoundaryDomain, iterationMatrix, seriesTerms, spectrumOf, type DiffusionProblem } from "@rbf/bdie";
import { cellGradients } from "@rbf/bdie/internal";
import { cellsFrom, disk, polygon, type Cells } from "@rbf/geometry";
import { addScaled, lu, maxNorm, multiplyVector, norm, scaled, type DenseMatrix } from "@rbf/linalg";
import { seededRandom } from "@rbf/numerics";
import table from "../../../../test-fixtures/published/bdie.json";
import { shared, type Paper } from "../reproduce/paper.js";

type Place = "square" | "circle" | "parallelogram";
const sizes = [4, 8, 16, 32];

function grid(n: number, map: (s: number, t: number) => number[]): { points: number[][]; cells: number[][] } {
  const points = Array.from({ length: (n + 1) ** 2 }, (_, i) => map((i % (n + 1)) / n, Math.floor(i / (n + 1)) / n));
  const firsts = [...points.keys()].filter((i) => i % (n + 1) < n && i < n * (n + 1));
  return { points, cells: firsts.map((i) => [i, i + 1, i + n + 2, i + n + 1]) };
}

/** A square core, and n/4 rings that blend its rim into the circle. */
function circleCells(n: number): Cells {
  const { points, cells } = grid(n, (s, t) => [1.5 + s, 1.5 + t]);
  const rim = [
    (k: number) => k,
    (k: number) => n + k * (n + 1),
    (k: number) => (n + 1) ** 2 - 1 - k,
    (k: number) => (n - k) * (n + 1),
  ].flatMap((side) => Array.from({ length: n }, (_, k) => side(k)));
  for (let ring = 1, inner = rim; ring <= n / 4; ring++) {
    const outer = rim.map((i, k) => {
      const angle = Math.PI * (k / (2 * n) - 0.75);
      return (
        points.push(
          [Math.cos(angle), Math.sin(angle)].map(
            (v, axis) => points[i][axis] + ((4 * ring) / n) * (2 + v - points[i][axis]),
          ),
        ) - 1
      );
    });
    for (const k of rim.keys())
      cells.push([inner[k], outer[k], outer[(k + 1) % rim.length], inner[(k + 1) % rim.length]]);
    inner = outer;
  }
  return cellsFrom(disk({ center: [2, 2], radius: 1 }), { points, cells });
}

const cellsOf = shared((place: Place, n: number): Cells => {
  if (place === "circle") return circleCells(n);
  const map = (s: number, t: number): number[] => (place === "square" ? [1 + s, 1 + t] : [3 + s + 2 * t, 1 + t]);
  return cellsFrom(polygon({ points: [map(0, 0), map(1, 0), map(1, 1), map(0, 1)] }), grid(n, map));
});

const sizeWith = (place: Place, J: number): number =>
  Math.sqrt(place === "circle" ? (2 * J - 1) / 4 : J) - (place === "circle" ? 0.5 : 1);

const forms = {
  F1: { formulation: "neumann" },
  F2: { formulation: "perturbed" },
  F4: { formulation: "united-all" },
  F5: { formulation: "united" },
  F7: { formulation: "perturbed", localisation: "patch", doubleLayer: "quadratic" },
  F8: { formulation: "united-all", localisation: "patch", doubleLayer: "quadratic" },
  F9: { formulation: "united", localisation: "patch", doubleLayer: "quadratic" },
} as const;
type Form = keyof typeof forms;

/** The coefficient is yᵏ. The solution is x, or x² in test 7. */
function systemOf(form: Form, cells: Cells, k: number, power: number): ReturnType<typeof assembleBoundaryDomain> {
  const isValue = forms[form].formulation.startsWith("united");
  const over = (points: Float64Array, f: (x: number, y: number, i: number) => number): Float64Array =>
    new Float64Array(points.length / 2).map((_, i) => f(points[2 * i], points[2 * i + 1], i));
  const problem: DiffusionProblem = {
    coefficients: (points) => ({
      a: over(points, (_, y) => y ** k),
      gradient: [over(points, () => 0), over(points, (_, y) => k * y ** (k - 1))],
      f: power === 2 ? over(points, (_, y) => 2 * y ** k) : undefined,
    }),
    isValue: () => isValue,
    conditions: ({ points, normals }) => ({
      value: over(points, () => Number(isValue)),
      slope: over(points, () => Number(!isValue)),
      data: over(points, (x, _, i) => (isValue ? x ** power : power * x ** (power - 1) * normals[2 * i])),
    }),
  };
  return assembleBoundaryDomain(cells, problem, { ...forms[form], cellOrder: 6, edgeOrder: 12, unit: 1 });
}

function run(form: Form, place: Place, n: number, test: number): { u: number; grad: number; terms(): number } {
  const [cells, power] = [cellsOf(place, n), test === 7 ? 2 : 1];
  const system = systemOf(form, cells, 2, power);
  const { points, spacings, next, boundary } = cells.nodes;
  const exact = spacings.map((_, i) => points[2 * i] ** power);
  // The perturbed equations return the solution whose mean on the boundary is zero.
  const integral = next.reduce((sum, j, i) => {
    const [a, b] = [points[2 * i], points[2 * j]];
    return sum + Math.hypot(b - a, points[2 * j + 1] - points[2 * i + 1]) * ((a ** power + b ** power) / 2);
  }, 0);
  const mean = forms[form].formulation === "perturbed" ? integral / boundary.weights.reduce((a, b) => a + b) : 0;
  const errorOf = (values: Float64Array): number =>
    maxNorm(values.map((value, i) => value + mean - exact[i])) / maxNorm(exact);
  const values = system.values(lu(system.matrix).solve(system.right));
  const { centres, gradients } = cellGradients(cells, values);
  const slopes = centres.filter((_, at) => at % 2 === 0).map((x) => power * x ** (power - 1));
  return {
    u: errorOf(values),
    grad:
      maxNorm(slopes.map((slope, i) => Math.hypot(gradients[2 * i] - slope, gradients[2 * i + 1]))) / maxNorm(slopes),
    terms() {
      const sum = new Float64Array(system.right.length);
      let [count, last] = [0, 0];
      for (const term of seriesTerms(system)) {
        count++;
        if (Math.abs(errorOf(system.values(addScaled(sum, 1, term))) / errorOf(values) - 1) > 0.1) last = count;
        if (count > last + 30 || count > 400) break;
      }
      return last;
    },
  };
}

const errorsOf = shared((form: Form, place: Place, test: number) =>
  sizes.map((n) => {
    const { u, grad } = run(form, place, n, test);
    return { J: cellsOf(place, n).nodes.count, u, grad };
  }),
);

interface Row {
  readonly domain: Place;
  readonly test: number;
  readonly of: "u" | "grad";
  readonly J: number;
  readonly matrix: "K0" | "K2" | "K4";
  readonly part: "re" | "im";
}

/** The q of error ~ J^(−q/2), by least squares. */
const order =
  (form: Form) =>
  ({ domain, test, of }: Row): number => {
    const runs = errorsOf(form, domain, test).map((errors) => [Math.log(errors.J), Math.log(errors[of])]);
    const mean = runs.reduce((sum, [x]) => sum + x, 0) / runs.length;
    return (
      (-2 * runs.reduce((sum, [x, y]) => sum + (x - mean) * y, 0)) / runs.reduce((sum, [x]) => sum + (x - mean) ** 2, 0)
    );
  };

const terms =
  (form: Form) =>
  ({ domain, test, J }: Row): number =>
    run(form, domain, sizeWith(domain, J), test).terms();

const iterationOf = ({ domain, J, matrix }: Pick<Row, "domain" | "J" | "matrix">, k: number): DenseMatrix =>
  iterationMatrix(
    systemOf(({ K0: "F1", K2: "F2", K4: "F4" } as const)[matrix], cellsOf(domain, sizeWith(domain, J)), k, 1),
  );

const spectra = shared((domain: Place, J: number, matrix: Row["matrix"]) =>
  [0, 2, 4, 6, 8, 10].map((k) => spectrumOf(iterationOf({ domain, J, matrix }, k))),
);

/** The mean growth of late powers, which unlike one eigenvalue settles quickly where many crowd together. */
function radiusOf(matrix: DenseMatrix): number {
  const random = seededRandom(0);
  let x: Float64Array = new Float64Array(matrix.rows).map(() => random.uniform() - 0.5);
  let growth = 0;
  for (let power = 0; power < 300; power++) {
    x = multiplyVector(matrix, scaled(x, 1 / norm(x)));
    if (power >= 200) growth += Math.log(norm(x)) / 100;
  }
  return Math.exp(growth);
}

export const bdiePaper: Paper = {
  name: "bdie",
  table,
  cases: {
    "series-terms-neumann": terms("F2"),
    "series-terms-dirichlet-all": terms("F4"),
    "neumann-order": order("F2"),
    "dirichlet-all-order": order("F4"),
    "dirichlet-interior-order": order("F5"),
    "localised-neumann-order": order("F7"),
    "localised-dirichlet-all-order": order("F8"),
    "localised-dirichlet-interior-order": order("F9"),
    "spectral-radius": (row: Row) => radiusOf(iterationOf(row, 2)),
    "spectrum-box": ({ domain, J, matrix, part }: Row) =>
      Math.max(...spectra(domain, J, matrix).flatMap(({ real, imaginary }) => [...(part === "re" ? real : imaginary)])),
  },
};
