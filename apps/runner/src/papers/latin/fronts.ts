// Chapter 6: fronts in water.
import { growBubble, metastableRadius, mikicSolution, stefanSolution, suckingSolution, trackFront } from "@rbf/latin";
import type { Fluid, FrontProblem, Saturated } from "@rbf/latin";
import { norm } from "@rbf/linalg";
import { shared } from "../../reproduce/paper.js";

interface Row {
  readonly scheme: string;
  readonly quantity: string;
  readonly t?: number;
  readonly laplacian?: string;
}

/** Table 5, with the vapour's density ten times the printed one. */
const water: Fluid = {
  liquid: { conductivity: 0.6, density: 998, specificHeat: 4200 },
  vapour: { conductivity: 0.0248, density: 0.596, specificHeat: 2034 },
  latentHeat: 2251.2e3,
  saturationTemperature: 373,
};

/** Appendix E's quintics. Their variable is T/100, and the surface tension's cubic term is printed as 1.161e-2. */
function saturatedWater(temperature: number): Saturated {
  const fit = (...terms: number[]): number => terms.reduceRight((sum, term) => (sum * temperature) / 100 + term, 0);
  return {
    liquid: {
      density: fit(6.028e3, -6.46e3, 3.27e3, -8.108e2, 9.807e1, -4.668),
      conductivity: fit(3.218, -4.043, 2.208, -5.533e-1, 6.593e-2, -3.071e-3),
      specificHeat: 4200,
    },
    surfaceTension: fit(-1.489e-2, 1.368e-1, -6.954e-2, 1.616e-2, -1.933e-3, 9.299e-5),
    latentHeat: fit(1.966e7, -2.088e7, 1.013e7, -2.446e6, 2.91e5, -1.375e4),
    pressure: Math.exp(fit(-5.635e1, 5.086e1, -1.609e1, 2.763, -2.474e-1, 9.091e-3)),
    vapourDensity: Math.exp(fit(-6.862e1, 5.289e1, -1.753e1, 3.167, -3.015e-1, 1.198e-2)),
    viscosity: Math.exp(fit(5.067e1, -5.796e1, 2.369e1, -4.981, 5.3e-1, -2.266e-2)),
  };
}

const evenly = (count: number, step: number, from = 0): number[] =>
  Array.from({ length: count }, (_, i) => from + i * step);

const planar = {
  stefan: { temperature: 398, times: evenly(500, 1, 1), grid: evenly(400, 1e-4), neighbors: 9, exact: stefanSolution },
  sucking: {
    temperature: 378,
    times: evenly(200, 0.1, 0.1),
    grid: evenly(100, 1e-4),
    neighbors: 5,
    exact: suckingSolution,
  },
};

const tracked = shared((kind: FrontProblem["kind"], scheme: string) => {
  const { temperature, times, grid, neighbors } = planar[kind];
  const stencils = scheme === "fdm" ? { neighbors: 3, frontNeighbors: 2 } : { neighbors, degree: 3, epsilon: 5e3 };
  return trackFront({ kind, fluid: water, temperature, times, grid, stencils, motion: "euler", leastGap: 0 });
});

function planarValue(kind: FrontProblem["kind"], { scheme, quantity, t }: Row): number {
  const states = tracked(kind, scheme);
  const exact = planar[kind].exact(water, planar[kind].temperature);
  if (t !== undefined) {
    const { position, speed } = states[Math.round(t / 0.1) - 1];
    return (position * speed * water.liquid.density * water.liquid.specificHeat) / water.liquid.conductivity;
  }
  const misses = states.flatMap(({ time, position, speed, nodes, temperatures }, k) => {
    if (quantity === "temperature") return [...temperatures.map((u, i) => u - exact.temperature(nodes[i], time))];
    // The thesis's norms for the sucking front come out only with the first sample recorded as zero.
    const share = kind === "sucking" && k === 0 ? 0 : 1;
    return quantity === "position" ? share * position - exact.position(time) : share * speed - exact.speed(time);
  });
  return norm(Float64Array.from(misses));
}

const superheated = { fluid: saturatedWater, temperature: 376, pressure: saturatedWater(373).pressure };

const grown = shared((scheme: string, isSpherical: boolean) => {
  const states = growBubble({
    ...superheated,
    times: [...evenly(1000, 1e-6), ...evenly(901, 1e-5, 1e-3)],
    grid: evenly(750, 1e-7),
    stencils: scheme === "fdm" ? { neighbors: 3 } : { neighbors: 11, degree: 5, epsilon: 7e6 },
    laplacian: isSpherical ? "spherical" : "cylindrical",
    // The thesis's grid is a little short for the thermal layer at the end.
    leak: 0.2,
  });
  return states[states.length - 1];
});

export const frontCases = {
  stefan: (row: Row) => planarValue("stefan", row),
  sucking: (row: Row) => planarValue("sucking", row),
  "bubble-setup": () => metastableRadius(superheated),
  bubble: ({ scheme, laplacian, quantity }: Row) => {
    const { time, position, speed } = grown(scheme, laplacian === "spherical");
    const mikic = mikicSolution(saturatedWater(373), 373, 3);
    return Math.abs(quantity === "position" ? position - mikic.position(time) : speed - mikic.speed(time));
  },
};
