import {
  add,
  conditionsOf,
  constant,
  equationOf,
  evaluateColumns,
  expand,
  formatPoint,
  invalid,
  isLinear,
  orderOf,
  resolveSwitches,
  ruleFor,
  siteColumn,
  withAxisLimit,
} from "@rbf/core";
import {
  substituteVariables,
  subtract,
  termsOf,
  variable,
  type BoundaryRule,
  type Expression,
  type Path,
  type Piece,
  type Posed,
  type Sites,
} from "@rbf/core";
import { asShape, type Shape } from "@rbf/geometry";
import { asSecondOrder } from "./fourth-order.js";
import { withoutPoles, type SingularPart } from "../point-sources/singular-parts.js";
import { cutsAt, fluxJump, pointSourcesOf, withoutDeltas, type PointSource } from "../point-sources/sources.js";
import { continuityOf, differAt, onFarSide } from "./joints.js";
import { materialsOf, type MaterialShape } from "./materials.js";
import { caputoOrders, withMemories } from "./memory.js";
import { mixedForm } from "./mixed-elasticity.js";
import { conditionRoles, equationRoles } from "./roles.js";
import {
  carriedUnknowns,
  checkCrossing,
  isKnown,
  keptAcross,
  outflowOf,
  senseOf,
  upwind,
  type Outflow,
} from "./transport.js";

/** An expanded formula that is zero at the solution, with its place in the problem. */
export interface Residual {
  readonly formula: Expression;
  readonly path: Path;
}

/** What holds on some pieces of a body's boundary. */
export interface Side {
  /** For each unknown, its condition. `isValue` says that it holds no derivative in space. */
  readonly conditions: readonly ((Residual & { readonly isValue: boolean }) | undefined)[];
  /** At a joint, the body on the other side. On a periodic boundary, that lies a `shift` away. */
  readonly far?: { readonly body: number; readonly shift?: readonly number[] };
}

/** One material, with one equation for each unknown. */
export interface Body extends MaterialShape {
  readonly equations: readonly Residual[];
  /** For each piece of its boundary. Pieces that are alike share one. */
  readonly sides: readonly Side[];
  /** The poles of its point sources. The equations and conditions are for the rest of the solution. */
  readonly singular?: SingularPart;
}

/** A problem made ready for collocation: cut into materials, with each equation and condition given to an unknown. */
export interface Model {
  /** As it was stated. */
  readonly problem: Posed;
  /** With the helping unknowns that come after the problem's own. */
  readonly extended: Posed;
  readonly unknowns: readonly string[];
  /** Each unknown's highest derivative in space. */
  readonly orders: readonly number[];
  /** For each unknown that a flow carries, at first order in space: its direction against the equation as written, and whether it is known before the solve. */
  readonly flows: readonly ({ readonly sense: number; readonly isKnown: boolean } | undefined)[];
  /** The distinct orders of its Caputo derivatives. */
  readonly memories: readonly Expression[];
  readonly sources: readonly PointSource[];
  readonly bodies: readonly Body[];
  readonly dimension: number;
  readonly isLinear: boolean;
}

const jointName = (body: number): string => `joint ${body}`;

/** Names each joint after the material beyond it. */
function withJoints(materials: readonly MaterialShape[]): MaterialShape[] {
  return materials.map((own, i) => {
    if (materials.length === 1) return own;
    if (materials.length === 2)
      return { ...own, shape: own.shape.renamed((names) => (names.length > 0 ? names : [jointName(1 - i)])) };
    const step = (own.shape.dimension === 3 ? 1e-3 : 1e-6) * own.shape.size;
    const marks = materials.map(({ shape }, j) => ({
      name: jointName(j),
      test: (point: ArrayLike<number>, normal: ArrayLike<number>) =>
        j !== i && shape.encloses(Array.from(normal, (v, axis) => point[axis] + step * v)),
    }));
    return { ...own, shape: asShape(own.shape.marked(marks)) };
  });
}

/** How strongly a flux answers to the slope of an unknown, at one point. */
function conductanceOf(flux: Expression, { coordinates, time }: Posed, point: readonly number[]): number {
  const sites = { points: Float64Array.from([...point, time?.[0] ?? 0]) };
  const slopes = termsOf(flux).filter((term) => orderOf(term.unknown) === 1);
  const columns = evaluateColumns(
    slopes.map(({ coefficient }) => coefficient),
    1,
    (input) => siteColumn(input, coordinates, sites) ?? 1,
  );
  return Math.hypot(...columns.map(([value]) => value));
}

/** The translation from a piece of a periodic boundary to its partner, and whether it is the first of the two. */
function periodOf(whole: Shape, rule: BoundaryRule, piece: Piece): { shift: number[]; isFirst: boolean } {
  const path = ["boundary", rule.key];
  if (rule.names.length !== 2) throw invalid("A periodic key names two opposite parts, as in left, right.", { path });
  const { points, weights, pieces } = whole.boundaryQuadrature(() => whole.size / 8);
  const [first, second] = rule.names.map((name) => {
    const own = weights.map((weight, i) => (whole.pieces[pieces[i]].names.includes(name) ? weight : 0));
    const measure = own.reduce((sum, weight) => sum + weight);
    return {
      measure,
      centre: piece.middle.map(
        (_, axis) => own.reduce((sum, weight, i) => sum + weight * points[i * whole.dimension + axis], 0) / measure,
      ),
    };
  });
  const isFirst = piece.names.includes(rule.names[0]);
  const shift = first.centre.map((value, axis) => (second.centre[axis] - value) * (isFirst ? 1 : -1));
  const partner = whole.nearestBoundary(
    piece.middle.map((value, axis) => value + shift[axis]),
    ({ names }) => names.includes(rule.names[Number(isFirst)]),
  );
  if (partner.distance <= 1e-5 * whole.size && Math.abs(first.measure / second.measure - 1) < 1e-5)
    return { shift, isFirst };
  throw invalid(
    `The periodic parts are not shifted copies of each other: ${formatPoint(piece.middle)} has no partner.`,
    { path },
  );
}

/** `isLocal` says that the spaces will be stencils. */
export function modelOf(problem: Posed, { isLocal }: { readonly isLocal: boolean }): Model {
  const extended = asSecondOrder(mixedForm(problem, isLocal));
  const { unknowns, boundary } = extended;
  const whole = asShape(problem.domain);
  const { dimension } = whole;
  const roles = equationRoles(
    extended.equations.map(({ residual }) => residual),
    unknowns,
  );
  const sourced = roles.map((i) => extended.equations[i]);
  const sources = pointSourcesOf(extended, sourced);
  const equations =
    sources.length > 0 ? sourced.map(({ stated, path }) => equationOf(withoutDeltas(stated), path)) : sourced;
  const orders = unknowns.map((name) => Math.max(...equations.map(({ residual }) => orderOf(residual, name))));
  const memories = caputoOrders([...equations, ...conditionsOf(extended)].map(({ residual }) => residual));
  const materials = withJoints(materialsOf(extended, cutsAt(sources)));
  const within = (body: number, stated: Expression): Expression =>
    withAxisLimit(problem, withMemories(expand(resolveSwitches(stated, materials[body].below)), memories));

  const rolesUnder = (rule: BoundaryRule | undefined): number[] =>
    conditionRoles(rule?.conditions.map(({ residual }) => residual) ?? [], unknowns, orders);
  const ruledSide = (body: number, rule: BoundaryRule | undefined): Side => {
    const given = rule?.conditions ?? [];
    const conditions = rolesUnder(rule).map((i) => {
      const formula = given[i] && within(body, given[i].stated);
      return formula && { formula, path: given[i].path, isValue: orderOf(formula) === 0 };
    });
    return { conditions };
  };

  /** For each piece of each body, its rule, and what lies beyond it. */
  const meetings = materials.map(({ shape }) =>
    shape.pieces.map((piece) => {
      const rule = ruleFor(boundary, piece);
      const period = rule?.kind === "periodic" ? periodOf(whole, rule, piece) : undefined;
      const image = period && piece.middle.map((value, axis) => value + period.shift[axis]);
      const other = materials.findIndex(({ shape: next }, j) =>
        image ? next.nearestBoundary(image).distance <= 1e-5 * whole.size : !rule && piece.names.includes(jointName(j)),
      );
      return { rule, period, other };
    }),
  );

  const outflowIn = (body: number, k: number): Outflow =>
    outflowOf(within(body, equations[k].stated), unknowns[k], dimension);
  const carried = carriedUnknowns(equations, unknowns, orders);
  const flows = unknowns.map((name, k) => {
    if (!carried.includes(k)) return undefined;
    const passages = materials.map(({ shape }, body) => {
      const open = meetings[body].map(({ rule, other }) => other < 0 && rolesUnder(rule)[k] < 0);
      return { shape, outflow: outflowIn(body, k), isOpen: (piece: number) => open[piece] };
    });
    return { sense: senseOf(extended, name, passages), isKnown: passages.every(({ outflow }) => isKnown(outflow)) };
  });

  /** A stated formula as it is beyond a joint, in the coordinates of the near side. */
  const beyond = ({ body, shift = [] }: NonNullable<Side["far"]>, stated: Expression): Expression =>
    substituteVariables(
      within(body, stated),
      Object.fromEntries(shift.map((by, axis) => ["xyz"[axis], add(variable("xyz"[axis]), constant(by))])),
    );

  const jointSites = (body: number, far: NonNullable<Side["far"]>): Sites => {
    const { shape } = materials[body];
    const { points, normals, pieces } = shape.boundaryQuadrature(() => shape.size / 8);
    const isOnIt = (_: number, at: number): boolean => {
      const { other, period } = meetings[body][pieces[Math.floor(at / dimension)]];
      return other === far.body && String(period?.shift) === String(far.shift);
    };
    return { points: points.filter(isOnIt), normals: normals.filter(isOnIt) };
  };

  /** One side of a joint takes equal values and the other equal fluxes. The better conductor does best with the flux. */
  const jointSide = (body: number, far: NonNullable<Side["far"]>, isFirst: boolean): Side => ({
    far,
    conditions: unknowns.map((name, k) => {
      const { path } = equations[k];
      checkCrossing(equations[k], k, unknowns, orders);
      const flow = flows[k];
      if (flow) {
        const kept = keptAcross(equations[k], name, dimension);
        const gap = subtract(within(body, kept), onFarSide(beyond(far, kept)));
        const formula = upwind(outflowIn(body, k), flow.sense, isFirst, gap, within(body, equations[k].stated));
        return { formula, path, isValue: false };
      }
      if (orders[k] < 2) return undefined;
      const { value, flux } = continuityOf(equations[k], name, dimension, ({ axis, args: [operand] }) =>
        differAt(problem, jointSites(body, far), axis, within(body, operand), beyond(far, operand)),
      );
      const { middle } = materials[Math.min(body, far.body)].shape.pieces[0];
      const [own, other] = [body, far.body].map((side) => conductanceOf(within(side, flux), problem, middle));
      const isValue = Math.abs(own / other - 1) > 1e-9 ? own < other : isFirst;
      const near = within(body, isValue ? value : flux);
      const gap = subtract(near, onFarSide(beyond(far, isValue ? value : flux)));
      if (isValue || sources.length === 0) return { formula: gap, path, isValue };
      const jump = fluxJump(extended, sources, k, within(body, equations[k].stated), near);
      return { formula: subtract(gap, jump), path, isValue };
    }),
  });

  const plain = materials.map((material, body): Body => {
    const known = new Map<string, Side>();
    const sides = meetings[body].map(({ rule, period, other }) => {
      const key = `${rule?.key} ${other} ${period?.isFirst}`;
      const side =
        known.get(key) ??
        (other < 0
          ? ruledSide(body, rule)
          : jointSide(body, { body: other, shift: period?.shift }, period?.isFirst ?? body < other));
      known.set(key, side);
      return side;
    });
    return {
      ...material,
      sides,
      equations: equations.map(({ stated, path }) => ({ formula: within(body, stated), path })),
    };
  });
  const bodies = withoutPoles(extended, plain, sources);
  return {
    problem,
    extended,
    sources,
    unknowns,
    orders,
    flows,
    memories,
    bodies,
    dimension,
    isLinear: imposedFormulas({ bodies }).every((formula) => isLinear(formula)),
  };
}

/** Every equation and condition of every body. */
export function imposedFormulas({ bodies }: Pick<Model, "bodies">): Expression[] {
  return bodies.flatMap(({ equations, sides }) =>
    [...equations, ...[...new Set(sides)].flatMap(({ conditions }) => conditions)].flatMap(
      (residual) => residual?.formula ?? [],
    ),
  );
}
