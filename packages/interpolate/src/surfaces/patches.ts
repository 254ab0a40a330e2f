// A partition of unity: local fits on overlapping boxes, blended by weights that have two derivatives and sum to 1.
import type { Warning } from "@rbf/core";
import { polyharmonic } from "@rbf/kernels";
import { gather, subset, type Samples } from "../data/samples.js";
import { ontoSphere } from "../data/sphere.js";
import { warn } from "../warnings.js";
import { clamped, visitPatches, type Cover, type Reach } from "./cover.js";
import { expansionJets, type Expansion, type Setting } from "./expansion.js";
import { addProduct, invertJet, jetWidth } from "./jets.js";
import { cubePoints, neighbourhood, ofDegree, widened, type Cloud, type Neighbourhood } from "./neighbourhood.js";
import { checkedSystem, localExpansion, quickExpansions } from "./solve.js";
import type { Surface } from "./surface.js";
import { unlessSingular } from "./system.js";

export interface Patching {
  readonly cover: Cover;
  /** The fewest samples in a fit. */
  readonly size: number;
  /** Patches widen until they fix this degree, whatever their own: a rough kernel too needs sites on every side. */
  readonly spreadDegree: number;
}

/** From experiment: a limit of 10 was several times less accurate on wavy tracks. A slope is worth having at any price. */
const mostLeverage = (degree: number): number => (degree > 1 ? 3 : 1e4);

/** Patches that are fitted together. */
const batch = 128;

/** The jet of Π (1 − t²)³, where t runs from −1 to 1 across the grown box. Outside the cover it is constant. */
function weightJet(cover: Cover, { centre, halves, points }: Reach, i: number, order: number, jet: Float64Array): void {
  const dimension = centre.length;
  let weight = 1;
  for (let a = 0; a < dimension; a++) {
    const x = points[i * dimension + a];
    const inside = clamped(cover, x, a);
    const reach = cover.overlap * halves[a];
    const t = (inside - centre[a]) / reach;
    const bump = Math.max(1 - t * t, 1e-30);
    weight *= bump * bump * bump;
    // For now, the derivatives over the weight.
    if (order > 0) jet[1 + a] = inside === x ? (-6 * t) / (bump * reach) : 0;
    if (order > 1) jet[1 + dimension * (1 + a) + a] = inside === x ? (6 * (5 * t * t - 1)) / (bump * reach) ** 2 : 0;
  }
  for (let a = 1; order > 1 && a <= dimension; a++) {
    for (let b = 1; b <= dimension; b++) if (a !== b) jet[dimension * a + b] = jet[a] * jet[b];
  }
  jet[0] = 1;
  for (let k = 0; k < jet.length; k++) jet[k] *= weight;
}

export function patchSurface(
  samples: Samples,
  setting: Setting,
  cloud: () => Cloud,
  { cover, size, spreadDegree }: Patching,
  saved?: readonly Expansion[],
): Surface {
  const { dimension, columns, count } = samples;
  const patches: Expansion[] = saved ? [...saved] : [];
  const isMember = new Uint8Array(count);

  /** A chosen spline gives way to a rougher one where the sites fix only a lower degree. Smoothing is tied to its kernel. */
  const mayLower = !setting.isStated && setting.smoothing === 0;
  const leastDegree = mayLower
    ? Number(samples.directions !== undefined)
    : setting.isStated
      ? setting.degree
      : setting.kernel.leastDegree;
  const settingFor = (degree: number): Setting =>
    mayLower && degree < setting.kernel.leastDegree
      ? { ...setting, degree, kernel: polyharmonic(2 * degree + 1) }
      : { ...setting, degree };

  /** The samples that a patch reaches, which the blend must pass through, and the nearest where those are too few. */
  function membersFor(centre: readonly number[], reached: ArrayLike<number>, skipped: number): Int32Array {
    const least = Math.min(size + Number(skipped >= 0), count);
    const nearest = new Int32Array(reached.length < least ? least : 0);
    cloud().tree.nearest(centre, nearest);
    const members = new Int32Array(reached.length + nearest.length);
    members.set(reached);
    let total = reached.length;
    for (let k = 0; k < reached.length; k++) isMember[reached[k]] = 1;
    for (const i of nearest) if (!isMember[i]) members[total++] = i;
    for (let k = 0; k < reached.length; k++) isMember[reached[k]] = 0;
    return skipped < 0 ? members.slice(0, total) : members.filter((i, k) => k < total && i !== skipped);
  }

  function neighbourhoodOf({ centre: middle, halves }: Reach, reached: ArrayLike<number>, skipped = -1): Neighbourhood {
    const { onSphere } = cloud();
    const centre = onSphere ? ontoSphere(middle) : [...middle];
    const stencil = cubePoints(dimension);
    const probes = new Float64Array(stencil.length * dimension);
    for (let k = 0; k < probes.length; k++)
      probes[k] = middle[k % dimension] + stencil[(k / dimension) | 0][k % dimension] * halves[k % dimension];
    const members = membersFor(centre, reached, skipped);
    const need = { centre, degree: Math.max(setting.degree, spreadDegree), probes };
    const isFixed = ({ leverages }: Neighbourhood): boolean => leverages[need.degree] <= mostLeverage(2);
    return widened(samples, cloud(), neighbourhood(samples, onSphere, members, need), need, isFixed, skipped);
  }

  function fitPatches(widest: readonly Neighbourhood[], warnings: Warning[]): Expansion[] {
    const { degree } = setting;
    const fixed = widest.filter(({ leverages }) => leverages[degree] <= mostLeverage(degree));
    const quick = quickExpansions(
      fixed.map((near) => ofDegree(near, degree)),
      setting,
    );
    let k = 0;
    return widest.map((near) => (near === fixed[k] ? quick[k++] : undefined) ?? fitWithCare(near, warnings));
  }

  function fitWithCare(widest: Neighbourhood, warnings: Warning[]): Expansion {
    for (let degree = setting.degree; ; degree--) {
      const isLast = degree <= leastDegree;
      if (!isLast && !(widest.leverages[degree] <= mostLeverage(degree))) continue;
      if (widest.leverages[degree] > mostLeverage(1)) {
        warn(
          warnings,
          "unfixed-polynomial",
          `In some patches the sites lack the rank to fix a polynomial of degree ${degree}.`,
          "Lower `degree`, or leave `kernel` out.",
        );
      }
      const near = ofDegree(widest, degree);
      if (isLast) return localExpansion(near, settingFor(degree), warnings);
      const expansion = unlessSingular(() => localExpansion(near, { ...settingFor(degree), isTrial: true }, warnings));
      if (expansion) return expansion;
    }
  }

  /** Blends the jets that `local` gives for the points that a patch reaches. */
  function blend(
    points: Float64Array,
    order: number,
    local: (patch: number, reach: Reach) => Float64Array,
  ): Float64Array {
    const width = jetWidth(dimension, order);
    const total = points.length / dimension;
    const [sums, weights, jet] = [
      new Float64Array(total * columns * width),
      new Float64Array(total * width),
      new Float64Array(width),
    ];
    visitPatches(cover, points, (patch, reach) => {
      const jets = local(patch, reach);
      for (let k = 0; k < reach.indices.length; k++) {
        const i = reach.indices[k];
        weightJet(cover, reach, k, order, jet);
        for (let e = 0; e < width; e++) weights[i * width + e] += jet[e];
        for (let c = 0; c < columns; c++)
          addProduct(jet, jets, (k * columns + c) * width, dimension, order, sums, (i * columns + c) * width);
      }
    });
    const result = new Float64Array(sums.length);
    for (let i = 0; i < total; i++) {
      for (let e = 0; e < width; e++) jet[e] = weights[i * width + e];
      invertJet(jet, dimension, order);
      for (let at = i * columns * width; at < (i + 1) * columns * width; at += width)
        addProduct(jet, sums, at, dimension, order, result, at);
    }
    return result;
  }

  const membersOf = ({ members }: Expansion): Samples => subset(samples, members ?? []);
  return {
    expansions(warnings) {
      if (patches.length > 0) return patches;
      // Patches are visited in the order of their numbers.
      const waiting: Neighbourhood[] = [];
      const fit = (): number => patches.push(...fitPatches(waiting.splice(0), warnings));
      const add = (_: number, reach: Reach): void => {
        if (waiting.push(neighbourhoodOf(reach, reach.indices)) === batch) fit();
      };
      visitPatches(cover, samples.points, add, true);
      fit();
      return patches;
    },
    jets: (points, order) =>
      blend(points, order, (patch, { points: some }) =>
        expansionJets(patches[patch], membersOf(patches[patch]), some, order),
      ),
    deviations: (points) =>
      blend(points, 0, (patch, { points: some }) => {
        const { kernel, trend } = patches[patch];
        return checkedSystem(membersOf(patches[patch]), { ...setting, kernel }, trend, []).deviations(some);
      }),
    // Each patch that reaches a sample is really fitted again without it.
    leaveOut: (indices) =>
      blend(gather(samples.points, dimension, indices), 0, (_, reach) => {
        const { indices: reached, points: some } = reach;
        const errors = new Float64Array(reached.length * columns);
        const { centre, halves } = reach;
        const isReached = (i: number): boolean =>
          centre.every((x, axis) => Math.abs(samples.points[i * dimension + axis] - x) < cover.overlap * halves[axis]);
        const sites = cloud()
          .tree.within(centre, cover.overlap * Math.hypot(...halves))
          .filter(isReached);
        reached.forEach((k, at) => {
          const [expansion] = fitPatches([neighbourhoodOf(reach, sites, indices[k])], []);
          const predicted = expansionJets(
            expansion,
            membersOf(expansion),
            some.subarray(at * dimension, (at + 1) * dimension),
            0,
          );
          predicted.forEach((value, c) => (errors[at * columns + c] = samples.values[c * count + indices[k]] - value));
        });
        return errors;
      }),
  };
}
