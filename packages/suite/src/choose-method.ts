import { invalid, suggestName, type Method, type MethodFactory, type Problem } from "@rbf/core";
import { methods } from "./methods.js";

export type Options = Readonly<Record<string, unknown>>;

export function factoryNamed(name: string, among = methods): MethodFactory {
  const factory = among.find(({ about }) => about.name === name);
  // A factory checks its options against its own schema when it is called.
  if (factory) return factory as MethodFactory;
  const names = among.map(({ about }) => about.name);
  throw invalid(`There is no method "${name}".`, { path: ["method"], remedy: suggestName(name, names) });
}

export const methodNamed = (name: string, options: Options = {}): Method => factoryNamed(name)(options);

/** The method that a problem asks for, unless `name` overrides it. The problem's options go only to its own method. */
export function methodFor(
  problem: Problem,
  name = problem.method?.name ?? "auto",
  options: Options = {},
  among = methods,
): Method {
  return factoryNamed(name, among)({ ...(name === problem.method?.name ? problem.method.options : {}), ...options });
}
