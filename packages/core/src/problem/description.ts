import type { Domain } from "../domain.js";
import type { Definition, Formula, Scope } from "../formula/scope.js";
import type { Schema } from "../input/schema.js";

/** A number, or a formula of constants such as `"pi / 2"`. */
export type Constant = number | string;
/** One equation, or a list of them. */
export type Equations = string | readonly string[];
/** A domain, or a function that builds one from the problem's constants. */
export type DomainSource = Domain | ((constants: Scope) => Domain);
export type Line = readonly (readonly number[])[];

export type PartDescription =
  | { readonly where: Formula }
  /** The boundary within a distance of some lines, each a list of points. */
  | { readonly along: readonly Line[]; readonly within: Constant };

export interface ElasticityDescription {
  readonly E: Formula;
  readonly nu: Formula;
  readonly force?: Definition;
  readonly plane?: "stress" | "strain";
  readonly expansion?: Formula;
  readonly temperature?: Formula;
}

export interface FlowDescription {
  /** Kinematic, for the density is 1. */
  readonly viscosity: Constant;
  /** On a unit of mass. It may hold further unknowns, as buoyancy does. */
  readonly force?: Definition;
}

export interface PlateDescription {
  /** The bending stiffness, E h³ / (12 (1 − ν²)). */
  readonly D: Formula;
  readonly nu: Formula;
  /** Per area. It may hold w, as a foundation does. */
  readonly load?: Formula;
  /** Per area. */
  readonly mass?: Formula;
}

export type RandomDescription =
  | { readonly uniform: readonly [Constant, Constant] }
  | { readonly normal: readonly [Constant, Constant] }
  | { readonly noise: Formula };

/** A problem as its author states it. The keys are those of a problem file. */
export interface ProblemDescription {
  readonly version?: number;
  readonly title?: string | number;
  readonly domain?: DomainSource;
  readonly regions?: Readonly<Record<string, DomainSource>>;
  readonly parts?: Readonly<Record<string, PartDescription>>;
  readonly symmetry?: "axial";
  readonly time?: readonly [Constant, Constant];
  readonly unknowns?: string | readonly string[];
  readonly define?: Readonly<Record<string, Definition>>;
  readonly physics?: {
    readonly flow?: FlowDescription;
    readonly elasticity?: ElasticityDescription;
    readonly plate?: PlateDescription;
  };
  readonly equation?: Equations;
  readonly boundary?: Readonly<Record<string, Equations>>;
  readonly initial?: Equations;
  readonly history?: Equations;
  /** In time alone: conditions such as `u(0) + u(1) = 0`, in place of some or all of the initial values. */
  readonly conditions?: Equations;
  readonly guess?: Equations;
  readonly eigen?: { readonly name?: string; readonly count?: Constant; readonly near?: Constant };
  readonly random?: Readonly<Record<string, RandomDescription>>;
  readonly exact?: Equations;
  readonly manufactured?: boolean;
  readonly outputs?: Readonly<Record<string, Formula>>;
  readonly method?: string | { readonly name: string; readonly [option: string]: unknown };
}

/** The newest format of problem files that this release reads. */
export const formatVersion = 1;

const text: Schema = { type: "text" };
const formula: Schema = { type: "formula" };
const anything: Schema = { type: "anything" };
const pair: Schema = { type: "list", of: formula, length: 2 };
const record = (keys: Record<string, Schema>, ...required: string[]): Schema => ({ type: "record", keys, required });
const oneOrMore: Schema = { type: "either", of: [text, { type: "list", of: text, least: 1 }] };
const stated = record(
  { of: { type: "list", of: text }, value: formula, derivative: formula, breakpoints: anything, smooth: anything },
  "of",
  "value",
);
const nested = (of: Schema): Schema => ({ type: "either", of: [formula, { type: "list", of, least: 1 }, stated] });

export const problemSchema: Schema = record({
  version: { type: "integer", min: 1, about: "the version of the file format" },
  title: { ...formula, about: "free text" },
  domain: { ...anything, about: "a shape; absent for an equation in t alone" },
  regions: { type: "names", of: anything, about: "materials within the domain; inside(name) is true there" },
  parts: {
    type: "names",
    of: record({ where: formula, along: anything, within: formula }),
    about: "further named stretches of the boundary",
  },
  symmetry: { type: "text", choices: ["axial"], about: "axial: the 2D domain is turned about the line x = 0" },
  time: { ...pair, about: "start and end; absent for a steady problem" },
  unknowns: { ...oneOrMore, about: "their names; u when absent" },
  define: { type: "names", of: nested(nested(formula)), about: "named numbers, formulas, vectors, matrices and data" },
  physics: {
    ...record({
      flow: record({ viscosity: formula, force: nested(formula) }, "viscosity"),
      plate: record({ D: formula, nu: formula, load: formula, mass: formula }, "D", "nu"),
      elasticity: record(
        {
          E: formula,
          nu: formula,
          force: nested(formula),
          plane: { type: "text", choices: ["stress", "strain"] },
          expansion: formula,
          temperature: formula,
        },
        "E",
        "nu",
      ),
    }),
    about: "a preset that brings unknowns, equations and names",
  },
  equation: { ...oneOrMore, about: "one equation for each unknown" },
  boundary: { type: "names", of: oneOrMore, about: "the conditions on each part" },
  initial: { ...oneOrMore, about: "u = ... at the start" },
  history: { ...oneOrMore, about: "u = ... before the start" },
  conditions: { ...oneOrMore, about: "in time alone, conditions such as u(0) + u(1) = 0, in place of initial values" },
  guess: { ...oneOrMore, about: "where a nonlinear solve starts" },
  eigen: { ...record({ name: text, count: formula, near: formula }), about: "which eigenvalues to find" },
  random: { type: "names", of: record({ uniform: pair, normal: pair, noise: formula }), about: "uncertain inputs" },
  exact: { ...oneOrMore, about: "the true solution, used only to report the error" },
  manufactured: { type: "boolean", about: "add to each equation and condition what makes exact its solution" },
  outputs: { type: "names", of: formula, about: "formulas, totals and peaks to report" },
  method: { type: "either", of: [text, { type: "names", of: anything }], about: "a method's name, and its options" },
});
