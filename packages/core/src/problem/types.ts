import type { Domain } from "../domain.js";
import type { Path, Warning } from "../errors.js";
import type { Axis, Expression } from "../formula/expression.js";
import type { Formula } from "../formula/scope.js";
import type { Feature } from "./features.js";

/** An equation or a boundary condition, with everything moved to the left. */
export interface Equation {
  /** With its derivatives as written, which keeps the divergence form. */
  readonly stated: Expression;
  /** With its derivatives carried out. It is zero at the solution. */
  readonly residual: Expression;
  readonly path: Path;
}

export interface BoundaryRule {
  readonly key: string;
  /** The rule takes a piece that has one of these names, unless an earlier rule does. */
  readonly names: readonly string[];
  /** On an `unknown` part nothing is known: an inverse problem. */
  readonly kind: "conditions" | "periodic" | "unknown";
  readonly conditions: readonly Equation[];
}

/** `u = value`, or with `order` 1 `dt(u) = value`. */
export interface Assignment {
  readonly unknown: string;
  readonly order: number;
  readonly value: Expression;
  readonly path: Path;
}

export type RandomInput =
  | { readonly name: string; readonly kind: "uniform"; readonly from: number; readonly to: number }
  | { readonly name: string; readonly kind: "normal"; readonly mean: number; readonly deviation: number }
  | { readonly name: string; readonly kind: "noise"; readonly covariance: Expression };

export interface Physics {
  readonly name: "flow" | "elasticity" | "plate";
  /** The unknowns that are components of one vector, and so share a unit. */
  readonly components: readonly string[];
  /** Unknowns that are derivatives of the components. Like outputs, they are outside the tolerance. */
  readonly derived?: readonly string[];
  /** The preset's own quantities by name, as they stand in the stated equations. */
  readonly quantities: Readonly<Record<string, Expression>>;
}

/** A problem as a method sees it: without its exact solution. */
export interface Posed {
  readonly domain: Domain | undefined;
  /** The domain is turned about the line x = 0. The equations already hold the terms that this adds. */
  readonly symmetry?: "axial";
  readonly time: readonly [number, number] | undefined;
  /** The columns of a point: those of space, then t. */
  readonly coordinates: readonly Axis[];
  readonly unknowns: readonly string[];
  readonly equations: readonly Equation[];
  /** In the order in which they are tried. See `ruleFor`. */
  readonly boundary: readonly BoundaryRule[];
  readonly initial: readonly Assignment[];
  readonly history: readonly Assignment[];
  readonly guess: readonly Assignment[];
  readonly eigen: { readonly name: string; readonly count: number; readonly near: number } | undefined;
  readonly random: readonly RandomInput[];
  readonly regions: ReadonlyMap<string, Domain>;
  readonly physics: Physics | undefined;
  /** What sets it apart from a steady linear scalar problem with constant coefficients, each with its evidence. */
  readonly features: ReadonlyMap<Feature, string>;
}

export interface Output {
  readonly name: string;
  readonly kind: "pointwise" | "total" | "peak";
  readonly formula: Expression;
}

export interface Problem extends Posed {
  readonly tag: "rbf.problem";
  readonly title: string | undefined;
  readonly exact: readonly Assignment[];
  readonly outputs: readonly Output[];
  /** The method that its author asked for. */
  readonly method: { readonly name: string; readonly options: Readonly<Record<string, unknown>> } | undefined;
  readonly warnings: readonly Warning[];
  /** Reads a further formula in this problem's names. */
  read(formula: Formula, path?: Path): Expression;
}
