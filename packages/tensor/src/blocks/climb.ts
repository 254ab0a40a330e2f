import {
  conditionsOf,
  invalid,
  isRbfError,
  RbfError,
  resultDistance,
  switchesOf,
  type Approximation,
  type Request,
  type Result,
  type Schema,
} from "@rbf/core";
import { productOf } from "../lines/line.js";
import { distanceOn } from "./distance.js";
import { featureTest } from "./features.js";
import type { OnBlock } from "./scope.js";

/** The grids of a method, in nodes along an axis of middling length. */
interface Grids {
  readonly first: number;
  readonly most: number;
  readonly growth?: number;
  /** The fewest nodes that an axis can have. */
  readonly least: number;
  /** The nodes along each axis, where the user has stated them. */
  readonly stated?: readonly number[];
}

export interface Rung<Details> extends Approximation<Details> {
  /** An error that a finer grid would not show, such as that of the time steps. */
  readonly hiddenError?: number;
}

export const gridSchema = (least: number, about: string): Schema => ({
  type: "list",
  of: { type: "integer", min: least },
  least: 1,
  about,
});

function gridsOf({ block: { lengths, dimension } }: OnBlock, request: Request, grids: Grids): number[][] {
  const { first, most, least, stated, growth = 1.3 } = grids;
  if (stated && stated.length !== dimension)
    throw invalid(`Give one count for each of the ${dimension} axes.`, { path: ["method", "grid"] });
  // Nodes follow the square root of the length, for a long side has the same layers at its ends as a short one.
  const shortest = Math.min(...lengths);
  const shares = lengths.map((length) => Math.sqrt(Math.min(length / shortest, 12)));
  const countsFor = (middling: number): number[] =>
    shares.map((share) => Math.max(least, Math.round((middling * share) / productOf(shares) ** (1 / dimension))));
  const fixed = stated ?? (request.nodes && countsFor(request.nodes ** (1 / dimension)));
  if (fixed) {
    if (productOf(fixed) > (1.3 * most) ** dimension) {
      throw new RbfError("too-large", `A grid of ${fixed.join(" by ")} nodes is more than this method can take.`, {
        remedy: `Ask for at most ${Math.round(most ** dimension)} nodes.`,
      });
    }
    const coarser = fixed.map((count) => Math.max(least, Math.min(count - 2, Math.round(count / growth))));
    return coarser.every((count, axis) => count < fixed[axis]) ? [coarser, [...fixed]] : [[...fixed]];
  }
  const all = [countsFor(first)];
  for (let middling = first * growth; middling <= most; middling *= growth) {
    // With one node more, a symmetric solution would not change at all.
    const before = all[all.length - 1];
    all.push(countsFor(middling).map((count, axis) => Math.max(count, before[axis] + 2)));
  }
  return all;
}

const unseen = {
  code: "unresolved-data",
  message: "The data have a feature that lies between the nodes of this grid, so the error cannot be estimated.",
  remedy: "Use rbf-fd, which puts nodes where they are needed.",
};

/**
 * Twice what is left if the changes go on shrinking as they last did. Beside a singular corner they shrink slowly and
 * unevenly, so a change is believed only as far as the trend before it allows.
 */
function errorAfter(changes: readonly number[], isRough: boolean): number {
  const [last, before = Infinity, earlier = Infinity] = [...changes].reverse();
  if (changes.length === 1) return 2 * last;
  const trend = isRough ? 0.5 : 0.7 * Math.min(1, before / earlier || 0) ** 2;
  const change = Math.max(last, trend * before);
  const ratio = Math.min(0.8, change / before || 0);
  return change * Math.max(0.3, (2 * ratio) / (1 - ratio));
}

/** Solves on ever finer grids. A rung may give nothing, if its grid is too coarse to be of use. */
export function* climb<Details>(
  posed: OnBlock,
  request: Request,
  grids: Grids,
  rung: (counts: number[], index: number) => Rung<Details> | undefined,
): Generator<Approximation<Details>> {
  const { problem } = posed;
  const all = gridsOf(posed, request, grids);
  const shows = featureTest(posed);
  while (all.length > 2 && !shows(all[0])) all.shift();

  function* rungs(): Generator<Rung<Details> & { counts: number[] }> {
    let failures = 0;
    for (const [index, counts] of all.entries()) {
      request.tick({ stage: "grid", nodes: productOf(counts) });
      try {
        const found = rung(counts, index);
        if (found) yield { ...found, counts };
      } catch (error) {
        // A coarse grid can make a sound problem singular or divergent, so that verdict needs finer ones.
        const isDoubtful = isRbfError(error) && ["singular", "diverged"].includes(error.code);
        if (!isDoubtful || index === all.length - 1 || ++failures > 2) throw error;
      }
    }
  }

  // Across a jump or a kink the error falls by fits and starts, and one small change proves nothing.
  const formulas = [...problem.equations, ...conditionsOf(problem)].map(({ stated }) => stated);
  const isRough = switchesOf([...formulas, ...problem.initial.map(({ value }) => value)]).length > 0;
  let previous: Result | undefined;
  const changes: number[] = [];
  for (const { hiddenError = 0, counts, ...found } of rungs()) {
    const { result } = found;
    if (previous?.kind === "field" && result.kind === "field")
      changes.push(distanceOn(posed, counts, previous.field, result.field));
    else if (previous) changes.push(resultDistance(problem, previous, result).rms);
    previous = result;
    // A coarser grid may have shown the feature by luck.
    const isBlind = !shows(counts);
    const isTooEarly = changes.length < (isRough && all.length > 2 ? 2 : 1);
    const errorEstimate = isBlind || isTooEarly ? Infinity : errorAfter(changes, isRough) + hiddenError;
    yield { ...found, errorEstimate, warnings: [...(found.warnings ?? []), ...(isBlind ? [unseen] : [])] };
  }
}
