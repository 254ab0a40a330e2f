export { mafs, mfs, sbm } from "./methods.js";
export type { MfsDetails } from "./drivers/plan.js";
export type { FormName, MafsOptions, MfsOptions, SbmOptions } from "./options.js";
export { lmfs, type LmfsDetails, type LmfsOptions } from "./local/method.js";
export type { Annihilator } from "./local/expansion.js";
export { cauchySolver, shiftedSolver } from "./plain.js";
export type {
  BoundaryData,
  BoundarySite,
  CauchySetup,
  Condition,
  ShiftedSetup,
  ShiftedSolution,
  ShiftedSolver,
} from "./plain.js";
