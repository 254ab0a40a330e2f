import { arrange, chartPicture, rangeOf, type Picture } from "@rbf/plot";
import type { Fit } from "./fit.js";
import type { Measurements } from "./measurements.js";

/** For each column of measurements, fitted against seen, and the residuals. */
export function fitPicture({ residuals }: Pick<Fit, "residuals">, { values }: Measurements): Picture {
  return arrange(
    Object.entries(values).flatMap(([name, seen]) => {
      const [ends, x] = [rangeOf(seen), { label: `${name}, seen` }];
      const fitted = residuals[name].map((residual, i) => seen[i] + residual);
      const chart = (y: Float64Array, ideal: readonly number[], title: string, label: string): Picture =>
        chartPicture(
          [
            { x: ends, y: ideal, index: 1 },
            { x: seen, y, style: "points", index: 0 },
          ],
          { title, x, y: { label } },
        );
      return [
        chart(fitted, ends, "Fitted against seen", `${name}, fitted`),
        chart(residuals[name], [0, 0], "Residuals", "fitted minus seen"),
      ];
    }),
  );
}
