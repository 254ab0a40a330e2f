import {
  add,
  columnEvaluator,
  constant,
  inputsOf,
  isUnknown,
  siteColumn,
  spaceOrder,
  substitute,
  termsOf,
  unknown,
} from "@rbf/core";
import type { Column, Expression, Term, Unknown } from "@rbf/core";
import { isFar, nearName } from "../model/joints.js";
import { isRough, smoothName } from "../model/leaves.js";
import { applyOperator, type Combination, type Measurement, type Operator, type Places } from "../spaces/space.js";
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
}

/** Terms of a formula with one unknown and fixed coefficients, which `leaf` stands for. One operator holds them all. */
interface Bundle {
  readonly leaf: Unknown;
  readonly terms: readonly Term[];
}

/** One part of a formula's Jacobian: a reading, times the coefficient of one of the terms or, for a bundle, times 1. */
export interface Slope extends Reading {
  readonly timeOrder: number;
  readonly term?: number;
}

/** The formulas of one group, with the operators that they need. */
export class Rows {
  /** For each formula, the parts of its Jacobian. */
  readonly terms: readonly (readonly Term[])[];
  readonly spacings: Float64Array;
  readonly residuals: (state: State) => Float64Array[];
  private readonly bundles: readonly (readonly Bundle[])[];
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
    this.bundles = this.terms.map((terms, f) => this.bundlesOf(terms, f));
    const bundled = this.bundles.map((bundles, f) => {
      const keys = new Set(bundles.flatMap(({ terms }) => terms.map((term) => term.unknown.key)));
      const rest = substitute(formulas[f], ({ key }) => (keys.has(key) ? constant(0) : undefined));
      return add(rest, ...bundles.map(({ leaf }) => leaf));
    });
    this.residuals = this.evaluator(bundled);
    this.slopes = this.evaluator(this.terms.flat().map(({ coefficient }) => coefficient));
  }

  /** The number of the unknown that a leaf reads. */
  unknownOf({ name }: Unknown): number {
    return this.discretisation.model.unknowns.indexOf(smoothName(nearName(name)));
  }

  slopesOf(formula: number): Slope[] {
    const bundles = this.bundles[formula];
    const own = this.terms[formula].flatMap((term, t) =>
      bundles.some(({ terms }) => terms.includes(term)) ? [] : [{ leaf: term.unknown, term: t }],
    );
    return [...own, ...bundles.map(({ leaf }) => ({ leaf, term: undefined }))].map(({ leaf, term }) => ({
      ...this.reading(leaf),
      timeOrder: leaf.derivative[3],
      term,
    }));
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

  private reading(leaf: Expression): Reading {
    return this.readings.get(leaf.key) as Reading;
  }

  /** Bundles take a third of the memory of the derivatives that they hold, or less, and of the time to apply them. */
  private bundlesOf(terms: readonly Term[], formula: number): Bundle[] {
    const { model, patches } = this.discretisation;
    if (!model.isLinear) return [];
    const isFixed = (input: Expression): boolean => input.kind === "variable" && /^n?[xyz]$/.test(input.name);
    const sets = new Map<string, Term[]>();
    for (const term of terms) {
      const { name, derivative } = term.unknown;
      if (isFar(name) || isRough(name) || spaceOrder(derivative) === 0) continue;
      if (!patches[this.group.body].spaces[this.unknownOf(term.unknown)].combined) continue;
      const key = `#${formula} ${name} ${derivative[3]}`;
      if (inputsOf([term.coefficient]).every(isFixed)) sets.set(key, [...(sets.get(key) ?? []), term]);
    }
    return [...sets]
      .filter(([, set]) => set.length > 1)
      .map(([key, set]) => ({ leaf: unknown(key, [0, 0, 0, set[0].unknown.derivative[3]]), terms: set }));
  }

  private combinationOf({ terms }: Bundle): Combination {
    const columns = this.evaluator(terms.map(({ coefficient }) => coefficient))({ vectors: [] });
    return terms.map(({ unknown: { derivative } }, t) => ({
      derivative: [derivative[0], derivative[1], derivative[2], 0],
      factors: columns[t],
    }));
  }

  /** Makes the missing operators, those of one space in one go. */
  private prepare(leaves: readonly Unknown[]): void {
    const { group, layout } = this;
    const wanted = leaves
      .filter(({ key }) => !this.readings.has(key))
      .map((leaf) => {
        const bundle = this.bundles.flat().find((other) => other.leaf.key === leaf.key);
        const { name, derivative } = leaf;
        const body = isFar(name) ? (group.far?.body as number) : group.body;
        const k = this.unknownOf(bundle?.terms[0].unknown ?? leaf);
        const measurement: Measurement = isRough(name) ? "roughness" : [derivative[0], derivative[1], derivative[2], 0];
        const space = this.discretisation.patches[body].spaces[k];
        return { key: leaf.key, bundle, measurement, isFar: isFar(name), space, offset: layout.offsets[body][k] };
      });
    for (const { key, space, isFar: beyond } of wanted) {
      if (this.readings.has(key)) continue;
      const alike = wanted.filter((other) => other.space === space && other.isFar === beyond);
      const single = alike.filter(({ bundle }) => !bundle);
      const distinct = new Map(single.map(({ measurement }) => [String(measurement), measurement]));
      const bundles = alike.flatMap(({ bundle }) => bundle ?? []);
      const [places, measurements] = [beyond ? this.farPlaces() : group.places, [...distinct.values()]];
      const combinations = bundles.map((bundle) => this.combinationOf(bundle));
      const operators = space.combined?.(places, measurements, combinations) ?? space.operators(places, measurements);
      for (const { key: own, bundle, measurement, offset } of alike) {
        const at = bundle ? distinct.size + bundles.indexOf(bundle) : [...distinct.keys()].indexOf(String(measurement));
        this.readings.set(own, { operator: operators[at], offset });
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
