// Three ways in which water boils, each beside its similarity solution: node fronts.mjs fronts.svg
import { growBubble, scrivenSolution, stefanSolution, suckingSolution, trackFront } from "@rbf/latin";
import { arrange, chartPicture, toSvg } from "@rbf/plot";
import { writeFileSync } from "node:fs";

const water = {
  liquid: { conductivity: 0.68, density: 958, specificHeat: 4216 },
  vapour: { conductivity: 0.025, density: 0.598, specificHeat: 2080 },
  latentHeat: 2.257e6,
  saturationTemperature: 373.15,
};

// The pressure follows Clausius and Clapeyron, and the vapour is an ideal gas.
function saturated(temperature) {
  const { liquid, vapour, latentHeat, saturationTemperature } = water;
  const ratio = Math.exp((latentHeat / 461.5) * (1 / saturationTemperature - 1 / temperature));
  const vapourDensity = (vapour.density * ratio * saturationTemperature) / temperature;
  return { liquid, latentHeat, vapourDensity, pressure: 101325 * ratio, surfaceTension: 0.059, viscosity: 2.8e-4 };
}

function chart(title, states, similar) {
  const x = states.map(({ time }) => time);
  const curves = [
    { name: "computed", x, y: states.map(({ position }) => 1000 * position) },
    { name: "similarity solution", x, y: x.map((time) => 1000 * similar.position(time)) },
  ];
  console.log(`${title}: ${curves.map(({ name, y }) => `${name} ${y.at(-1).toFixed(3)} mm`).join(", ")}`);
  return chartPicture(curves, { title, x: { label: "time (s)" }, y: { label: "position (mm)" }, width: 420 });
}

const times = Array.from({ length: 400 }, (_, k) => 0.01 * 1.0175 ** k);
const pictures = [
  chart(
    "From a hot wall",
    trackFront({ kind: "stefan", fluid: water, temperature: 398, times }),
    stefanSolution(water, 398),
  ),
  chart(
    "From hot liquid",
    trackFront({ kind: "sucking", fluid: water, temperature: 378, times }),
    suckingSolution(water, 378),
  ),
  chart(
    "A bubble",
    growBubble({ fluid: saturated, temperature: 376.15, pressure: 101325, times: 0.01 }),
    scrivenSolution(saturated(373.15), 3),
  ),
];
writeFileSync(process.argv[2] ?? "fronts.svg", toSvg(arrange(pictures, 3)));
