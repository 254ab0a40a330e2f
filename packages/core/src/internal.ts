// What the repository's own apps and tests use besides the public interface. It is in no tarball, and may change.
export { builtInNames } from "./formula/built-ins.js";
export { parseSides, type Syntax } from "./formula/parse.js";
