// Exact and approximate solutions, for starting a front and for checking one.
import { erf, erfc, invalid } from "@rbf/core";
import { findRoot, gaussIntegral } from "@rbf/numerics";
import { checkFluid, diffusivityOf, type Fluid, type Saturated } from "./fluid.js";

export interface Growth {
  position(time: number): number;
  speed(time: number): number;
}

export interface SimilarFront extends Growth {
  /** λ, in position = 2λ√(αt). */
  readonly constant: number;
  /** In the vapour at a distance from the wall (Stefan), or in the liquid at a distance from the front (sucking). */
  temperature(distance: number, time: number): number;
}

function constantOf(excess: (constant: number) => number, most: number): number {
  let high = 1e-3;
  while (!(excess(high) > 0)) {
    if ((high *= 2) > most)
      throw invalid("The superheat is too large: no front of this kind carries it away.", { path: ["temperature"] });
  }
  return findRoot(excess, 0, high);
}

const byRootOfTime = (constant: number, diffusivity: number): Growth & { constant: number } => ({
  constant,
  position: (time) => 2 * constant * Math.sqrt(diffusivity * time),
  speed: (time) => constant * Math.sqrt(diffusivity / time),
});

/** Vapour that grows from a hot wall into saturated liquid. */
export function stefanSolution(fluid: Fluid, wall: number): SimilarFront {
  checkFluid(fluid, wall);
  const [superheat, diffusivity] = [wall - fluid.saturationTemperature, diffusivityOf(fluid.vapour)];
  const stefan = (fluid.vapour.specificHeat * superheat) / fluid.latentHeat;
  const constant = constantOf((l) => l * Math.exp(l * l) * erf(l) - stefan / Math.sqrt(Math.PI), 20);
  return {
    ...byRootOfTime(constant, diffusivity),
    temperature: (x, time) =>
      wall - superheat * Math.min(1, erf(x / (2 * Math.sqrt(diffusivity * time))) / erf(constant)),
  };
}

/** Vapour that grows on the heat of superheated liquid, which it pushes away. Its λ goes with the vapour's α. */
export function suckingSolution(fluid: Fluid, far: number): SimilarFront {
  checkFluid(fluid, far);
  const { liquid, vapour, latentHeat, saturationTemperature } = fluid;
  const [superheat, diffusivity] = [far - saturationTemperature, diffusivityOf(liquid)];
  const stefan = (liquid.specificHeat * superheat) / latentHeat;
  const drift = constantOf((g) => g * Math.sqrt(Math.PI) * Math.exp(g * g) * erfc(g) - stefan, 20);
  const constant = ((drift * liquid.density) / vapour.density) * Math.sqrt(diffusivity / diffusivityOf(vapour));
  return {
    ...byRootOfTime(constant, diffusivityOf(vapour)),
    temperature: (distance, time) =>
      far - (superheat * erfc(distance / (2 * Math.sqrt(diffusivity * time)) + drift)) / erfc(drift),
  };
}

const jakobOf = ({ liquid, vapourDensity, latentHeat }: Saturated, superheat: number): number =>
  (liquid.density * liquid.specificHeat * superheat) / (vapourDensity * latentHeat);

/** Scriven's bubble, which only the supply of heat holds back. Real ones approach it late. */
export function scrivenSolution(state: Saturated, superheat: number): Growth & { readonly constant: number } {
  const displaced = 1 - state.vapourDensity / state.liquid.density;
  const jakob = (b: number): number => {
    const integrand = (s: number): number => Math.exp(-b * b * ((1 - s) ** -2 - 2 * displaced * s - 1));
    // The integrand is a narrow peak at 0 for large b, and drops sharply near 1 for small b.
    let sum = 0;
    for (let width = 0.25; width > 1e-12; width /= 2)
      sum += gaussIntegral(integrand, width, 2 * width, 10) + gaussIntegral(integrand, 1 - 2 * width, 1 - width, 10);
    return 2 * b * b * sum;
  };
  return byRootOfTime(
    constantOf((b) => jakob(b) - jakobOf(state, superheat), 1e6),
    diffusivityOf(state.liquid),
  );
}

/** Mikic's approximate blend of growth limited by inertia and by heat. `temperature` is that of saturation, and absolute. */
export function mikicSolution(state: Saturated, temperature: number, superheat: number): Growth {
  const a = Math.sqrt(
    (2 * state.vapourDensity * state.latentHeat * superheat) / (3 * state.liquid.density * temperature),
  );
  const unit = (12 * jakobOf(state, superheat) ** 2 * diffusivityOf(state.liquid)) / Math.PI / a ** 2;
  return {
    position: (time) => ((2 * a * unit) / 3) * ((time / unit + 1) ** 1.5 - (time / unit) ** 1.5 - 1),
    speed: (time) => a * (Math.sqrt(time / unit + 1) - Math.sqrt(time / unit)),
  };
}
