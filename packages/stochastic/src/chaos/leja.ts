// Interpolation on a sparse grid of weighted Leja points. They are nested, so each term costs one solve.
import { addScaled } from "@rbf/linalg";
import { families, type Family } from "./families.js";

type Law = keyof typeof families;

/** The degree in each input. */
export type Term = readonly number[];

const candidateCount = 4001;

/** The points of one law, and Newton's basis on them: N(k) is 1 at point k, and 0 at those before. */
class LejaLine {
  /** Off the middle, where a product of inputs or an odd function would show nothing. */
  readonly points = [0.137];
  /** The orthonormal coefficients of each N(k). */
  readonly coefficients = [Float64Array.of(1)];
  private readonly family: Family;
  private readonly candidates: Float64Array;
  private readonly scores: Float64Array;

  constructor(law: Law) {
    this.family = families[law];
    const even = Float64Array.from({ length: candidateCount }, (_, i) => (2 * (i + 0.5)) / candidateCount - 1);
    this.candidates = even.map((s) => (law === "normal" ? 16 * s : Math.sin((Math.PI * s) / 2)));
    // The uniform weight keeps the points off the ends, where a parameter is often degenerate.
    this.scores = this.candidates.map((x) => (law === "normal" ? (-x * x) / 4 : Math.log(1 - x * x) / 4));
  }

  reach(degree: number): void {
    const { points, coefficients, candidates, scores, family } = this;
    for (let k = points.length; k <= degree; k++) {
      let best = 0;
      for (let i = 0; i < candidateCount; i++) {
        scores[i] += Math.log(Math.abs(candidates[i] - points[k - 1]));
        if (scores[i] > scores[best]) best = i;
      }
      points.push(candidates[best]);
      const c = coefficients[k - 1];
      const scale = this.newton(k - 1, points[k]) * (points[k] - points[k - 1]);
      const entry = (n: number): number =>
        family.coupling(n) * (c[n - 1] ?? 0) + family.coupling(n + 1) * (c[n + 1] ?? 0) - points[k - 1] * (c[n] ?? 0);
      coefficients.push(Float64Array.from({ length: k + 1 }, (_, n) => entry(n) / scale));
    }
  }

  newton(k: number, x: number): number {
    let product = 1;
    for (let j = 0; j < k; j++) product *= (x - this.points[j]) / (this.points[k] - this.points[j]);
    return product;
  }
}

/** Terms are added so that all those below one come before it. */
export class SparseGrid {
  readonly terms: Term[] = [];
  private readonly lines: LejaLine[];
  /** For each term, those below it: their basis function at its point, and its share in their coefficient. */
  private readonly below: { index: number; atPoint: number; share: number }[][] = [];

  constructor(laws: readonly Law[]) {
    this.lines = laws.map((law) => new LejaLine(law));
  }

  /** Adds a term, and gives its point in the standard variables. */
  add(term: Term): number[] {
    const { lines, terms } = this;
    lines.forEach((line, k) => line.reach(term[k]));
    const point = lines.map((line, k) => line.points[term[k]]);
    terms.push(term);
    this.below.push(
      terms.flatMap((other, index) =>
        other.some((degree, k) => degree > term[k])
          ? []
          : {
              index,
              atPoint: lines.reduce((product, line, k) => product * line.newton(other[k], point[k]), 1),
              share: lines.reduce((product, line, k) => product * line.coefficients[term[k]][other[k]], 1),
            },
      ),
    );
    return point;
  }

  /** What the value at the next point adds to the interpolant on the points before, given their surpluses. */
  surplus(values: Float64Array, earlier: readonly Float64Array[]): Float64Array {
    const surplus = values.slice();
    for (const { index, atPoint } of this.below[earlier.length])
      if (index < earlier.length) addScaled(surplus, -atPoint, earlier[index]);
    return surplus;
  }

  /** The root mean square of a term's basis function. */
  norm(index: number): number {
    return Math.sqrt(this.below[index].reduce((sum, { share }) => sum + share * share, 0));
  }

  /** The orthonormal coefficients of the interpolant, from the values at the first so many points. */
  coefficients(values: readonly Float64Array[]): Float64Array[] {
    const surpluses: Float64Array[] = [];
    const result = values.map(({ length }) => new Float64Array(length));
    for (const column of values) {
      const surplus = this.surplus(column, surpluses);
      for (const { index, share } of this.below[surpluses.length]) addScaled(result[index], share, surplus);
      surpluses.push(surplus);
    }
    return result;
  }
}

/** The terms in `count` inputs whose degrees sum to `degree`. */
export function termsOfDegree(count: number, degree: number): Term[] {
  if (count === 1) return [[degree]];
  return Array.from({ length: degree + 1 }, (_, rest) =>
    termsOfDegree(count - 1, rest).map((tail) => [degree - rest, ...tail]),
  ).flat();
}
