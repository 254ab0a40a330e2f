// Approximate fundamental solutions: the responses to narrow Gaussians outside the domain, as sine series.
import { formatPoint, RbfError } from "@rbf/core";
import type { Shape } from "@rbf/geometry";
import { pointAt } from "../bases/basis.js";
import { bumpsAt, eigenvalueOf, responseBasis, squareAround, type Square } from "../bases/sines.js";
import { exteriorForm, type Exterior } from "./exterior.js";
import type { Form } from "./form.js";

export interface ApproximateOptions {
  /** The length of the series along each axis. */
  readonly terms?: number;
  /** Abel's α: a source is the Gaussian exp(−r²/4α) in the square's units. */
  readonly abel?: number;
}

/** The Gaussians inside the domain, and the last terms of their series, are e to the minus this. */
const negligible = 24;
const mostTerms = 170;

/** The distance from the domain to the nearest source, in the square's units. */
function clearanceOf(shape: Shape, { centre, unit }: Square, sources: Float64Array): number {
  let least = Infinity;
  for (let j = 0; 2 * j < sources.length; j++) {
    const source = pointAt(sources, 2, j);
    if (source.some((x, axis) => Math.abs(x - centre[axis]) >= unit)) {
      throw new RbfError(
        "invalid-input",
        `The source at ${formatPoint(source)} lies outside the square of the sine series.`,
        {
          path: ["method"],
          remedy: `Keep sources within ${unit} of ${formatPoint(centre)} along each axis, or use form: mfs.`,
        },
      );
    }
    least = Math.min(least, shape.nearestBoundary(source).distance / unit);
  }
  return least;
}

/** Undefined where a hole or an inlet leaves the Gaussians too little room. */
export function approximateForm(
  setup: Exterior & ApproximateOptions,
  count: number,
  square = squareAround(setup.shape),
): (Form & Required<ApproximateOptions>) | undefined {
  const form = exteriorForm(
    {
      ...setup,
      distance: setup.distance ?? 0.4 * square.unit,
      basis(operator, sources) {
        const bumps = bumpsAt(square, terms, sources, (n) => Math.exp(-abel * eigenvalueOf(n)));
        return responseBasis(square, bumps, operator.shift);
      },
    },
    count,
  );
  const { abel = clearanceOf(setup.shape, square, form.sources) ** 2 / (4 * negligible) } = setup;
  const { terms = Math.ceil((2 / Math.PI) * Math.sqrt(negligible / abel)) } = setup;
  return terms > mostTerms && setup.terms === undefined ? undefined : { ...form, abel, terms };
}
