import { invalid, type Schema } from "@rbf/core";
import { kernelFrom, type Kernel } from "@rbf/kernels";

export const kernelSchema = (standard: string): Schema => ({
  type: "anything",
  about: `A kernel's name, or a formula of r and epsilon. By default ${standard}.`,
});

/** The kernel that the user asked for, if second derivatives can be taken of it. */
export function smoothKernel(given: Kernel | string): Kernel {
  const kernel = kernelFrom(given);
  if (kernel.smoothness >= 2) return kernel;
  throw invalid(`The kernel ${kernel.name} has no second derivative at its centre.`, {
    path: ["method", "kernel"],
    remedy: "Use a smoother one, such as quintic or multiquadric.",
  });
}
