import type { Domain, Spacing } from "../domain.js";
import type { Warning } from "../errors.js";
import type { Sites } from "../formula/compile.js";
import type { Derivative } from "../formula/expression.js";
import { checkSchema, type Schema } from "../input/schema.js";
import type { Refusal } from "../problem/features.js";
import type { Posed } from "../problem/types.js";
import type { OwnNodes } from "./own-nodes.js";
import type { RandomResult, Sampler } from "./random.js";

/** An unknown or one of its derivatives. */
export interface Quantity {
  readonly name: string;
  readonly derivative: Derivative;
}

/** A computed function. `core` builds values, totals and peaks on it. */
export interface Field {
  /**
   * One column for each quantity. The points have the problem's coordinates and lie in its domain and time span.
   * Where the boundary has two faces, as at a crack, the normals say which one is meant.
   */
  values(quantities: readonly Quantity[], sites: Sites): Float64Array[];
  /** The length over which it varies, which sizes quadratures. */
  readonly spacing?: Spacing;
  /** The nodes in space that it was computed on. */
  readonly nodes?: Float64Array;
  /** The point sources, at which it is infinite. */
  readonly poles?: readonly (readonly number[])[];
  /** The times that it was computed at. */
  readonly times?: Float64Array;
  /** Where it is smooth only piece by piece, the pieces. */
  readonly materials?: readonly Material[];
}

/** A part of the domain in which no coefficient switches. */
export interface Material {
  readonly domain: Domain;
  /** Its side of each switch, for `resolveSwitches`. */
  readonly below: ReadonlyMap<string, boolean>;
  readonly field: Field;
}

export type Result =
  | { readonly kind: "field"; readonly field: Field }
  | { readonly kind: "modes"; readonly eigenvalues: Float64Array; readonly modes: readonly Field[] }
  | RandomResult;

export interface Approximation<Details = unknown> {
  readonly nodes: number;
  readonly result: Result;
  /** The options really used, with those that the method chose itself. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The method's own estimate. Without one, the change since the approximation before is taken. */
  readonly errorEstimate?: number;
  /** A field that differs from the result by about its error, for the estimates of totals and peaks. */
  readonly comparison?: Field;
  readonly warnings?: readonly Warning[];
  /** An estimate of the condition number of its linear system, computed on demand. */
  readonly condition?: () => number;
  /** Set by a method that hands the work on, such as `auto`: who did it, and why. */
  readonly chosen?: { readonly method: string; readonly reason: string };
  /** What the method needs to repeat this discretisation on a problem with other constants. */
  readonly frozen?: unknown;
  readonly details: Details;
}

export interface Progress {
  /** What is being done, such as "weights" or "factors". */
  readonly stage: string;
  readonly nodes?: number;
  /** How much of this stage is done, from 0 to 1. */
  readonly fraction?: number;
}

export interface Request {
  /** The target error. The method shares it out among space, time and degree. */
  readonly tol: number;
  /** One resolution: the method ends on it, after a coarser one if its estimate needs that. */
  readonly nodes?: number;
  /** The nodes of that resolution, for a method that `takesNodes`. */
  readonly ownNodes?: OwnNodes;
  /** The `frozen` of one of this method's approximations: it yields one on the same nodes, and needs no estimate. */
  readonly frozen?: unknown;
  readonly seed: number;
  /** How many samples a method draws, where it samples random inputs. */
  readonly samples?: number;
  /** The times that the caller will ask for, so that a method need not store every step. */
  readonly keep?: { readonly times?: Float64Array };
  /** Call it often. It throws when the solve is cancelled or out of time. */
  tick(progress: Progress): void;
}

export interface Method<Details = unknown> {
  readonly name: string;
  /** It honours `Request.ownNodes`. */
  readonly takesNodes?: boolean;
  accepts(problem: Posed): true | Refusal;
  /** Ever better approximations. It fails by throwing an `RbfError`, and `solve` keeps the best so far. */
  approximations(problem: Posed, request: Request): Iterable<Approximation<Details>>;
  /** Where it would sample this problem, the source of the samples, which any number of workers can then draw. */
  sampler?(problem: Posed, request: Request): Sampler | undefined;
}

export interface MethodDefinition<Options, Details> {
  readonly name: string;
  /** What it is and what it solves, in one line. */
  readonly summary: string;
  readonly options: { readonly [Key in keyof Options]-?: Schema };
  readonly takesNodes?: boolean;
  accepts(problem: Posed, options: Options): true | Refusal;
  approximations(problem: Posed, request: Request, options: Options): Iterable<Approximation<Details>>;
  sampler?(problem: Posed, request: Request, options: Options): Sampler | undefined;
}

/** Makes a method from its options, and describes it for lists and help. */
export interface MethodFactory<Options = Record<string, unknown>, Details = unknown> {
  (options?: Options): Method<Details>;
  readonly about: {
    readonly name: string;
    readonly summary: string;
    readonly options: Readonly<Record<string, Schema>>;
  };
}

export function defineMethod<Options extends object, Details = unknown>(
  definition: MethodDefinition<Options, Details>,
): MethodFactory<Options, Details> {
  const { name, summary } = definition;
  const keys = definition.options as Readonly<Record<string, Schema>>;
  const create = (options = {} as Options): Method<Details> => {
    checkSchema({ type: "record", keys }, options, ["method"]);
    return {
      name,
      takesNodes: definition.takesNodes,
      accepts: (problem) => definition.accepts(problem, options),
      approximations: (problem, request) => definition.approximations(problem, request, options),
      sampler: (problem, request) => definition.sampler?.(problem, request, options),
    };
  };
  return Object.assign(create, { about: { name, summary, options: keys } });
}

/** The field of a result: of modes the first, and of a random problem the mean. */
export function mainField(result: Result): Field {
  return result.kind === "field" ? result.field : result.kind === "modes" ? result.modes[0] : result.mean;
}
