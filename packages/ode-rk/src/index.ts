export { odeSystem, rbfRk, rungeKutta, stiff, type RbfRkOptions, type RungeKuttaOptions } from "./methods.js";
export type { EventOptions, StepDetails } from "./problems/refinement.js";

// With plain functions and arrays.
export type { Occurrence, OdeEvent } from "./events.js";
export { integrate, type ExplicitOptions } from "./explicit/integrate.js";
export {
  schemeNames,
  type ClassicalName,
  type RbfChoice,
  type SchemeChoice,
  type SchemeName,
} from "./explicit/schemes.js";
export {
  stabilityFunction,
  stabilityOutline,
  stableLength,
  type Complex,
  type StabilityFunction,
} from "./explicit/stability.js";
export type { Integration, IntegrationOptions } from "./integration.js";
export { integrateStiff } from "./stiff.js";
export type { HigherDerivatives, OdeSystem } from "./system.js";
export type { Trajectory } from "./trajectory.js";
