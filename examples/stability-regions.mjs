// Draws where the Runge-Kutta schemes are stable: node stability-regions.mjs regions.svg
import { schemeNames, stabilityFunction, stabilityOutline } from "@rbf/ode-rk";
import { arrange, chartPicture, toSvg } from "@rbf/plot";
import { writeFileSync } from "node:fs";

const axes = { x: { label: "Re z", range: [-6, 3] }, y: { label: "Im z", range: [-4.5, 4.5] }, width: 420 };
const pictures = schemeNames.map((scheme) => {
  const choices = {
    classical: { classical: scheme },
    additive: { scheme },
    exponential: { scheme, form: "exponential" },
  };
  const curves = Object.entries(choices).map(([name, choice]) => ({
    name,
    ...stabilityOutline(stabilityFunction(choice), 0.1),
  }));
  return chartPicture(curves, { title: `Scheme ${scheme}`, ...axes });
});
writeFileSync(process.argv[2] ?? "regions.svg", toSvg(arrange(pictures, 3)));
