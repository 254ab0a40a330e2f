// A problem, made ready.
export { modelOf, type Body, type Model, type Residual, type Side } from "./model/model.js";
export { acceptsFourthOrder, isFourthOrder } from "./model/fourth-order.js";
export { roughness, supplied } from "./model/leaves.js";

// Spaces.
export { cloudOf, type Cloud, type Ghost } from "./spaces/cloud.js";
export { GlobalSpace, type GlobalBasis } from "./spaces/global.js";
export { LocalSpace } from "./spaces/local.js";
export { Neighbourhoods } from "./spaces/neighbourhoods.js";
export { type Measurement, type Operator, type Places, type Space, type Wanted } from "./spaces/space.js";

// Algebra.
export { fieldOf, type Course } from "./algebra/fields.js";
export type { Discretisation, Layout, Patch, RowGroup } from "./algebra/layout.js";
export type { State } from "./algebra/rows.js";
export { System, type Linearisation } from "./algebra/system.js";

// Drivers.
export { acceptsEigenproblem, atEigenvalue, checkHomogeneous, solveModes, type Modes } from "./drivers/modes.js";
export { checkBalance, solveSteady, type SteadyState } from "./drivers/steady.js";
export { atTime, evolve, timeOrderOf, type Evolved, type Stepping } from "./drivers/transient.js";
export { Recording } from "./drivers/recording.js";
export { floatingUnknowns } from "./drivers/floating.js";
export { evolveWithMemory } from "./drivers/fractional.js";
