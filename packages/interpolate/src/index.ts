export { openInterpolant } from "./interpolant.js";
export { interpolate } from "./interpolate.js";
export { isSavedInterpolant } from "./saved.js";
export type {
  Bounds,
  Column,
  CrossValidation,
  EvaluateOptions,
  Evaluation,
  Gradients,
  Grid,
  Interpolant,
  InterpolateOptions,
  Points,
  Settings,
  Values,
} from "./types.js";
