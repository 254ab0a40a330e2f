import type { Warning } from "@rbf/core";
import type { Kernel } from "@rbf/kernels";

/** Rows of coordinates, plain numbers in one dimension, or a flat array with each point's coordinates together. */
export type Points = readonly ArrayLike<number>[] | ArrayLike<number>;

/** NaN, `null` and `undefined` are missing values. */
export type Column = ArrayLike<number | null | undefined>;

/** One value for each site, a row of values for each site, or columns by name. */
export type Values = Column | readonly Column[] | Readonly<Record<string, Column>>;

/** A row of derivatives along the axes for each site, or a flat array of them. Any may be missing. */
export type Gradients = Column | readonly Column[];

export interface InterpolateOptions {
  /** With a kernel, the other options have SciPy's meanings and defaults. Without, cross-validation chooses one. */
  readonly kernel?: string | Kernel;
  /** The ε of φ(εr). It is chosen by cross-validation if the kernel needs one and none is given. */
  readonly epsilon?: number | "auto";
  /** Of the added polynomial; −1 is none. */
  readonly degree?: number;
  /** Added to the diagonal of the kernel matrix: one number, or one for each site. */
  readonly smoothing?: number | ArrayLike<number> | "auto";
  /** Fits each query on this many nearest sites, as SciPy does. The result jumps where they change. */
  readonly neighbors?: number;
  /** One system for all sites, or a partition of unity. By default the number of sites decides. */
  readonly method?: "auto" | "global" | "patches";
  /** Hermite data; by column name where there are several columns. */
  readonly gradients?: Gradients | Readonly<Record<string, Gradients>>;
  /** Where the gradients were measured, if not at the sites. */
  readonly gradientSites?: Points;
  /**
   * How far values stay alike: a length for each axis; in 2D, `ratio` times as far along the direction `angle`
   * (radians from the first axis) as across it; or a matrix that is applied to the coordinates.
   */
  readonly anisotropy?:
    | readonly number[]
    | readonly (readonly number[])[]
    | { readonly angle: number; readonly ratio: number };
  /** With `lonlat` the coordinates are degrees of longitude and latitude on a sphere. */
  readonly coordinates?: "plane" | "lonlat";
  /** The number of coordinates in a flat array of sites. By default it follows from the number of values. */
  readonly dimension?: number;
  /** The most memory that the fit may plan for, in bytes. 2 GB by default. */
  readonly memoryLimit?: number;
  /** How warnings name the sites, such as by their lines in a file. By default they are rows, counted from 1. */
  readonly rows?: { readonly noun: string; readonly numbers: ArrayLike<number> };
}

export type Route = "global" | "patches" | "neighbors";

/** What was really used for a column. */
export interface Settings {
  readonly method: Route;
  readonly kernel: string;
  readonly epsilon: number;
  readonly degree: number;
  readonly smoothing: number | "per site";
  readonly neighbors?: number;
  /** The number of distinct sites with a value. */
  readonly sites: number;
}

export interface EvaluateOptions {
  readonly gradients?: boolean;
  readonly hessians?: boolean;
  readonly uncertainty?: boolean;
}

/** Each list has one array for each column. */
export interface Evaluation {
  readonly values: Float64Array[];
  /** `dimension` entries for each point. */
  readonly gradients?: Float64Array[];
  /** `dimension` squared entries for each point. */
  readonly hessians?: Float64Array[];
  /** One standard deviation of the value. */
  readonly uncertainty?: Float64Array[];
  /** 1 for each point that is far outside the data. */
  readonly outside: Uint8Array;
  readonly warnings: Warning[];
}

export interface Bounds {
  readonly from: readonly number[];
  readonly to: readonly number[];
}

/** The first axis runs fastest. */
export interface Grid extends Evaluation {
  readonly axes: Float64Array[];
  readonly points: Float64Array;
}

/** The errors of predicting each site from the others. */
export interface CrossValidation {
  readonly rms: number;
  readonly max: number;
  /** The sites that were left out, counted from 0: all of them, or a sample where the fit is local. */
  readonly rows: Int32Array;
  /** The value less its prediction. NaN where the others cannot fix the polynomial. */
  readonly residuals: Float64Array;
  readonly warnings: Warning[];
}

/** A column is named by its name or its position, and is the first by default. */
export interface Interpolant {
  readonly dimension: number;
  readonly columns: readonly string[];
  /** The box round the sites. */
  readonly bounds: Bounds;
  /** One for each column. */
  readonly settings: readonly Settings[];
  /** Those of the fit, and the first of each kind that `at`, `gradientAt` and `hessianAt` have met. */
  readonly warnings: readonly Warning[];
  at(point: ArrayLike<number> | number, column?: string | number): number;
  gradientAt(point: ArrayLike<number> | number, column?: string | number): number[];
  hessianAt(point: ArrayLike<number> | number, column?: string | number): number[][];
  evaluate(points: Points, options?: EvaluateOptions): Evaluation;
  /** `counts` points along each axis, from end to end of the bounds. */
  grid(counts: readonly number[], options?: EvaluateOptions & Partial<Bounds>): Grid;
  crossValidation(column?: string | number): CrossValidation;
  /** The distinct sites of a column, flat and in the order given. */
  sites(column?: string | number): Float64Array;
  /** JSON text for `openInterpolant`. `notes` is any JSON of the caller's own, which comes back as `notes`. */
  save(notes?: unknown): string;
  readonly notes?: unknown;
}
