import type { Schema } from "@rbf/core";
import type { FictitiousOptions } from "./drivers/fictitious-time.js";
import type { TimeOptions } from "./drivers/transient.js";
import type { ApproximateOptions } from "./forms/approximate.js";
import type { SourceOptions } from "./forms/exterior.js";
import { intensityRules, type IntensityOptions } from "./forms/singular.js";
import type { CompactOptions } from "./particular/compact.js";
import type { ReciprocityOptions } from "./particular/dual-reciprocity.js";

export type FormName = "mfs" | "sbm" | "mafs";

interface SharedOptions extends TimeOptions, FictitiousOptions, ReciprocityOptions {
  /** How the source is fitted. */
  readonly particular?: "polynomial" | "polyharmonic" | "delta-shaped" | "wendland";
}

export interface MfsOptions extends SharedOptions, SourceOptions, CompactOptions {}

export interface SbmOptions extends SharedOptions, IntensityOptions {}

export interface MafsOptions extends SharedOptions, SourceOptions, ApproximateOptions {
  /** By default approximate fundamental solutions are tried first, and exact ones where those fall short. */
  readonly form?: "mafs" | "mfs";
}

export type AnyOptions = MfsOptions & SbmOptions & MafsOptions;
type Schemas<Options> = { readonly [Key in keyof Options]-?: Schema };

const choice = (about: string, ...choices: string[]): Schema => ({ type: "text", choices, about });
const positive = (about: string): Schema => ({ type: "number", above: 0, about });

const shared: Schemas<SharedOptions> = {
  particular: choice("how the source is fitted", "polynomial", "polyharmonic", "delta-shaped"),
  power: { type: "integer", min: 1, max: 10, about: "of the polyharmonic spline: even in 2D, odd in 3D" },
  trend: { type: "boolean", about: "whether a quadratic is added to the splines" },
  expansion: choice("the form of the splines' particular solutions", "series", "closed"),
  steps: { type: "integer", min: 1, max: 1e5, about: "this many equal time steps" },
  theta: { type: "number", min: 0.5, max: 1, about: "of the θ-scheme" },
  dampedStart: { type: "boolean", about: "whether the θ-scheme starts with backward Euler" },
  history: choice("the rule for a Caputo derivative; linear is L1", "linear", "quadratic"),
  fictitiousStep: positive("of fictitious time, where the domain's width is 1"),
  beta: { type: "number", min: 0, max: 1, about: "fictitious time is weighted by (1 + t)^beta" },
  fictitiousScheme: choice("of fictitious time", "consistent", "printed"),
  mostIterations: { type: "integer", min: 5, about: "the most steps of fictitious time" },
};

const placing: Schemas<SourceOptions> = {
  sources: { type: "list", of: { type: "list", of: { type: "number" } }, least: 1, about: "the sources, as points" },
  enlargement: { type: "number", above: 1, about: "puts the sources on the boundary enlarged this many times" },
  distance: positive("puts the sources this far outside the boundary"),
};

export const mfsSchemas: Schemas<MfsOptions> = {
  ...placing,
  ...shared,
  particular: choice("how the source is fitted", "polynomial", "polyharmonic", "delta-shaped", "wendland"),
  support: positive("the radius of the Wendland functions that fit a body force"),
  centers: { type: "integer", min: 20, max: 2500, about: "about how many Wendland functions there are" },
  smoothness: { type: "integer", min: 0, max: 6, about: "of the Wendland functions: 0, 2, 4 or 6" },
};

export const sbmSchemas: Schemas<SbmOptions> = {
  intensity: choice("the origin intensity factor", ...intensityRules),
  ...shared,
};

export const mafsSchemas: Schemas<MafsOptions> = {
  form: choice("approximate or exact fundamental solutions", "mafs", "mfs"),
  terms: { type: "integer", min: 4, max: 400, about: "of the sine series, along each axis" },
  abel: positive("Abel's parameter, which sets the width of the sources"),
  ...placing,
  ...shared,
};
