import { invalid, underPath, type Domain } from "@rbf/core";
import { checkOrdered } from "./checks.js";
import { Intervals } from "./line/intervals.js";
import { asShape, named, type Operation, type Shape } from "./shape.js";

/** Its parts are `left` and `right`. */
export function interval({ from, to, name }: { from: number; to: number; name?: string }): Domain {
  const [[left], [right]] = checkOrdered([from], [to], 1);
  return named(
    new Intervals([
      { x: left, names: ["left"] },
      { x: right, names: ["right"] },
    ]),
    name,
  );
}

function combination(operation: Operation, members: readonly Domain[]): Domain {
  if (members.length === 0) throw invalid(`A ${operation} needs at least one shape.`);
  return members.map(asShape).reduce((whole: Shape, member, i) =>
    underPath([i], () => {
      if (member.dimension !== whole.dimension)
        throw invalid(`A ${member.dimension}D shape cannot be combined with a ${whole.dimension}D one.`);
      const combined = whole.combine(operation, member);
      if (combined) return combined;
      throw invalid(
        `The domain is empty: ${operation === "difference" ? "this shape covers all that is left" : "this shape does not overlap the others"}.`,
      );
    }),
  );
}

export const union = (...members: Domain[]): Domain => combination("union", members);
export const intersection = (...members: Domain[]): Domain => combination("intersection", members);
/** The first shape without the others. */
export const difference = (...members: Domain[]): Domain => combination("difference", members);
