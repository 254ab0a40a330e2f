import { columnEvaluator, inputsOf, isUnknown, siteColumn, termsOf } from "@rbf/core";
import type { Column, Derivative, Expression, Term, Unknown } from "@rbf/core";
import { isFar, nearName } from "../model/joints.js";
import { isRough, smoothName } from "../model/leaves.js";
import { applyOperator, type Measurement, type Operator, type Places } from "../spaces/space.js";
import type { Discretisation, Layout, RowGroup } from "./layout.js";

/** Where the formulas are evaluated. */
export interface State {
  /** The coefficients, then their derivatives by time. Those that are missing are zero. */
  readonly vectors: readonly Float64Array[];
  /** Values of further names, such as t or the eigenvalue. */
  readonly named?: (name: string, group: RowGroup) => Column | undefined;
}

/** How one derivative of one unknown is read at the nodes of a group. */
export interface Reading {
  readonly operator: Operator;
  readonly offset: number;
  readonly unknown: number;
}

/** The formulas of one group, with the operators that they need. */
export class Rows {
  /** For each formula, the parts of its Jacobian. */
  readonly terms: readonly (readonly Term[])[];
  readonly spacings: Float64Array;
  readonly residuals: (state: State) => Float64Array[];
  private readonly slopes: (state: State) => Float64Array[];
  private readonly readings = new Map<string, Reading>();

  constructor(
    readonly group: RowGroup,
    private readonly discretisation: Discretisation,
    private readonly layout: Layout,
  ) {
    const formulas = group.entries.map(({ formula }) => formula);
    const { spacings } = discretisation.patches[group.body].nodes;
    this.spacings = Float64Array.from(group.places.nodes, (i) => spacings[i]);
    this.terms = formulas.map(termsOf);
    this.residuals = this.evaluator(formulas);
    this.slopes = this.evaluator(this.terms.flat().map(({ coefficient }) => coefficient));
  }

  reading(leaf: Expression): Reading {
    return this.readings.get(leaf.key) as Reading;
  }

  /** For each formula and each of its terms, the coefficient at every node. */
  coefficients(state: State): Float64Array[][] {
    const columns = this.slopes(state);
    return this.terms.map(({ length }) => columns.splice(0, length));
  }

  /** A function that evaluates formulas of the unknowns at the group's nodes. */
  evaluator(formulas: readonly Expression[]): (state: State) => Float64Array[] {
    const { group, discretisation } = this;
    const { supplied } = discretisation.patches[group.body];
    const axes = ["x", "y", "z"].slice(0, discretisation.model.dimension);
    this.prepare(inputsOf(formulas).filter(isUnknown));
    const evaluate = columnEvaluator(formulas);
    return ({ vectors, named }) =>
      evaluate(group.places.nodes.length, (input) => {
        if (input.kind === "variable")
          return siteColumn(input, axes, group.places) ?? supplied?.get(input.name) ?? named?.(input.name, group);
        if (!isUnknown(input)) return undefined;
        const [{ operator, offset }, vector] = [this.reading(input), vectors[input.derivative[3]]];
        return vector ? applyOperator(operator, vector, offset) : 0;
      });
  }

  /** Makes the missing operators, those of one space in one go. */
  private prepare(leaves: readonly Unknown[]): void {
    const { group, layout } = this;
    const { model, patches } = this.discretisation;
    const wanted = leaves
      .filter(({ key }) => !this.readings.has(key))
      .map(({ key, name, derivative: [x, y, z] }) => {
        const body = isFar(name) ? (group.far?.body as number) : group.body;
        const unknown = model.unknowns.indexOf(smoothName(nearName(name)));
        const measurement: Measurement = isRough(name) ? "roughness" : ([x, y, z, 0] as Derivative);
        return {
          key,
          unknown,
          measurement,
          isFar: isFar(name),
          space: patches[body].spaces[unknown],
          offset: layout.offsets[body][unknown],
        };
      });
    for (const { key, space, isFar: beyond } of wanted) {
      if (this.readings.has(key)) continue;
      const alike = wanted.filter((other) => other.space === space && other.isFar === beyond);
      const distinct = new Map(alike.map(({ measurement }) => [String(measurement), measurement]));
      const operators = space.operators(beyond ? this.farPlaces() : group.places, [...distinct.values()]);
      for (const { key: own, measurement, offset, unknown } of alike) {
        this.readings.set(own, {
          operator: operators[[...distinct.keys()].indexOf(String(measurement))],
          offset,
          unknown,
        });
      }
    }
  }

  private farPlaces(): Places {
    const { places, far } = this.group;
    const { dimension } = this.discretisation.model;
    return {
      points: places.points.map((value, at) => value + (far?.shift?.[at % dimension] ?? 0)),
      normals: places.normals?.map((v) => -v),
    };
  }
}
