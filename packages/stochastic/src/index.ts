export { chaos, chaosOptions, type ChaosOptions } from "./chaos/method.js";
export type { ChaosDetails } from "./chaos/expansion.js";
export type { Term } from "./chaos/leja.js";
export { monteCarlo, monteCarloOptions, type MonteCarloOptions } from "./monte-carlo/method.js";

// Seeded batches and their merge, for those who spread the samples over workers.
export { batchCount, drawBatch, sampleCount, sampledApproximation } from "./monte-carlo/batches.js";
export { mergeMoments, type Moments } from "./monte-carlo/moments.js";

// Parts.
export { families, orthonormal, type Family } from "./chaos/families.js";
