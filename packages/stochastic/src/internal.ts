// What the repository's own apps and tests use besides the public interface. It is in no tarball, and may change.
export { stepModes } from "./chaos/step-modes.js";
