// Methods from the user's own modules. Only --plugin loads code: no problem file or job can name a module.
import * as core from "@rbf/core";
import { defineMethod, invalid, isRbfError, isRecord } from "@rbf/core";
import type { Approximation, Field, Method, MethodDefinition, MethodFactory, Problem } from "@rbf/core";
import * as geometry from "@rbf/geometry";
import * as kernels from "@rbf/kernels";
import * as linalg from "@rbf/linalg";
import * as numerics from "@rbf/numerics";
import { methodFor as chooseMethod, methods } from "@rbf/suite";
import type { Command } from "commander";
import { pathToFileURL } from "node:url";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { repeated } from "./arguments.js";
import { readInput } from "./files.js";

const loaded: MethodFactory<never>[] = [];
const environmentKey = "rbf.plugins";

export const knownMethods = (): MethodFactory<never>[] => [...methods, ...loaded];

export const methodFor = (problem: Problem, name?: string, options?: Record<string, unknown>): Method =>
  chooseMethod(problem, name, options, knownMethods());

/** Holds a module to the contract, and names it when it fails. */
function inspector(path: string): { blame(error: unknown): unknown; checkedFactory(given: unknown): MethodFactory } {
  const blame = (error: unknown): unknown =>
    isRbfError(error) ? error : invalid(`The plug-in ${path} failed: ${String(error)}.`);
  const demand = (holds: unknown, rule: string): void => {
    if (!holds) throw invalid(`The plug-in ${path} breaks the contract: ${rule}.`);
  };
  const guarded = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw blame(error);
    }
  };
  const checkedField = (field: Field, width: number): Field => {
    demand(typeof field?.values === "function", "a field must have a function values(quantities, sites)");
    return {
      ...field,
      values(quantities, sites) {
        const columns = guarded(() => field.values(quantities, sites));
        const fits = Array.isArray(columns) && columns.length === quantities.length;
        demand(
          fits && columns.every((column) => column?.length === sites.points.length / width),
          "values must give one column for each quantity, with one number for each point",
        );
        return columns.map((column) => Float64Array.from(column));
      },
    };
  };
  const checkedApproximation = (given: Approximation, width: number): Approximation => {
    demand(given?.nodes > 0, "each approximation must have nodes, a positive number");
    const { result, errorEstimate = 0, options = {} } = given;
    demand(errorEstimate >= 0, "errorEstimate must be a number that is not negative");
    demand(
      ["field", "modes", "random"].includes(result?.kind),
      'each approximation must have a result, such as { kind: "field", field }',
    );
    const own = (field: Field): Field => checkedField(field, width);
    if (result.kind === "field") return { ...given, options, result: { ...result, field: own(result.field) } };
    if (result.kind === "random")
      return { ...given, options, result: { ...result, mean: own(result.mean), deviation: own(result.deviation) } };
    demand(
      result.modes?.length > 0 && result.modes.length === result.eigenvalues?.length,
      "there must be one mode for each eigenvalue",
    );
    return { ...given, options, result: { ...result, modes: result.modes.map(own) } };
  };
  const checkedMethod = (method: Method): Method => ({
    name: method.name,
    takesNodes: method.takesNodes,
    accepts(problem) {
      const verdict = guarded(() => method.accepts(problem));
      demand(verdict === true || typeof verdict?.reason === "string", "accepts must give true or { reason }");
      return verdict;
    },
    *approximations(problem, request) {
      try {
        const all = method.approximations(problem, request);
        demand(
          typeof all?.[Symbol.iterator] === "function",
          "approximations must be a generator or give a list, and cannot be async",
        );
        for (const each of all) yield checkedApproximation(each, problem.coordinates.length);
      } catch (error) {
        throw blame(error);
      }
    },
  });
  const factoryOf = (given: unknown): MethodFactory => {
    if (typeof given === "function" && "about" in given) return given as MethodFactory;
    demand(isRecord(given), "its default export must be a method, or a function that takes the toolkit and gives one");
    const definition = given as Partial<MethodDefinition<object, unknown>>;
    for (const key of ["accepts", "approximations"] as const)
      demand(typeof definition[key] === "function", `its method has no function ${key}`);
    return defineMethod({ summary: "", options: {}, ...definition } as MethodDefinition<object, unknown>);
  };
  const checkedFactory = (given: unknown): MethodFactory => {
    const factory = factoryOf(given);
    const { name } = factory.about;
    demand(
      typeof name === "string" && /^[\p{L}\p{N}_-]+$/u.test(name),
      "its method needs a name of letters, digits and hyphens",
    );
    demand(!knownMethods().some(({ about }) => about.name === name), `the name "${name}" is taken`);
    return Object.assign((options?: Record<string, unknown>) => checkedMethod(guarded(() => factory(options))), {
      about: factory.about,
    });
  };
  return { blame, checkedFactory };
}

export const withPluginOption = (command: Command): Command =>
  command.option("--plugin <file.mjs>", "run this module, and add its methods; repeatable", repeated);

/** Adds the methods of these modules, here and in the worker threads that start later. It gives their code. */
export async function loadPlugins(paths: readonly string[] = [], queue?: string): Promise<Uint8Array[]> {
  if (paths.length > 0 && queue !== undefined)
    throw invalid("--plugin does not work with --queue, whose jobs never carry code.");
  const sources: Uint8Array[] = [];
  for (const path of new Set(paths)) {
    sources.push(readInput(path));
    const { blame, checkedFactory } = inspector(path);
    try {
      const { default: exported } = await RBF_LAUNCH.load(pathToFileURL(path).href);
      const takesToolkit = typeof exported === "function" && !("about" in exported);
      const made: unknown = takesToolkit ? await exported({ core, geometry, kernels, linalg, numerics }) : exported;
      for (const entry of [made].flat()) loaded.push(checkedFactory(entry));
    } catch (error) {
      throw blame(error);
    }
  }
  setEnvironmentData(environmentKey, [...paths]);
  return sources;
}

/** In a worker thread, the plug-ins of the command that started it. */
export const inheritPlugins = (): Promise<unknown> =>
  loadPlugins(getEnvironmentData(environmentKey) as string[] | undefined);
