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
  particular: choice(
    "How the source term is fitted. By default the form and the problem decide.",
    "polynomial",
    "polyharmonic",
    "delta-shaped",
  ),
  power: {
    type: "integer",
    min: 1,
    max: 10,
    about: "The power of the polyharmonic spline: even in 2D, odd in 3D. By default 4 or 3.",
  },
  trend: { type: "boolean", about: "Adds a quadratic to the splines. By default true." },
  expansion: choice(
    "The form of the splines' particular solutions. By default series for a small shift.",
    "series",
    "closed",
  ),
  steps: {
    type: "integer",
    min: 1,
    max: 1e5,
    about: "A number of equal time steps. By default they follow the spacing.",
  },
  theta: { type: "number", min: 0.5, max: 1, about: "The weight of the new level in a time step. By default 0.5." },
  dampedStart: { type: "boolean", about: "Starts the time steps with backward Euler. By default true." },
  history: choice("The rule for a Caputo derivative; linear is L1. By default quadratic.", "linear", "quadratic"),
  fictitiousStep: positive("The step of fictitious time, on a domain of width 1. By default it follows the source."),
  beta: { type: "number", min: 0, max: 1, about: "Weighs fictitious time by (1 + t)^beta. By default 0." },
  fictitiousScheme: choice(
    "The recursion of fictitious time; printed is the paper's. By default consistent.",
    "consistent",
    "printed",
  ),
  mostIterations: { type: "integer", min: 5, about: "The most steps of fictitious time. By default 600." },
};

const placing: Schemas<SourceOptions> = {
  sources: {
    type: "list",
    of: { type: "list", of: { type: "number" } },
    least: 1,
    about: "Your own sources, as points. By default the method places them.",
  },
  enlargement: {
    type: "number",
    above: 1,
    about: "Puts the sources on the boundary, enlarged this many times. By default they follow the normals.",
  },
  distance: positive("Puts the sources this far outside the boundary. By default a few spacings."),
};

export const mfsSchemas: Schemas<MfsOptions> = {
  ...placing,
  ...shared,
  particular: choice(
    "How the source term is fitted. By default the form and the problem decide.",
    "polynomial",
    "polyharmonic",
    "delta-shaped",
    "wendland",
  ),
  support: positive("The radius of the Wendland functions that fit a body force. By default half the size."),
  centers: {
    type: "integer",
    min: 20,
    max: 2500,
    about: "About how many Wendland functions there are. By default their number rises.",
  },
  smoothness: {
    type: "integer",
    min: 0,
    max: 6,
    about: "The smoothness of the Wendland functions: 0, 2, 4 or 6. By default 4.",
  },
};

export const sbmSchemas: Schemas<SbmOptions> = {
  intensity: choice("The rule for the origin intensity factor. By default lattice.", ...intensityRules),
  ...shared,
};

export const mafsSchemas: Schemas<MafsOptions> = {
  form: choice(
    "Approximate or exact fundamental solutions. By default approximate ones are tried first.",
    "mafs",
    "mfs",
  ),
  terms: {
    type: "integer",
    min: 4,
    max: 400,
    about: "The terms of the sine series along each axis. By default they follow the sources' clearance.",
  },
  abel: positive("Abel's parameter, which sets the width of the sources. By default it follows their clearance."),
  ...placing,
  ...shared,
};
