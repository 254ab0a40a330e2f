// Keeps a method within the memory of a tab.
import { isRecord, RbfError, type Method, type Problem } from "@rbf/core";
import { methodFor, methods } from "@rbf/suite";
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
  if (samples > limits.count) throw tooMany(samples, "samples", limits.count);
}

function checkOptions(
  { time }: Pick<Problem, "time">,
  name: unknown,
  options: Readonly<Record<string, unknown>>,
): void {
  const schemas = methods.find(({ about }) => about.name === name)?.about.options ?? {};
  for (const [key, value] of Object.entries(options)) {
    if (typeof value !== "number") continue;
    if (schemas[key]?.type === "integer" && value > limits.count) throw tooMany(value, key, limits.count);
    const steps = key === "step" && time ? Math.round((time[1] - time[0]) / value) : 0;
    if (steps > limits.count) throw tooMany(steps, "steps", limits.count);
  }
  if (isRecord(options.innerOptions)) checkOptions({ time }, options.inner ?? "lod", options.innerOptions);
}

/** The problem's method, or the one named. It fails as soon as it reports more nodes than a tab holds. */
export function guardedMethod(stated: Problem, name?: string): Method {
  const method = methodFor(stated, name);
  if (stated.method?.name === method.name) checkOptions(stated, method.name, stated.method.options);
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
