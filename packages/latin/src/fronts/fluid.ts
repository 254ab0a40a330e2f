import { checkSchema, invalid, type Schema } from "@rbf/core";

export interface Phase {
  readonly conductivity: number;
  readonly density: number;
  readonly specificHeat: number;
}

/** In any consistent units. For melting, read "vapour" as the phase that grows. */
export interface Fluid {
  readonly liquid: Phase;
  readonly vapour: Phase;
  readonly latentHeat: number;
  readonly saturationTemperature: number;
}

/** What a bubble needs of the fluid at one temperature of saturation. */
export interface Saturated {
  readonly liquid: Phase;
  readonly vapourDensity: number;
  readonly latentHeat: number;
  readonly pressure: number;
  readonly surfaceTension: number;
  /** Dynamic, of the liquid. */
  readonly viscosity: number;
}

export const diffusivityOf = ({ conductivity, density, specificHeat }: Phase): number =>
  conductivity / (density * specificHeat);

const positive: Schema = { type: "number", above: 0 };
const all = (keys: Record<string, Schema>): Schema => ({ type: "record", keys, required: Object.keys(keys) });
const phase = all({ conductivity: positive, density: positive, specificHeat: positive });

export function checkFluid(fluid: Fluid, temperature: number): void {
  checkSchema(
    all({ liquid: phase, vapour: phase, latentHeat: positive, saturationTemperature: { type: "number" } }),
    fluid,
    ["fluid"],
  );
  if (!(temperature > fluid.saturationTemperature))
    throw invalid(
      `It must be above the saturation temperature, ${fluid.saturationTemperature}, for a front to start.`,
      { path: ["temperature"] },
    );
}

export function checkSaturated(state: Saturated): void {
  const keys = {
    liquid: phase,
    vapourDensity: positive,
    latentHeat: positive,
    pressure: positive,
    surfaceTension: positive,
  };
  checkSchema(all({ ...keys, viscosity: { type: "number", min: 0 } }), state, ["fluid"]);
}
