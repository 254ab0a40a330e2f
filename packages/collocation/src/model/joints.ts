import {
  add,
  alongAxis,
  constant,
  differentiate,
  divergenceForm,
  expand,
  findNodes,
  isLostByExpanding,
  isUnknown,
  multiply,
  orderOf,
} from "@rbf/core";
import { RbfError, substitute, switchesOf, unknown, variable, type Equation, type Expression } from "@rbf/core";

const farMark = "'";

/** The formula with its unknowns read on the other side of a joint. */
export const onFarSide = (formula: Expression): Expression =>
  substitute(formula, (e) => (isUnknown(e) ? unknown(e.name + farMark, e.derivative) : undefined));

export const isFar = (name: string): boolean => name.endsWith(farMark);
export const nearName = (name: string): string => (isFar(name) ? name.slice(0, -1) : name);

export const alongNormal = (vector: readonly Expression[]): Expression =>
  add(constant(0), ...vector.map((part, axis) => multiply(part, variable(`n${"xyz"[axis]}`))));

/** The flux in c·div(flux) + rest, where c varies and so keeps `divergenceForm` from seeing it. */
function scaledFlux(stated: Expression, dimension: number): Expression[] | undefined {
  const outer = findNodes(stated, (e) => e.kind === "derivative" && e.axis !== "t", false).filter(
    (e) => orderOf(expand(e)) === 2,
  );
  const marks = outer.map((_, i) => variable(`#${i}`));
  const marked = expand(substitute(stated, (e) => marks[outer.findIndex(({ key }) => key === e.key)]));
  const factors = marks.map((mark) => differentiate(marked, mark).key);
  if (orderOf(marked) === 2 || factors.some((key) => key !== factors[0])) return undefined;
  return divergenceForm(add(...outer), dimension).flux.slice();
}

/** What crosses a joint per unit of area, along the normal, by the equation for the unknown `name`. */
export function normalFlux({ stated, path }: Equation, name: string, dimension: number): Expression {
  const form = divergenceForm(stated, dimension);
  let flux = orderOf(form.rest) < 2 ? form.flux : scaledFlux(stated, dimension);
  if (!flux && switchesOf([stated]).some(isLostByExpanding)) {
    throw new RbfError(
      "not-applicable",
      "A coefficient jumps, and the equation does not show which flux is continuous there.",
      {
        path,
        remedy: "Write its second derivatives as one divergence, such as div(k * grad(u)).",
      },
    );
  }
  flux ??= Array.from({ length: dimension }, (_, axis) => unknown(name, alongAxis(axis)));
  return alongNormal(flux);
}
