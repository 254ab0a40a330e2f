// Incompressible flow in the plane, as stream function and vorticity.
import type { Domain } from "../domain.js";
import { invalid } from "../errors.js";
import { isLinear, orderOf, sourceOf, termsOf } from "../formula/classify.js";
import { differentiate, expand } from "../formula/differentiate.js";
import {
  add,
  constant,
  constantValue,
  divide,
  findNodes,
  hasUnknown,
  isUnknown,
  multiply,
  subtract,
  unknown,
  usesVariable,
  variable,
  type Expression,
} from "../formula/expression.js";
import { boundaryStream, type Velocity } from "./boundary-stream.js";
import { checkCounts } from "./boundary.js";
import type { FlowDescription } from "./description.js";
import type { Preset } from "./elasticity.js";
import { equationOf } from "./equations.js";
import type { Assignment, BoundaryRule, Equation, Posed } from "./types.js";

const unknowns = ["u", "v", "vorticity", "stream"];
const path = ["physics", "flow"];

/** Adds the velocity of a stated stream function, and the vorticity of a velocity. */
function implied(given: readonly Assignment[]): Assignment[] {
  const all = [...given];
  const find = (name: string): Assignment | undefined => all.find((entry) => entry.unknown === name);
  const slope = ({ value }: Assignment, axis: string): Expression => differentiate(value, variable(axis));
  const imply = (name: string, value: Expression, from: Assignment): void => {
    if (!find(name)) all.push({ ...from, unknown: name, value });
  };
  const stream = find("stream");
  if (stream) {
    imply("u", slope(stream, "y"), stream);
    imply("v", subtract(constant(0), slope(stream, "x")), stream);
  }
  const [u, v] = [find("u"), find("v")];
  if (u && v) imply("vorticity", subtract(slope(v, "x"), slope(u, "y")), u);
  return all;
}

/** Solves a rule's two conditions on the flow for the velocity. */
function velocityOf({ key, kind, conditions }: BoundaryRule): { velocity: Velocity; others: Equation[] } {
  const isOnFlow = ({ residual }: Equation): boolean =>
    findNodes(residual, isUnknown).some(({ name }) => unknowns.includes(name));
  const own = conditions.filter(isOnFlow).map(({ residual }) => residual);
  const isGiven = (residual: Expression): boolean =>
    isLinear(residual) &&
    orderOf(residual) === 0 &&
    termsOf(residual).every((term) => /^[uv]$/.test(term.unknown.name));
  const refusal = invalid("A flow needs its velocity given on every part of the boundary.", {
    path: ["boundary", key],
    remedy: "Write [u = ..., v = ...] or wall. At an outlet, give the profile that leaves.",
  });
  if (kind !== "conditions" || own.length !== 2 || !own.every(isGiven)) throw refusal;
  const [[a, b, e], [c, d, f]] = own.map((r) => [
    differentiate(r, unknown("u")),
    differentiate(r, unknown("v")),
    sourceOf(r),
  ]);
  const cross = (p: Expression, q: Expression, r: Expression, s: Expression): Expression =>
    subtract(multiply(p, s), multiply(q, r));
  const determinant = cross(a, b, c, d);
  if (constantValue(determinant) === 0) throw refusal;
  return {
    velocity: [divide(cross(b, e, d, f), determinant), divide(cross(e, a, f, c), determinant)],
    others: conditions.filter((condition) => !isOnFlow(condition)),
  };
}

/** The velocity on the boundary becomes the value and the normal slope of the stream function. */
function streamRules(domain: Domain, rules: readonly BoundaryRule[], time: Posed["time"]): BoundaryRule[] {
  const read = rules.map(velocityOf);
  const velocities = read.map(({ velocity }) => velocity);
  const values = boundaryStream(domain, rules, velocities, time);
  const along = (x: Expression, y: Expression): Expression =>
    add(multiply(x, variable("nx")), multiply(y, variable("ny")));
  const slope = along(unknown("stream", [1, 0, 0, 0]), unknown("stream", [0, 1, 0, 0]));
  return rules.map((rule, i) => {
    const [u, v] = velocities[i];
    const stated = [subtract(unknown("stream"), values[i]), subtract(slope, along(subtract(constant(0), v), u))];
    return { ...rule, conditions: [...stated.map((e) => equationOf(e, ["boundary", rule.key])), ...read[i].others] };
  });
}

export function flowPreset(
  { viscosity, force = [0, 0] }: FlowDescription,
  shape: Domain | undefined,
  time: Posed["time"],
): Preset {
  if (shape?.dimension !== 2) throw invalid("Flow needs a 2D domain.", { path });
  const transport = `${time ? "dt(vorticity) + " : ""}u * dx(vorticity) + v * dy(vorticity)`;
  return {
    path,
    unknowns,
    definitions: new Map([
      ["flow.viscosity", { value: viscosity, path: [...path, "viscosity"] }],
      ["flow.force", { value: force, path: [...path, "force"] }],
      [
        "flow.stirring",
        { value: "dx(dot(flow.force, [0, 1])) - dy(dot(flow.force, [1, 0]))", path: [...path, "force"] },
      ],
    ]),
    equations: [
      "u = dy(stream)",
      "v = -dx(stream)",
      `${transport} = flow.viscosity * lap(vorticity) + flow.stirring`,
      "lap(stream) + vorticity = 0",
    ],
    conditions: new Map([["wall", ["u = 0", "v = 0"]]]),
    physics(scope) {
      const [nu, stirring] = ["viscosity", "stirring"].map((name) => scope.scalar(`flow.${name}`, path));
      if (hasUnknown(nu) || usesVariable(nu, "x", "y", "t") || (constantValue(expand(nu)) ?? 1) <= 0) {
        throw invalid("The viscosity must be a positive constant.", { path: [...path, "viscosity"] });
      }
      return { name: "flow", components: ["u", "v"], derived: ["vorticity"], quantities: { viscosity: nu, stirring } };
    },
    implied,
    restate({ domain = shape, equations, boundary, initial }) {
      if (time && !initial.some((entry) => entry.unknown === "vorticity")) {
        const remedy = 'Give both u and v under initial, as in ["u = 0", "v = 0"].';
        throw invalid("The initial velocity is missing.", { path: [initial.length > 0 ? "initial" : "time"], remedy });
      }
      const rules = streamRules(domain, boundary, time);
      checkCounts(rules, equations.slice(2));
      return rules;
    },
  };
}
