import type { Point } from "../domain.js";
import { invalid, RbfError } from "../errors.js";
import type { Posed } from "../problem/types.js";
import type { Method } from "./method.js";

/** Nodes that the user brings. */
export interface OwnNodes {
  readonly points: readonly Point[];
  /** For each node, the part of the boundary that it is on, or nothing. It settles whose a corner is. */
  readonly parts?: readonly (string | undefined)[];
  /** Names a node in messages, such as by its line in a file. */
  label?(index: number): string;
}

export function checkOwnNodes({ domain }: Posed, method: Method, given: OwnNodes | readonly Point[]): OwnNodes {
  if (!domain || !method.takesNodes) {
    throw new RbfError("not-applicable", `${method.name} does not apply: it cannot use given nodes here.`, {
      remedy: "rbf-fd and kansa can, in a problem with a domain.",
    });
  }
  const own = (Array.isArray(given) ? { points: given } : given) as OwnNodes;
  const path = ["nodes"];
  if (!Array.isArray(own?.points) || own.points.length < 3)
    throw invalid("Give a count of nodes, or a list of at least 3 points.", { path });
  const isPoint = (point: Point): boolean =>
    point?.length === domain.dimension && Array.from(point).every(Number.isFinite);
  const wrong = own.points.findIndex((point) => !isPoint(point));
  if (wrong >= 0) throw invalid(`Node ${wrong + 1} is not a list of ${domain.dimension} finite numbers.`, { path });
  if (own.parts && own.parts.length !== own.points.length)
    throw invalid(`There are ${own.points.length} nodes, but ${own.parts.length} parts.`, { path });
  return own;
}
