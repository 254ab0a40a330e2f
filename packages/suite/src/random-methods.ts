// The methods for random inputs, joined to the deterministic ones that they wrap.
import {
  defineMethod,
  invalid,
  suggestName,
  type Method,
  type MethodFactory,
  type Posed,
  type Schema,
} from "@rbf/core";
import { chaos, chaosOptions, monteCarlo, monteCarloOptions } from "@rbf/stochastic";
import { lod, type LodOptions } from "@rbf/tensor";

interface Inner {
  readonly inner?: string;
  readonly innerOptions?: Readonly<Record<string, unknown>>;
}

const innerSchemas: Readonly<Record<keyof Inner, Schema>> = {
  inner: { type: "text", about: "The method for each solve. By default auto, or lod with noise." },
  innerOptions: { type: "names", of: { type: "anything" }, about: "The options of the inner method. By default none." },
};

export const hasNoise = ({ random }: Posed): boolean => random.some(({ kind }) => kind === "noise");

/** By its name `lod` gives the statistics of a problem with noise, unless one path is asked for. */
export const sampledLod: MethodFactory<LodOptions> = Object.assign(
  (options?: LodOptions): Method => {
    const paths = lod(options);
    const isSampled = (problem: Posed): boolean => hasNoise(problem) && options?.path === undefined;
    return {
      ...paths,
      approximations: (problem, request) =>
        (isSampled(problem) ? monteCarlo(paths) : paths).approximations(problem, request),
    };
  },
  { about: lod.about },
);

/** `chaos` and `monte-carlo` by name, around any method in a list. */
export function wrappersOf(listed: () => readonly MethodFactory<never>[]): MethodFactory<never>[] {
  const innerFor = (problem: Posed, { inner = hasNoise(problem) ? "lod" : "auto", innerOptions }: Inner): Method => {
    const others = listed().filter(({ about }) => !("inner" in about.options));
    const factory = others.find(({ about }) => about.name === inner);
    if (factory) return factory(innerOptions as never);
    const remedy = suggestName(
      inner,
      others.map(({ about }) => about.name),
    );
    throw invalid(`There is no method "${inner}" to wrap.`, { path: ["method", "inner"], remedy });
  };
  const wrapper = (
    name: string,
    summary: string,
    wrap: (inner: Method, options: object) => Method,
    schemas: object,
  ): MethodFactory<never> => {
    const method = (problem: Posed, { inner, innerOptions, ...own }: Inner): Method =>
      wrap(innerFor(problem, { inner, innerOptions }), own);
    return defineMethod<Inner>({
      name,
      summary,
      options: { ...innerSchemas, ...schemas },
      accepts: (problem, options) => method(problem, options).accepts(problem),
      approximations: (problem, request, options) => method(problem, options).approximations(problem, request),
      sampler: (problem, request, options) => method(problem, options).sampler?.(problem, request),
    });
  };
  return [
    wrapper(
      "chaos",
      "Polynomial chaos around any method: statistics and a surrogate for a few random parameters",
      chaos,
      chaosOptions,
    ),
    wrapper(
      "monte-carlo",
      "Seeded samples around any method: many parameters, rough responses and noise",
      monteCarlo,
      monteCarloOptions,
    ),
  ];
}
