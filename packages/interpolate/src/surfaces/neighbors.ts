import type { Warning } from "@rbf/core";
import { meanOf } from "../data/axes.js";
import { gather, type Samples } from "../data/samples.js";
import { ontoSphere } from "../data/sphere.js";
import { warn } from "../warnings.js";
import { expansionJets, type Expansion, type Setting } from "./expansion.js";
import { jetWidth } from "./jets.js";
import { neighbourhood, widened, type Cloud, type Neighbourhood } from "./neighbourhood.js";
import { checkedSystem, localExpansion, quickExpansions } from "./solve.js";
import type { Surface } from "./surface.js";

/** Well-spread sites have a leverage near 1 among them, which grows as a polynomial does away from them. */
const mostLeverage = 100;
/** Points whose systems are solved together. */
const batch = 128;

/** SciPy's local fit: each point has its own system, on its nearest samples. */
export function neighborsSurface(samples: Samples, setting: Setting, cloud: Cloud, neighbors: number): Surface {
  const { dimension, columns, count } = samples;
  const { degree } = setting;

  function around(point: Float64Array, warnings: Warning[], skipped = -1): Neighbourhood {
    const nearest = new Int32Array(Math.min(count, neighbors + Number(skipped >= 0)));
    cloud.tree.nearest(point, nearest);
    const members = skipped < 0 ? nearest : nearest.filter((i) => i !== skipped).slice(0, neighbors);
    const mean = meanOf(gather(samples.points, dimension, members), dimension);
    const need = { centre: cloud.onSphere ? ontoSphere(mean) : mean, degree, probes: point };
    const distance = Math.hypot(...mean.map((x, axis) => x - point[axis]));
    const isFixed = ({ leverages, radius }: Neighbourhood): boolean =>
      degree < 0 || leverages[degree] <= mostLeverage * Math.max(1, distance / radius) ** degree;
    const start = neighbourhood(samples, cloud.onSphere, members, need);
    const near = widened(samples, cloud, start, need, isFixed, skipped);
    const cause = `At some points the ${neighbors} nearest sites lack the rank to fix a polynomial of degree ${degree}, as on a survey track`;
    if (!isFixed(near))
      warn(warnings, "unfixed-polynomial", `${cause}, and farther sites do not help.`, "Lower `degree`.");
    else if (near !== start) warn(warnings, "widened-neighborhood", `${cause}, so farther sites were added there.`);
    return near;
  }

  /** Gathers `width` numbers for each point. */
  function atEach(
    points: Float64Array,
    width: number,
    compute: (point: Float64Array, i: number) => Float64Array,
  ): Float64Array {
    const result = new Float64Array((points.length / dimension) * width);
    for (let i = 0; i * dimension < points.length; i++)
      result.set(compute(points.subarray(i * dimension, (i + 1) * dimension), i), i * width);
    return result;
  }

  function predictionOf(skipped: number, point: Float64Array): Float64Array {
    const near = around(point, [], skipped);
    return expansionJets(localExpansion(near, setting, []), near.samples, point, 0);
  }

  return {
    expansions: () => [],
    jets(points, order, warnings) {
      let [nears, quick]: [Neighbourhood[], (Expansion | undefined)[]] = [[], []];
      return atEach(points, columns * jetWidth(dimension, order), (point, i) => {
        const k = i % batch;
        if (k === 0) {
          nears = Array.from({ length: Math.min(batch, points.length / dimension - i) }, (_, next) =>
            around(points.subarray((i + next) * dimension, (i + next + 1) * dimension), warnings),
          );
          quick = quickExpansions(nears, setting);
        }
        return expansionJets(quick[k] ?? localExpansion(nears[k], setting, warnings), nears[k].samples, point, order);
      });
    },
    deviations: (points) =>
      atEach(points, columns, (point) => {
        const near = around(point, []);
        return checkedSystem(near.samples, setting, near.trend, []).deviations(point);
      }),
    leaveOut: (indices) =>
      atEach(gather(samples.points, dimension, indices), columns, (point, k) =>
        predictionOf(indices[k], point).map((value, c) => samples.values[c * count + indices[k]] - value),
      ),
  };
}
