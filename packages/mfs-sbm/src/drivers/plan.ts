import type { Spacing, Warning } from "@rbf/core";
import type { Form, Tick } from "../forms/form.js";
import type { Particular } from "../particular/particular.js";
import type { Particulars } from "./source-ladder.js";

/** What a solve by fundamental solutions reports beside its field. */
export interface MfsDetails {
  /** How far the conditions are missed at fresh points, relative to the field's spread. */
  readonly boundaryResidual?: number;
  /** About the error that the fit of the source leaves, on the same scale. */
  readonly sourceResidual?: number;
  /** Of time, or of fictitious time. */
  readonly steps?: number;
  /** How often a boundary matrix was factorised. */
  readonly factorisations?: number;
  /** For the θ-scheme, the spectral radius of its last step. Above 1, errors grow. It is computed on demand. */
  readonly amplification?: () => number;
}

export interface FormRung {
  readonly form: Form;
  /** What was chosen, as options of the method. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly warnings?: readonly Warning[];
}

/** The space of one rung of a time loop. */
export interface SpaceRung extends FormRung {
  readonly particular: Particular;
  readonly spacing: Spacing;
  /** How many times more nodes it has than the first rung of a ladder. */
  readonly refinement: number;
}

/** The parts that a method has chosen, from coarse to fine. The drivers do not know which they are. */
export interface Plan {
  readonly tol: number;
  /** Whether the nodes were asked for, so that there is no tolerance to meet. */
  readonly isFixed: boolean;
  readonly tick: Tick;
  /** The least share of its error that a rung is believed to leave. */
  readonly quickest: number;
  forms(): Iterable<FormRung>;
  particulars(): Particulars;
  spaces(): Iterable<SpaceRung>;
}
