import { seededRandom } from "./random.js";

export interface SwarmOptions {
  /** The least and the greatest value of each coordinate. */
  readonly bounds: readonly (readonly [number, number])[];
  /** 10 by default. */
  readonly particles?: number;
  /** The most rounds, 100 by default. */
  readonly rounds?: number;
  /** It stops after this many rounds without a gain of 1 %, 10 by default. */
  readonly patience?: number;
  readonly seed?: number;
}

export interface SwarmResult {
  readonly at: readonly number[];
  readonly value: number;
  readonly evaluations: number;
}

/** The constriction constants of Clerc and Kennedy, with which the swarm settles and needs no speed limit. */
const [inertia, pull] = [0.729, 1.494];

/** The least value of a rough function in a box, by particle swarm. NaN counts as infinite. */
export function particleSwarm(objective: (at: readonly number[]) => number, options: SwarmOptions): SwarmResult {
  const { bounds, particles = 10, rounds = 100, patience = 10, seed = 0 } = options;
  const { uniform } = seededRandom(seed);
  const swarm = Array.from({ length: particles }, (_, i) => {
    // The first coordinate is stratified, so that a search along a line leaves no wide gap.
    const at = bounds.map(([low, high], k) => low + (high - low) * (k === 0 ? (i + uniform()) / particles : uniform()));
    return { at, velocity: bounds.map(() => 0), best: { at, value: Infinity } };
  });
  let { best } = swarm[0];
  let evaluations = 0;
  for (let round = 0, idle = 0; round < rounds && idle < patience; round++) {
    const before = best.value;
    for (const particle of swarm) {
      const value = objective(particle.at);
      evaluations++;
      if (value < particle.best.value) particle.best = { at: particle.at, value };
      if (value < best.value) best = particle.best;
    }
    idle = best.value + 0.01 * Math.abs(best.value) < before ? 0 : idle + 1;
    for (const particle of swarm) {
      const { at } = particle;
      particle.velocity = particle.velocity.map(
        (v, k) => inertia * v + pull * (uniform() * (particle.best.at[k] - at[k]) + uniform() * (best.at[k] - at[k])),
      );
      particle.at = at.map((x, k) => Math.min(bounds[k][1], Math.max(bounds[k][0], x + particle.velocity[k])));
    }
  }
  return { ...best, evaluations };
}
