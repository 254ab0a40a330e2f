import {
  gaussian,
  inverseMultiquadric,
  inverseQuadratic,
  matern,
  multiquadric,
  polyharmonic,
  wendland,
} from "./families.js";
import type { Kernel } from "./kernel.js";

/** The first eight are SciPy's names. */
export const kernelNames: readonly string[] = [
  "linear",
  "thin_plate_spline",
  "cubic",
  "quintic",
  "multiquadric",
  "inverse_multiquadric",
  "inverse_quadratic",
  "gaussian",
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
  const [, family, digits] = /^([a-z_]+?)(\d*)$/.exec(name.trim().toLowerCase().replaceAll("-", "_")) ?? [];
  const number = digits ? Number(digits) : undefined;
  if (family === "polyharmonic") return polyharmonic(number ?? 5);
  if (family === "matern") return matern(number);
  if (family === "wendland") return wendland(number);
  const plain = [
    ...[1, 2, 3, 5].map(polyharmonic),
    multiquadric(),
    inverseMultiquadric(),
    inverseQuadratic(),
    gaussian(),
  ];
  return digits ? undefined : plain.find((kernel) => kernel.name === family);
}
