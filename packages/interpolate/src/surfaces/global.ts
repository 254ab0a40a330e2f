import type { Warning } from "@rbf/core";
import type { Samples } from "../data/samples.js";
import { expansionJets, type Expansion, type Setting } from "./expansion.js";
import { farFieldSums, type Sums } from "./far-field.js";
import { checkedSystem } from "./solve.js";
import type { Surface } from "./surface.js";
import type { System } from "./system.js";
import { globalTrend } from "./trend.js";

/** One system for all samples. With a saved expansion it is solved again only for cross-validation or uncertainty. */
export function globalSurface(
  samples: Samples,
  setting: Setting,
  onSphere: boolean,
  saved?: readonly Expansion[],
): Surface {
  const { count, columns } = samples;
  const met: Warning[] = [];
  let sums: Sums | undefined;
  let solved: System | undefined;
  const system = (): System =>
    (solved ??= checkedSystem(samples, setting, globalTrend(samples, setting.degree, onSphere), met));
  const expansion = (): Expansion => saved?.[0] ?? system().expansion;
  return {
    expansions(warnings) {
      const only = expansion();
      warnings.push(...met);
      return [only];
    },
    jets(points, order) {
      sums ??= farFieldSums(expansion(), samples);
      return expansionJets(expansion(), samples, points, order, sums?.(points));
    },
    deviations: (points) => system().deviations(points),
    leaveOut(indices) {
      const errors = system().leaveOneOut();
      return new Float64Array(indices.length * columns).map(
        (_, at) => errors[(at % columns) * count + indices[Math.floor(at / columns)]],
      );
    },
  };
}
