// Keeps a method within the memory of a tab.
import { RbfError, type Method, type Problem } from "@rbf/core";
import { limits, useTheCommand } from "../limits.js";
import type { Settings } from "../protocol.js";

/** The nodes of an equation in time alone are its steps, which its methods limit themselves. */
const mostNodes = ({ domain, unknowns }: Pick<Problem, "domain" | "unknowns">): number =>
  domain ? Math.floor(limits.nodeValues / unknowns.length) : limits.nodeValues;

const tooMany = (count: number, things: string, most: number): RbfError =>
  new RbfError("too-large", `The problem is too large: it asks for ${count} ${things}, and a page holds ${most}.`, {
    remedy: useTheCommand,
  });

/** Refuses a size that is asked for outright. */
export function checkSize(problem: Problem, { nodes = 0, samples = 0 }: Settings): void {
  if (nodes > mostNodes(problem)) throw tooMany(nodes, "nodes", mostNodes(problem));
  if (samples > limits.samples) throw tooMany(samples, "samples", limits.samples);
}

/** The same method, which fails as soon as it reports more nodes than a tab holds. */
export function guarded(method: Method): Method {
  return {
    ...method,
    approximations: (problem, request) =>
      method.approximations(problem, {
        ...request,
        tick(progress) {
          request.tick(progress);
          const { nodes = 0 } = progress;
          if (problem.domain && nodes > mostNodes(problem)) throw tooMany(nodes, "nodes", mostNodes(problem));
        },
      }),
  };
}
