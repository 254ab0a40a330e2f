import type { Column, Spacing } from "@rbf/core";
import type { NodeSet } from "@rbf/geometry";
import { indexRange } from "@rbf/linalg";
import type { Model, Residual, Side } from "../model/model.js";
import type { Cloud } from "../spaces/cloud.js";
import { pick, type Places, type Space } from "../spaces/space.js";

/** How one body is discretised. */
export interface Patch {
  /** Where its equations and conditions are imposed. */
  readonly nodes: NodeSet;
  /** One for each unknown. Unknowns may share a space. */
  readonly spaces: readonly Space[];
  /** The points of each space, where the system is square. Without them it is solved by least squares. */
  readonly clouds?: readonly Cloud[];
  /** In place of the body's own equations, with values at the nodes for the names that they add. */
  readonly equations?: readonly Residual[];
  readonly supplied?: ReadonlyMap<string, Column>;
}

export interface Discretisation {
  readonly model: Model;
  readonly patches: readonly Patch[];
  readonly spacing: Spacing;
}

/** Formulas that are imposed at the same nodes. */
export interface RowGroup {
  readonly body: number;
  readonly places: Places & { readonly nodes: Int32Array };
  readonly far?: Side["far"];
  readonly isBoundary: boolean;
  /** Each formula with its unknown, and its row at each node: −1 where it is not imposed. */
  readonly entries: readonly (Residual & { readonly unknown: number; readonly rows: Int32Array })[];
}

export interface Layout {
  /** For each body and unknown, where its coefficients start. */
  readonly offsets: readonly (readonly number[])[];
  readonly size: number;
  readonly rowCount: number;
  readonly groups: readonly RowGroup[];
}

/**
 * In a square system each row goes opposite the coefficient that it chiefly fixes: a value condition opposite its node
 * and the equation opposite the ghost, or the other way round for a flux. Without a ghost the equation gives way.
 */
export function layoutOf({ model, patches }: Discretisation): Layout {
  let [size, counted] = [0, 0];
  const offsets = patches.map(({ spaces }) => spaces.map((space) => (size += space.size) - space.size));
  const groups = patches.flatMap(({ nodes, clouds, equations }, body): RowGroup[] => {
    const { sides } = model.bodies[body];
    const { dimension, boundary } = nodes;
    const sideAt = (i: number): Side | undefined => sides[boundary.pieces[i]];
    const rowOf = (k: number, i: number, isCondition: boolean): number => {
      const condition = sideAt(i)?.conditions[k];
      if (!clouds) return counted++;
      const ghost = clouds[k].ghostOf[i];
      if (!condition) return offsets[body][k] + i;
      if (ghost < 0) return isCondition ? offsets[body][k] + i : -1;
      return offsets[body][k] + (isCondition === condition.isValue ? i : ghost);
    };
    const entries = (
      residuals: readonly (Residual | undefined)[],
      at: Int32Array,
      isCondition: boolean,
    ): RowGroup["entries"] =>
      residuals.flatMap((residual, k) =>
        residual ? [{ ...residual, unknown: k, rows: at.map((i) => rowOf(k, i, isCondition)) }] : [],
      );

    const all = indexRange(nodes.count);
    const inner = {
      body,
      isBoundary: false,
      places: { points: nodes.points, nodes: all },
      entries: entries(equations ?? model.bodies[body].equations, all, false),
    };
    const outer = [...new Set(sides)].map((side) => {
      const at = indexRange(boundary.weights.length).filter((i) => sideAt(i) === side);
      const places = {
        points: pick(nodes.points, dimension, at),
        normals: pick(boundary.normals, dimension, at),
        nodes: at,
      };
      return { body, isBoundary: true, places, far: side.far, entries: entries(side.conditions, at, true) };
    });
    return [inner, ...outer].filter((group) => group.places.nodes.length > 0 && group.entries.length > 0);
  });
  return { offsets, size, rowCount: counted || size, groups };
}
