// The stream function on a boundary: the volume that has crossed it, counted along it from a closed wall.
import type { Domain } from "../domain.js";
import { invalid, RbfError } from "../errors.js";
import { compile, inputsOf } from "../formula/compile.js";
import { add, constant, multiply, usesVariable, variable, type Expression } from "../formula/expression.js";
import { formatExpression } from "../formula/format.js";
import { opaqueCall } from "../formula/functions.js";
import { ruleFor } from "./boundary.js";
import type { BoundaryRule, Posed } from "./types.js";

export type Velocity = readonly [u: Expression, v: Expression];

const panelsAcross = 400;
/** Row k integrates, from the start of a panel to its Gauss point k, as a share of each point's weight. */
const shares = [
  [0, -0.15, -0.12],
  [0.15, 0, -0.15],
  [0.12, 0.15, 0],
].map((row) => row.map((entry) => 0.5 + Math.sqrt(15) * entry));
/** A jump in the data within a panel leaves about this share of the flux unbalanced. */
const imbalance = 3e-3;

type Outflow = (x: number, y: number, nx: number, ny: number, t: number) => number;

function outflowOf([u, v]: Velocity, { key }: BoundaryRule): Outflow {
  const inputs = ["x", "y", "nx", "ny", "t"].map(variable);
  const formula = add(multiply(u, inputs[2]), multiply(v, inputs[3]));
  const path = ["boundary", key];
  const stray = inputsOf([formula]).find((e) => !inputs.some((input) => input.key === e.key));
  if (stray) throw invalid(`The velocity on the boundary cannot depend on ${formatExpression(stray)}.`, { path });
  const { registers, outputs, run } = compile([formula, u, v], inputs);
  return (...args) => {
    registers.set(args);
    run();
    const [across, first, second] = [registers[outputs[0]], registers[outputs[1]], registers[outputs[2]]];
    if (!Number.isFinite(across)) throw invalid(`The velocity is ${across} at (${args[0]}, ${args[1]}).`, { path });
    // A sliding wall lets only round-off through.
    return Math.abs(across) > 1e-9 * (Math.abs(first) + Math.abs(second)) ? across : 0;
  };
}

/** One formula for each rule. It throws where the domain has several boundaries, or more enters than leaves. */
export function boundaryStream(
  domain: Domain,
  rules: readonly BoundaryRule[],
  velocities: readonly Velocity[],
  time: Posed["time"],
): Expression[] {
  const { points, normals, weights, pieces } = domain.boundaryQuadrature(() => domain.size / panelsAcross, 3);
  const count = weights.length;
  for (let i = 3; i <= count; i += 3) {
    const j = i % count;
    const gap = Math.hypot(points[2 * j] - points[2 * i - 2], points[2 * j + 1] - points[2 * i - 1]);
    if (gap <= weights[j] + weights[i - 1]) continue;
    throw invalid("The flow preset needs a domain in one piece, with no holes.", {
      path: ["domain"],
      remedy: "Where the flow round a body is symmetric, solve one half.",
    });
  }
  const ruleOfPiece = domain.pieces.map((piece) => rules.indexOf(ruleFor(rules, piece) as BoundaryRule));
  const outflows = velocities.map((velocity, r) => outflowOf(velocity, rules[r]));
  const fluxesAt = (t: number): Float64Array =>
    weights.map(
      (weight, i) =>
        weight *
        outflows[ruleOfPiece[pieces[i]]](points[2 * i], points[2 * i + 1], normals[2 * i], normals[2 * i + 1], t),
    );

  const isUnsteady = time !== undefined && velocities.flat().some((e) => usesVariable(e, "t"));
  const times = isUnsteady
    ? Array.from({ length: 65 }, (_, k) => time[0] + (time[1] - time[0]) * (k / 64) ** 1.1)
    : [time?.[0] ?? 0];
  const open = new Set<number>();
  for (const t of times) {
    const fluxes = fluxesAt(t);
    fluxes.forEach((flux, i) => flux !== 0 && open.add(pieces[i]));
    const [entering, leaving] = [-1, 1].map((sign) => fluxes.reduce((sum, flux) => sum + Math.max(0, sign * flux), 0));
    if (Math.abs(entering - leaving) <= imbalance * (entering + leaving)) continue;
    const amounts = `${entering.toPrecision(4)} enters and ${leaving.toPrecision(4)} leaves${isUnsteady ? ` at t = ${t}` : ""}`;
    throw new RbfError("no-solution", `The fluid is incompressible, but a volume of ${amounts}.`, {
      path: ["boundary"],
      remedy: "Scale the velocity at the outlet to match.",
    });
  }
  if (open.size === 0 && !isUnsteady) return rules.map(() => constant(0));
  const datum = pieces.findIndex((piece) => !open.has(piece));

  const tables = new Map<number, Float64Array>();
  const tableAt = (t: number): Float64Array => {
    const known = tables.get(t);
    if (known) return known;
    const given = fluxesAt(t);
    const excess = given.reduce((a, b) => a + b) / (given.reduce((sum, flux) => sum + Math.abs(flux), 0) || 1);
    const fluxes = given.map((flux) => flux - excess * Math.abs(flux));
    const table = new Float64Array(count);
    for (let i = 0, passed = 0; i < count; passed += fluxes[i] + fluxes[i + 1] + fluxes[i + 2], i += 3) {
      shares.forEach(([a, b, c], k) => (table[i + k] = passed + a * fluxes[i] + b * fluxes[i + 1] + c * fluxes[i + 2]));
    }
    if (tables.size > 16) tables.clear();
    const shifted = table.map((value) => value - (table[datum] ?? 0));
    tables.set(t, shifted);
    return shifted;
  };

  return rules.map((_, r) => {
    const own = [...pieces.keys()].filter((i) => ruleOfPiece[pieces[i]] === r);
    const nearest = new Map<string, number>();
    const value = (x: number, y: number, t = times[0]): number => {
      const squared = (i: number): number => (points[2 * i] - x) ** 2 + (points[2 * i + 1] - y) ** 2;
      const i = nearest.get(`${x} ${y}`) ?? own.reduce((best, j) => (squared(j) < squared(best) ? j : best), own[0]);
      if (nearest.size < 1e5) nearest.set(`${x} ${y}`, i);
      const [dx, dy, nx, ny] = [x - points[2 * i], y - points[2 * i + 1], normals[2 * i], normals[2 * i + 1]];
      return tableAt(t)[i] + (nx * dy - ny * dx) * outflows[r](x - dx / 2, y - dy / 2, nx, ny, t);
    };
    const args = (isUnsteady ? ["x", "y", "t"] : ["x", "y"]).map(variable);
    return opaqueCall("stream", { value, smooth: true }, args, [domain.size, domain.size, time && time[1] - time[0]]);
  });
}
