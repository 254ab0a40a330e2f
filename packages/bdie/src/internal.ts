// What the repository's own apps and tests use besides the public interface. It is in no tarball, and may change.
export { cellGradients } from "./integrals/cells.js";
export { discOf, discRule, lowerTerms } from "./local/weights.js";
export { adamsSteps, settle } from "./reciprocity/drivers.js";
