// What the repository's own apps and tests use besides the public interface. It is in no tarball, and may change.
import { kernelNames } from "./names.js";

/** The kernels that SciPy has too. */
export const scipyKernelNames = kernelNames.slice(0, 8);
