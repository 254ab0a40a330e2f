import { kernelsByName, matern, polyharmonic, wendland } from "./families.js";
import type { Kernel } from "./kernel.js";

/** The first eight are SciPy's names. */
export const kernelNames: readonly string[] = [
  ...Object.keys(kernelsByName),
  "polyharmonic7",
  "matern0",
  "matern2",
  "matern4",
  "matern6",
  "wendland0",
  "wendland2",
  "wendland4",
  "wendland6",
];

/** The kernel of that name, in any letter case and with - or _. `polyharmonic` takes any power after it. */
export function namedKernel(name: string): Kernel | undefined {
  const spelt = name.trim().toLowerCase().replaceAll("-", "_");
  if (Object.hasOwn(kernelsByName, spelt)) return kernelsByName[spelt]();
  const [, family, digits] = /^([a-z]+)(\d*)$/.exec(spelt) ?? [];
  const number = digits ? Number(digits) : undefined;
  if (family === "polyharmonic") return polyharmonic(number ?? 5);
  if (family === "matern") return matern(number);
  return family === "wendland" ? wendland(number) : undefined;
}
