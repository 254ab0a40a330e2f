import { invalid, type Path } from "../errors.js";
import { constantValue } from "../formula/expression.js";
import type { Definition, Scope } from "../formula/scope.js";
import type { ElasticityDescription } from "./description.js";
import type { Assignment, BoundaryRule, Physics, Posed } from "./types.js";

/** What a preset adds to a problem, as the text that a user could have written. */
export interface Preset {
  readonly path: Path;
  readonly unknowns: readonly string[];
  /** Its inner names hold a dot, which keeps them apart from the user's. */
  readonly definitions: ReadonlyMap<string, { readonly value: Definition; readonly path: Path }>;
  readonly equations: readonly string[];
  readonly conditions: ReadonlyMap<string, readonly string[]>;
  /** Checks its constants and gives its tag, once formulas can be read. */
  physics(scope: Scope): Physics;
  /** Adds the values of its unknowns that follow from those stated. */
  implied?(given: readonly Assignment[]): Assignment[];
  /** The boundary's rules in the form that its equations need. */
  restate?(problem: Pick<Posed, "domain" | "equations" | "boundary" | "initial">): BoundaryRule[];
}

export function elasticityPreset(given: ElasticityDescription, dimension: number, symmetry?: "axial"): Preset {
  const path = ["physics", "elasticity"];
  if (dimension < 2) throw invalid("Elasticity needs a 2D or 3D domain.", { path });
  if (symmetry && given.plane) throw invalid("A solid of revolution has no plane.", { path, remedy: "Remove it." });
  if (!symmetry && (dimension === 2) !== (given.plane !== undefined)) {
    const remedy =
      dimension === 2 ? "Add plane: stress for a thin sheet, or plane: strain for a long body." : "Remove it.";
    throw invalid(dimension === 2 ? 'The key "plane" is missing.' : "A 3D body has no plane.", { path, remedy });
  }
  if ((given.expansion === undefined) !== (given.temperature === undefined)) {
    throw invalid("expansion and temperature go together.", { path });
  }
  const along = ["x", "y", "z"].slice(0, dimension);
  const unknowns = ["u", "v", "w"].slice(0, dimension);
  const planeStress = given.plane === "stress";
  const stress = (i: number, j: number): string => `s${along[Math.min(i, j)]}${along[Math.max(i, j)]}`;
  const row = (i: number): string => `[${along.map((_, j) => stress(i, j)).join(", ")}]`;

  const names: Record<string, string> = {
    "elasticity.mu": "elasticity.E / (2 * (1 + elasticity.nu))",
    "elasticity.softening": planeStress ? "1 - elasticity.nu" : "1 - 2 * elasticity.nu",
    "elasticity.lambda": "2 * elasticity.mu * elasticity.nu / elasticity.softening",
    "elasticity.dilatation": `div([${unknowns.join(", ")}])`,
    "elasticity.swelling": "elasticity.lambda * elasticity.dilatation",
    "elasticity.mean":
      "elasticity.swelling - elasticity.E * elasticity.expansion * elasticity.temperature / elasticity.softening",
    szz: planeStress ? "0" : symmetry ? "elasticity.mean + 2 * elasticity.mu * (u / x)" : "elasticity.mean",
    mises: `sqrt(((sxx - syy)^2 + (syy - szz)^2 + (szz - sxx)^2) / 2 + 3 * (sxy^2${dimension === 3 ? " + sxz^2 + syz^2" : ""}))`,
  };
  along.forEach((a, i) => {
    names[`t${a}`] = `dot(${row(i)}, normal)`;
    names[stress(i, i)] = `elasticity.mean + 2 * elasticity.mu * d${a}(${unknowns[i]})`;
    along.slice(0, i).forEach((b, j) => {
      names[stress(i, j)] = `elasticity.mu * (d${a}(${unknowns[j]}) + d${b}(${unknowns[i]}))`;
      names[`s${a}${b}`] = stress(i, j);
    });
  });
  const { E, nu, expansion = 0, temperature = 0, force = along.map(() => 0) } = given;
  const definitions = new Map<string, { value: Definition; path: Path }>([
    ...Object.entries({ E, nu, expansion, temperature, force }).map(
      ([key, value]) => [`elasticity.${key}`, { value, path: [...path, key] }] as const,
    ),
    ...Object.entries(names).map(([name, value]) => [name, { value, path }] as const),
  ]);

  return {
    path,
    unknowns,
    definitions,
    equations: [
      symmetry
        ? `[div(${row(0)}) - szz / x, div(${row(1)})] + elasticity.force = 0`
        : `div([${along.map((_, i) => row(i)).join(", ")}]) + elasticity.force = 0`,
    ],
    conditions: new Map([
      ["fixed", unknowns.map((name) => `${name} = 0`)],
      ["free", along.map((a) => `t${a} = 0`)],
    ]),
    physics(scope) {
      const load = scope.tensor("elasticity.force", path);
      if (!Array.isArray(load) || load.length !== dimension) {
        throw invalid(`The force must be a vector of ${dimension}.`, { path: [...path, "force"] });
      }
      const quantities = Object.fromEntries(
        ["E", "nu", "mu", "lambda", "dilatation", "swelling"].map((key) => [
          key,
          scope.scalar(`elasticity.${key}`, path),
        ]),
      );
      if ((constantValue(quantities.E) ?? 1) <= 0) throw invalid("E must be positive.", { path: [...path, "E"] });
      const ratio = constantValue(quantities.nu) ?? 0;
      if (ratio <= -1 || ratio > 0.5 || (ratio === 0.5 && !planeStress)) {
        const remedy = "For an incompressible material, take 0.4999.";
        throw invalid("Poisson's ratio must lie between -1 and 0.5.", { path: [...path, "nu"], remedy });
      }
      return { name: "elasticity", components: unknowns, quantities };
    },
  };
}
