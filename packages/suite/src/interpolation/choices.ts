import type { InterpolateOptions } from "@rbf/interpolate";

/** How a table is fitted, and where the fit is wanted: the options of `rbf interpolate`, by the same names. */
export interface ModelChoices
  extends Pick<InterpolateOptions, "epsilon" | "degree" | "neighbors" | "method" | "coordinates" | "anisotropy"> {
  readonly coords?: string[];
  readonly values?: string[];
  readonly gradients?: string[];
  readonly kernel?: string;
  readonly smoothing?: number | "auto";
  readonly smoothingColumn?: string;
  /** In GB. */
  readonly memoryLimit?: number;
  readonly grid?: number[];
  readonly bounds?: number[];
  readonly levels?: number[];
  readonly derivatives?: number;
  readonly uncertainty?: boolean;
}

/** The choices that shape a fit, and so mean nothing beside a saved model. */
export const fitChoices = [
  "gradients",
  "kernel",
  "epsilon",
  "degree",
  "smoothing",
  "smoothingColumn",
  "neighbors",
  "method",
  "coordinates",
  "anisotropy",
  "memoryLimit",
] as const;
