// The Galerkin method of Jung and Song: the modes of a randomly placed source do not couple, so each is one solve.
import { RbfError, type Approximation, type Method, type Posed, type Request } from "@rbf/core";
import { gaugeFor } from "../gauge.js";
import { bestOf, parametersOf, warningsOf, type Solved } from "../realisation.js";
import { innerShare } from "./collocation.js";
import { expansionOf, scalesOf, type ChaosDetails } from "./expansion.js";
import { termsOfDegree, type Term } from "./leja.js";
import { modeProblem, type RandomSource } from "./random-sources.js";

/** A small mode needs few digits, but it must be resolved. */
const loosest = 0.1;

export function* byGalerkin(
  problem: Posed,
  sources: readonly RandomSource[],
  inner: Method,
  request: Request,
  { degree: fixed, solves: most }: { degree?: number; solves: number },
): Generator<Approximation<ChaosDetails>> {
  const laws = parametersOf(problem);
  const solveMode = (term: Term, tol: number): Solved => {
    request.tick({ stage: `mode ${term.join(", ")}` });
    return bestOf(modeProblem(problem, sources, term), inner, { ...request, tol }, `In mode ${term.join(", ")}`);
  };
  const terms: Term[] = [laws.map(() => 0)];
  const solves = [solveMode(terms[0], innerShare * request.tol)];
  const gauge = gaugeFor(problem, solves[0].field);
  const readings = [gauge.read(solves[0].field)];
  const degreeOf = (term: Term): number => term.reduce((a, b) => a + b);
  /** Each unknown's deviation at the points of the gauge, from the modes up to a degree. */
  const deviation = (degree: number): Float64Array => {
    const modes = readings.filter((_, j) => j > 0 && degreeOf(terms[j]) <= degree);
    return readings[0].map((_, i) => Math.sqrt(modes.reduce((sum, mode) => sum + mode[i] ** 2, 0)));
  };

  for (let degree = 1, due = fixed ?? 4; ; degree++) {
    const scales = scalesOf(gauge, readings);
    const expected = Math.max(...readings.slice(-2 * laws.length).map((reading) => gauge.relative(reading, scales)));
    const tol = Math.min(loosest, (innerShare * request.tol) / Math.min(1, expected * Math.sqrt(degree)));
    for (const { coordinates } of sources) {
      for (const own of termsOfDegree(coordinates.length, degree)) {
        terms.push(laws.map((_, input) => own[coordinates.findIndex((coordinate) => coordinate.input === input)] ?? 0));
        solves.push(solveMode(terms[terms.length - 1], tol));
        readings.push(gauge.read(solves[solves.length - 1].field));
      }
    }
    const isLast = fixed === undefined ? solves.length >= most : degree === fixed;
    if (degree < due && !isLast) continue;
    due = 2 * Math.ceil(0.7 * degree);

    // The deviation converges like a power of the degree. Two halvings show which, and so what is left.
    const final = scalesOf(gauge, readings);
    const [full, half, quarter] = [1, 2, 4].map((share) => deviation(Math.floor(degree / share)));
    const [change, before] = [
      [full, half],
      [half, quarter],
    ].map(([a, b]) =>
      gauge.relative(
        a.map((value, i) => value - b[i]),
        final,
      ),
    );
    const ratio = Math.min(0.85, Math.max(0.15, change / before || 0));
    const tail = (1.5 * change * ratio) / (1 - ratio);
    const innerError = Math.hypot(
      ...solves.map(({ errorEstimate }, j) => errorEstimate * Math.min(1, gauge.relative(readings[j], final))),
    );
    const series = {
      terms: [...terms],
      members: solves.map(({ field }) => field),
      coefficients: (columns: readonly Float64Array[]) => columns,
    };
    yield {
      ...expansionOf(problem, series, gauge, readings),
      nodes: Math.max(...solves.map(({ nodes }) => nodes)),
      options: { scheme: "galerkin", inner: solves[0].chosen?.method ?? inner.name, degree, solves: solves.length },
      errorEstimate: tail + innerError,
      warnings: warningsOf(solves),
    };
    if (fixed !== undefined || tail + innerError <= request.tol || (innerError > request.tol && tail < innerError))
      return;
    const needed = solves.length * (tail / request.tol) ** (-1 / Math.log2(ratio));
    if (!isLast && (degree < 16 || needed < 2 * most)) continue;
    if (request.nodes !== undefined) return;
    throw new RbfError("not-converged", `The deviation converges slowly, and ${most} modes do not suffice.`, {
      remedy: "Loosen the tolerance, or raise the option mostSolves.",
    });
  }
}
