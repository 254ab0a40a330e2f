// What the page and its workers tell each other. All of it is plain data.
import type { Schema } from "@rbf/core";
import type { FieldOptions, Grid, Polyline, Surface, SurfaceOptions } from "@rbf/plot";
import type { Climbed, Skipped } from "@rbf/suite";
import type { Chart, ModelChoices } from "@rbf/suite/internal";

export interface NamedFile {
  readonly name: string;
  readonly content: Uint8Array;
}

/** The options of `rbf solve` that a problem file has no key for. */
export interface Settings {
  readonly tol: number;
  readonly nodes?: number;
  readonly samples?: number;
}

/** A problem with all that it takes to solve it again. */
export interface Parcel {
  readonly text: string;
  readonly files: readonly NamedFile[];
  readonly settings: Settings;
}

/** What completion offers, whatever the problem. */
export interface Vocabulary {
  readonly problem: Schema;
  readonly shapes: Readonly<Record<string, Schema>>;
  readonly methods: readonly { name: string; summary: string; options: Readonly<Record<string, Schema>> }[];
  readonly functions: readonly string[];
}

/** What was read in a problem that has no mistake. */
export interface Statement {
  readonly title: string | undefined;
  /** The name of the preset, whose constants then lead the equations. */
  readonly preset: string | undefined;
  readonly equations: readonly string[];
  /** Each with the place where it holds. */
  readonly conditions: readonly (readonly [place: string, texts: readonly string[]])[];
  readonly hasSpace: boolean;
  readonly isRandom: boolean;
  readonly names: readonly string[];
  readonly parts: readonly string[];
  readonly method: string;
  /** Each method, with the reason where it does not apply. */
  readonly methods: readonly { readonly name: string; readonly refusal?: string }[];
}

/** What there is to see of a solution or a fit. */
export interface Contents {
  /** It differs from one result to the next. */
  readonly serial: number;
  readonly coordinates: readonly { readonly name: string; readonly from: number; readonly to: number }[];
  readonly quantities: readonly string[];
  /** The place of t among the coordinates, where a slider moves it. */
  readonly timeAxis?: number;
  /** The name of each mode. */
  readonly modes: readonly string[];
  /** All the quantities are drawn at once. */
  readonly showsAll?: boolean;
  readonly isSolid: boolean;
  readonly hasNodes: boolean;
  readonly formats: readonly string[];
  /** The view to begin with. */
  readonly usual: View;
  /** A point to begin with, where there is a value. */
  readonly point: readonly number[];
}

/** Which of it to draw. */
export interface View {
  readonly quantity: string;
  readonly mode: number;
  /** The shares of their spans at which the time and the slice stand. */
  readonly time: number;
  readonly level: number;
  /** The axis that the slice is across. */
  readonly axis: number;
}

/** A named part of the boundary, as it lies in a picture. */
export interface Part {
  readonly name: string;
  /** Where to write its name, and the way into the domain from there. */
  readonly at: readonly number[];
  readonly inward: readonly number[];
}

export type Panel = {
  /** The coordinates that run across and up, where pointing picks a point. */
  readonly pointsAt?: readonly number[];
} & (
  | ({ readonly kind: "chart"; readonly nodes?: Chart["curves"][number] } & Chart)
  | {
      readonly kind: "field";
      readonly grid: Grid;
      readonly options: FieldOptions;
      readonly nodes?: Polyline;
      readonly parts?: readonly Part[];
    }
  | {
      readonly kind: "solid";
      readonly surface: Surface;
      readonly options: SurfaceOptions;
      /** Where the slice meets the surface, with x, y and z interleaved. */
      readonly trace: readonly Polyline[];
    }
);

export interface Scene {
  readonly serial: number;
  readonly view: View;
  readonly isFine: boolean;
  readonly panels: readonly Panel[];
}

export type Fact = readonly [name: string, text: string];

/** How far to trust a result. */
export interface Verdict {
  readonly facts: readonly Fact[];
  readonly note: string;
  readonly warnings: readonly string[];
  readonly failure?: string;
}

/** A result that its worker now holds, and will draw, probe and write on request. */
export interface Answer {
  readonly contents: Contents;
  readonly scene: Scene;
  readonly verdict: Verdict;
}

export interface Standings {
  readonly climbs: readonly Climbed[];
  readonly stopped: readonly Skipped[];
  /** The seconds that each method is given. */
  readonly budget: number;
}

export interface TableColumns {
  readonly numeric: readonly string[];
  readonly rows: number;
  /** The header and the first rows of those columns, as they are written. */
  readonly head: readonly (readonly string[])[];
  readonly coords: readonly string[];
  readonly values: readonly string[];
}

/** Each task takes one input, and sends any number of outputs. */
export interface Tasks {
  vocabulary: { input: undefined; output: Vocabulary };
  read: { input: Parcel; output: Statement };
  solve: {
    input: { parcel: Parcel; view: Partial<View> };
    output: { statement?: Statement; answer?: Answer; verdict?: Verdict };
  };
  draw: { input: { view: Partial<View>; isFine: boolean }; output: Scene };
  probe: { input: { view: Partial<View>; point: readonly number[] }; output: readonly (readonly [string, number])[] };
  write: { input: string; output: NamedFile };
  climb: {
    input: { parcel: Parcel; method: string; standings: Standings };
    output: { climbed: Climbed; chart: Chart; table: string[][]; note: string };
  };
  writeComparison: { input: { parcel: Parcel; standings: Standings; name: string }; output: NamedFile };
  fit: {
    input: { table: NamedFile; choices: ModelChoices; view: Partial<View> };
    output: { columns?: TableColumns; answer?: Answer };
  };
}

export type TaskName = keyof Tasks;

export type Request =
  | { readonly id: number; readonly task: TaskName; readonly input: unknown }
  | { readonly cancel: number }
  /** Memory in which the page writes the last job that it has given up, which a busy worker can still read. */
  | { readonly shared: Int32Array };

export type Reply = { readonly id: number } & (
  | { readonly output: unknown }
  | { readonly progress: string }
  /** The page is to end the worker, for that reason, unless it hears otherwise within the seconds. */
  | { readonly deadline: { readonly seconds: number; readonly reason: string } }
  | { readonly ended: "done" | "cancelled" }
  | { readonly failure: string }
);

/** The name that messages give the text in the editor. */
export const problemSource = "problem.yaml";
