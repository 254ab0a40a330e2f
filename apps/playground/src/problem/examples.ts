// The gallery: problems from examples/, each with the settings that suit a first look.
import type { Parcel, Settings } from "../protocol.js";

export interface Example extends Partial<Settings> {
  /** Its name in the page's address. */
  readonly id: string;
  readonly name: string;
  /** The file's name in examples/, where that is not the id. */
  readonly file?: string;
  /** A method to name in a file that leaves the choice to `auto`. */
  readonly method?: string;
}

/** The page opens on the first. */
export const gallery: Readonly<Record<string, readonly Example[]>> = {
  "Steady fields": [
    { id: "twin-pipe", name: "Twin pipe" },
    { id: "wall", name: "Wall with a pipe", method: "rbf-fd", tol: 1e-3 },
    { id: "heated-window", name: "Heated window" },
    { id: "radiating-flue", name: "Radiating flue", tol: 1e-3 },
    { id: "radiating-disk", name: "Radiating plate" },
    { id: "chip-on-spreader", name: "Chip on a spreader", tol: 3e-2 },
    { id: "drilled-block", name: "Drilled block, in 3D", tol: 3e-2 },
    { id: "hidden-lining", name: "Hidden lining", tol: 3e-3 },
  ],
  "Solids and fluids": [
    { id: "twisted-shaft", name: "Twisted shaft" },
    { id: "plate-with-hole", name: "Plate with a hole", tol: 1e-3 },
    { id: "pressurised-lug", name: "Pressurised lug" },
    { id: "pressure-cap", name: "Pressure cap", tol: 1e-2 },
    { id: "canopy", name: "Canopy", tol: 1e-3 },
    { id: "slider-bearing", name: "Slider bearing", tol: 1e-2 },
    { id: "lid-driven-cavity", name: "Lid-driven cavity", nodes: 500 },
  ],
  "Fields in time": [
    { id: "warming-bar", name: "Warming bar", tol: 1e-2 },
    { id: "cooling-fin", name: "Cooling fin", tol: 1e-3 },
    { id: "drying-board", name: "Drying board", tol: 3e-3 },
    { id: "pumping-test", name: "Pumping test", tol: 1e-2 },
    { id: "wetting-aggregate", name: "Wetting clay", tol: 1e-3 },
    { id: "ageing-gel", name: "Ageing gel", tol: 2e-3 },
    { id: "cellar-wall", name: "Cellar wall" },
    { id: "settling-pair", name: "Settling particles" },
    { id: "freezing-pond", name: "Freezing pond", method: "latin", tol: 3e-2 },
  ],
  Modes: [
    { id: "kite-modes", name: "Kite, from a drawing", tol: 1e-3 },
    { id: "billiard", name: "Billiard", tol: 1e-2 },
  ],
  "In time alone": [
    { id: "foxes-and-rabbits", name: "Foxes and rabbits" },
    { id: "comet", name: "Comet", tol: 1e-6 },
    { id: "relaxation-oscillator", name: "Relaxation oscillator", method: "stiff", tol: 1e-3 },
    { id: "late-thermostat", name: "Late thermostat" },
    { id: "plate-in-fluid", name: "Plate in a fluid" },
  ],
  Uncertainty: [
    { id: "uncertain-fin", name: "Uncertain fin", method: "chaos", tol: 1e-3 },
    {
      id: "sampled-fin",
      name: "The same, by sampling",
      file: "uncertain-fin",
      method: "monte-carlo",
      tol: 1e-2,
      samples: 200,
    },
    { id: "unknown-outfall", name: "Unknown outfall", tol: 3e-2 },
    { id: "gusty-channel", name: "Gusty channel", method: "lod", tol: 1e-2, samples: 200 },
  ],
};

export const examples: readonly Example[] = Object.values(gallery).flat();

/** `sources` has the text of each file in examples/. */
export function parcelOfExample(example: Example, sources: Readonly<Record<string, string>>): Parcel {
  const { id, file = id, method, tol = 1e-4, nodes, samples } = example;
  // The page has controls for what the command line in a comment would say.
  const stated = sources[`${file}.yaml`].replace(/^# rbf solve .*\n/m, "");
  const text = method ? `${stated}method: ${method}\n` : stated;
  const files = Object.entries(sources)
    .filter(([name]) => text.includes(`path: ${name}`))
    .map(([name, content]) => ({ name, content: new TextEncoder().encode(content) }));
  return { text, files, settings: { tol, nodes, samples } };
}
