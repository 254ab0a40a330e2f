// A problem, made ready.
export { modelOf, type Body, type Model, type Residual, type Side } from "./model/model.js";
export { acceptsFourthOrder, isFourthOrder } from "./model/fourth-order.js";
export { roughness, supplied } from "./model/leaves.js";
export type { SingularPart } from "./point-sources/singular-parts.js";
export type { PointSource } from "./point-sources/sources.js";

// Spaces.
export { cloudOf, type Cloud, type Ghost } from "./spaces/cloud.js";
export { GlobalSpace, type GlobalBasis } from "./spaces/global.js";
export { LocalSpace } from "./spaces/local.js";
export { Neighborhoods } from "./spaces/neighborhoods.js";
export type { Combination, Measurement, Operator, Places, Space, Wanted } from "./spaces/space.js";

// Algebra.
export { fieldOf, type Course } from "./algebra/fields.js";
export type { Discretisation, Layout, Patch, RowGroup } from "./algebra/layout.js";
export type { Rows, Slope, State } from "./algebra/rows.js";
export { System, type Linearisation, type Rates } from "./algebra/system.js";

// Drivers.
export { acceptsEigenproblem, atEigenvalue, checkHomogeneous, solveModes, type Modes } from "./drivers/modes.js";
export { checkBalance, solveSteady, type SteadyState } from "./drivers/steady.js";
export { atTime, evolve, timeOrderOf, type Evolved, type Stepping } from "./drivers/transient.js";
export { Recording } from "./drivers/recording.js";
export { floatingUnknowns } from "./drivers/floating.js";
export { evolveWithMemory } from "./drivers/fractional.js";
