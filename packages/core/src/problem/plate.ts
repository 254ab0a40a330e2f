import type { Domain } from "../domain.js";
import { invalid, RbfError, type Path } from "../errors.js";
import { isLinear, sourceOf, termsOf } from "../formula/classify.js";
import { evaluateColumns, siteColumn } from "../formula/compile.js";
import { expand } from "../formula/differentiate.js";
import { constantValue, hasUnknown, isZero, spaceOrder } from "../formula/expression.js";
import type { StatedFunction } from "../formula/functions.js";
import type { Definition } from "../formula/scope.js";
import { ruleFor } from "./boundary.js";
import type { PlateDescription, ProblemDescription } from "./description.js";
import type { Preset } from "./elasticity.js";
import type { Posed } from "./types.js";

/** The curvature of the rim. At a corner, the normal says which side is meant. */
const curvatureOf = (domain: Domain): StatedFunction => ({
  of: ["x", "y", "nx", "ny"],
  smooth: true,
  value(x, y, nx, ny) {
    const offset = 1e-9 * domain.size;
    return domain.nearestBoundary([x + offset * nx, y + offset * ny]).curvature ?? NaN;
  },
});

/** Throws where some rigid motion a + bx + cy meets every condition, so that no deflection is fixed. */
function checkHeld(domain: Domain, { equations, boundary }: Pick<Posed, "equations" | "boundary">): void {
  const all = [...equations, ...boundary.flatMap(({ conditions }) => conditions)];
  if (equations.length > 1 || boundary.some(({ kind }) => kind !== "conditions")) return;
  if (!all.every(({ residual }) => isLinear(residual))) return;
  if (termsOf(equations[0].residual).some(({ unknown }) => spaceOrder(unknown.derivative) < 2)) return;

  const { size, bounds } = domain;
  const rule = domain.boundaryQuadrature(() => size / 4, 3);
  const count = rule.weights.length;
  const resisted: number[][] = [];
  for (const own of boundary) {
    for (const { residual } of own.conditions) {
      const terms = termsOf(residual).filter(({ unknown }) => spaceOrder(unknown.derivative) < 2);
      const formulas = terms.map(({ coefficient }) => coefficient);
      const columns = evaluateColumns(formulas, count, (input) => siteColumn(input, ["x", "y"], rule) ?? 1);
      for (let i = 0; i < count; i++) {
        if (ruleFor(boundary, domain.pieces[rule.pieces[i]]) !== own) continue;
        const [x, y] = [0, 1].map((axis) => (rule.points[2 * i + axis] - bounds.from[axis]) / size);
        let row = [0, 0, 0];
        terms.forEach(({ unknown: { derivative } }, k) => {
          const motions = spaceOrder(derivative) === 0 ? [1, x, y] : [0, derivative[0] / size, derivative[1] / size];
          row = row.map((value, j) => value + columns[k][i] * motions[j]);
        });
        const before = Math.hypot(...row);
        for (const known of resisted) {
          const share = known.reduce((sum, value, j) => sum + value * row[j], 0);
          row = row.map((value, j) => value - share * known[j]);
        }
        const left = Math.hypot(...row);
        if (left > 1e-6 * before) resisted.push(row.map((value) => value / left));
      }
    }
  }
  if (resisted.length >= 3) return;
  const motion = resisted.length === 2 ? "swing about its one line of support" : "move as a rigid whole";
  throw new RbfError("no-solution", `Nothing holds the plate: it is free to ${motion}.`, {
    path: ["boundary"],
    remedy: "Clamp an edge, support edges that are not in one line, or add a foundation such as load: q - k * w.",
  });
}

/** Kirchhoff's thin plate. Stated by its moments, it stays right where D varies. */
export function platePreset(
  given: PlateDescription,
  domain: Domain | undefined,
  { time, eigen }: ProblemDescription,
): Preset {
  const path = ["physics", "plate"];
  if (domain?.dimension !== 2) throw invalid("A plate needs a 2D domain.", { path });
  const moves = time !== undefined || eigen !== undefined;
  const missing = moves ? given.mass === undefined && "mass" : given.load === undefined && "load";
  if (missing) {
    const remedy = moves ? "A plate that moves needs its mass per area." : "Give the force per area, or 0.";
    throw invalid(`The key "${missing}" is missing.`, { path, remedy });
  }
  const { D, nu, load = 0, mass = 1 } = given;
  const names: Record<string, Definition> = {
    Mx: "-plate.D * (dxx(w) + plate.nu * dyy(w))",
    My: "-plate.D * (dyy(w) + plate.nu * dxx(w))",
    Mxy: "-plate.D * (1 - plate.nu) * dxy(w)",
    Mn: "nx^2 * Mx + 2 * nx * ny * Mxy + ny^2 * My",
    "plate.curvature": curvatureOf(domain),
    // Along the rim the twisting moment changes with the place, and with the turning of the normal.
    "plate.twist": "nx * ny * (My - Mx) + (nx^2 - ny^2) * Mxy",
    "plate.twisting": "nx * dy(plate.twist) - ny * dx(plate.twist) + plate.curvature * (Mx + My - 2 * Mn)",
    Vn: "nx * (dx(Mx) + dy(Mxy)) + ny * (dx(Mxy) + dy(My)) + plate.twisting",
  };
  const inertia = eigen ? ` + ${eigen.name ?? "lambda"} * plate.mass * w` : time ? " - plate.mass * dtt(w)" : "";
  const balance = (force: string): string => `-(dxx(Mx) + 2 * dxy(Mxy) + dyy(My)) = ${force}${inertia}`;
  const equations = [balance("plate.load")];
  return {
    path,
    unknowns: ["w"],
    definitions: new Map<string, { value: Definition; path: Path }>([
      ...Object.entries({ D, nu, load, mass }).map(
        ([key, value]) => [`plate.${key}`, { value, path: [...path, key] }] as const,
      ),
      ...Object.entries(names).map(([name, value]) => [name, { value, path }] as const),
    ]),
    equations,
    conditions: new Map([
      ["clamped", ["w = 0", "dn(w) = 0"]],
      ["supported", ["w = 0", "Mn = 0"]],
      ["free", ["Mn = 0", "Vn = 0"]],
    ]),
    physics(scope) {
      const quantities = Object.fromEntries([
        ...["D", "nu", "load", "mass", "curvature"].map((key) => [key, scope.scalar(`plate.${key}`, path)] as const),
        ...["Mn", "Vn"].map((key) => [key, scope.scalar(key, path)] as const),
      ]);
      const slack = ["D", "mass"].find((key) => (constantValue(quantities[key]) ?? 1) <= 0);
      if (slack) throw invalid(`${slack} must be positive.`, { path: [...path, slack] });
      const ratio = constantValue(quantities.nu) ?? 0;
      if (ratio <= -1 || ratio > 0.5)
        throw invalid("Poisson's ratio must lie between -1 and 0.5.", { path: [...path, "nu"] });
      // A dead load plays no part in free vibration.
      if (eigen && !hasUnknown(quantities.load) && !isZero(sourceOf(expand(quantities.load))))
        equations[0] = balance("0");
      return { name: "plate", components: ["w"], quantities };
    },
    restate(problem) {
      if (!moves) checkHeld(problem.domain as Domain, problem);
      return [...problem.boundary];
    },
  };
}
