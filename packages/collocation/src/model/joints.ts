import {
  add,
  alongAxis,
  constant,
  differentiate,
  divergenceForm,
  evaluateColumns,
  expand,
  findNodes,
  formatExpression,
  isLostByExpanding,
  isUnknown,
  multiply,
  orderOf,
  RbfError,
  siteColumn,
  substitute,
  subtract,
  switchesOf,
  unknown,
  variable,
  variesInSpace,
  withTime,
  type Equation,
  type Expression,
  type Posed,
  type Sites,
} from "@rbf/core";

const farMark = "'";

/** The formula with its unknowns read on the other side of a joint. */
export const onFarSide = (formula: Expression): Expression =>
  substitute(formula, (e) => (isUnknown(e) ? unknown(e.name + farMark, e.derivative) : undefined));

export const isFar = (name: string): boolean => name.endsWith(farMark);
export const nearName = (name: string): string => (isFar(name) ? name.slice(0, -1) : name);

export const alongNormal = (vector: readonly Expression[]): Expression =>
  add(constant(0), ...vector.map((part, axis) => multiply(part, variable(`n${"xyz"[axis]}`))));

type Slope = Expression & { kind: "derivative" };

const slopesIn = (formulas: Expression | readonly Expression[], nested: boolean): Slope[] =>
  findNodes<Slope>(formulas, (e) => e.kind === "derivative" && e.axis !== "t", nested);

/** The equation with a mark in place of each of `slopes`, and the factor of each mark. */
function factorsOf(stated: Expression, slopes: readonly Slope[]): { marked: Expression; factors: Expression[] } {
  const marks = slopes.map((_, i) => variable(`#${i}`));
  const marked = expand(substitute(stated, (e) => marks[slopes.findIndex(({ key }) => key === e.key)]));
  return { marked, factors: marks.map((mark) => differentiate(marked, mark)) };
}

/** The flux in c·div(flux) + rest, with the outermost derivatives that it stands for. c may vary. */
function fluxOf(stated: Expression, dimension: number): { flux: readonly Expression[]; held: Slope[] } | undefined {
  const outer = slopesIn(stated, false);
  const form = divergenceForm(stated, dimension);
  if (orderOf(form.rest) < 2) {
    const isUniform = (slope: Slope): boolean => !variesInSpace(factorsOf(stated, [slope]).factors[0]);
    return { flux: form.flux, held: outer.filter((slope) => crossesJump(slope) && isUniform(slope)) };
  }
  const held = outer.filter((e) => orderOf(expand(e)) === 2);
  const { marked, factors } = factorsOf(stated, held);
  if (orderOf(marked) === 2 || factors.some(({ key }) => key !== factors[0].key)) return undefined;
  return { flux: divergenceForm(add(...held), dimension).flux, held };
}

const crossesJump = (slope: Slope): boolean => switchesOf([slope]).some(isLostByExpanding);

/** Whether two expanded formulas differ at sites of a joint that lies across `axis`, where their unknowns are equal. */
export function differAt(
  { coordinates, time, domain }: Posed,
  sites: Sites,
  axis: string,
  near: Expression,
  far: Expression,
): boolean {
  const { dimension, size } = domain as NonNullable<Posed["domain"]>;
  const gap = subtract(near, far);
  const timed = withTime(sites, dimension, time && time[0] + 0.618 * (time[1] - time[0]));
  const [gaps, slopes, values, normals] = evaluateColumns(
    [gap, differentiate(gap, variable(axis)), near, variable(`n${axis}`)],
    sites.points.length / dimension,
    (input) => siteColumn(input, coordinates, timed) ?? 0.618,
  );
  // A traced joint lies a little off its level, where formulas that meet differ by their slope times that distance.
  const slack = (i: number): number => 1e-6 * size * Math.abs(slopes[i]) + 1e-12 * Math.abs(values[i]);
  return gaps.some((value, i) => Math.abs(normals[i]) > 1e-3 && !(Math.abs(value) <= slack(i)));
}

/** The two things that are equal on both sides of a joint, by the equation for one unknown. */
export interface Continuity {
  /** The unknown, or what its gradient is taken of, as u / solubility. */
  readonly value: Expression;
  /** Per unit of area, along the normal. */
  readonly flux: Expression;
}

/** `isBroken` tells whether the operand of a derivative steps at this joint, along the derivative's axis. */
export function continuityOf(
  { stated, path }: Equation,
  name: string,
  dimension: number,
  isBroken: (slope: Slope) => boolean,
): Continuity {
  const refusal = (reason: string): RbfError =>
    new RbfError("not-applicable", reason, {
      path,
      remedy: "Write the derivatives across it as one divergence of one gradient, such as div(k * grad(u)).",
    });
  const plain = Array.from({ length: dimension }, (_, axis) => unknown(name, alongAxis(axis)));
  const found = fluxOf(stated, dimension);
  const outer = slopesIn(stated, false);
  if (!outer.some(crossesJump)) return { value: unknown(name), flux: alongNormal(found?.flux ?? plain) };
  if (!found) throw refusal("A coefficient jumps, and the equation does not show which flux is continuous there.");

  const breaks = (slope: Slope): boolean => crossesJump(slope) && isBroken(slope);
  const inner = slopesIn(
    outer.map(({ args }) => args[0]),
    true,
  );
  const value = inner.find(breaks)?.args[0] ?? unknown(name);
  const holdsUnknown = (e: Expression): boolean => findNodes(e, isUnknown).some((leaf) => leaf.name === name);
  const isOfValue = ({ args }: Slope): boolean => args[0].key === value.key;
  const stray = isUnknown(value)
    ? undefined
    : inner.find((slope) => (isOfValue(slope) ? !holdsUnknown(value) : holdsUnknown(slope) || breaks(slope)));
  const lost = stray ?? outer.find((slope) => !found.held.includes(slope) && !isOfValue(slope) && breaks(slope));
  if (lost) throw refusal(`A coefficient jumps, and ${formatExpression(lost)} has no meaning there.`);
  return { value, flux: alongNormal(found.flux) };
}
