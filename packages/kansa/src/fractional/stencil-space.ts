import { gamma } from "@rbf/core";
import { addScaled, denseMatrix, dot, lu, transpose, type DenseFactors, type DenseMatrix } from "@rbf/linalg";
import { gaussJacobi, type Rule } from "@rbf/numerics";
import { multiquadrics } from "../delay/piece.js";
import type { Axis } from "./axis.js";
import type { Highest } from "./piecewise-space.js";
import { productNodes, wholeDerivative, type Guess, type Quantity, type Space } from "./space.js";

const jacobiPoints = 48;
const jacobiRules = new Map<number, Rule>();

function jacobiRule(exponent: number): Rule {
  if (jacobiRules.size > 16) jacobiRules.clear();
  const rule = jacobiRules.get(exponent) ?? gaussJacobi(jacobiPoints, exponent);
  jacobiRules.set(exponent, rule);
  return rule;
}

/**
 * The paper's two variants, on even nodes with plain multiquadrics. A node's equation reads its own stencil
 * everywhere, however far outside it. With one stencil of all the nodes that is the global method, whose
 * coefficients are those of the multiquadrics; otherwise they are the values at the nodes.
 */
export class StencilSpace implements Space {
  readonly size: number;
  readonly nodes: Float64Array;
  readonly hasCells = false;
  focus = -1;
  private readonly count: number;
  private readonly spacings: readonly number[];
  /** A stencil's nodes: their places from its corner along each axis, and how their indices differ from the corner's. */
  private readonly centres: Float64Array[];
  private readonly members: Int32Array;
  private readonly line: { readonly centres: Float64Array; readonly squares: Float64Array };
  private readonly basis: Float64Array;
  private factors: DenseFactors | undefined;
  private coefficients: Float64Array;
  private row: Float64Array = new Float64Array(0);
  /** By the index of a stencil's corner among the coefficients: its multiquadrics' weights, and the row's share of them. */
  private readonly expansions = new Map<number, Float64Array>();
  private readonly pending = new Map<number, Float64Array>();

  /** There are `along` nodes on each axis, and `neighbors` of them in a stencil. `width` is the c of √(r² + c²). */
  constructor(
    readonly axes: readonly Axis[],
    private readonly highest: readonly Highest[],
    private readonly along: number,
    private readonly neighbors: number,
    private readonly width: number,
  ) {
    this.spacings = axes.map(({ start, end }) => (end - start) / (along - 1));
    this.nodes = productNodes(
      axes.map(({ start }, a) => Float64Array.from({ length: along }, (_, i) => start + i * this.spacings[a])),
    );
    this.count = along ** axes.length;
    this.size = this.count * highest.length;
    this.members = Int32Array.from(
      { length: neighbors ** axes.length },
      (_, j) => (j % neighbors) + along * Math.floor(j / neighbors),
    );
    this.centres = this.spacings.map((h, a) =>
      Float64Array.from(this.members, (member) => h * this.indexAlong(member, a)),
    );
    this.line = { centres: this.centres[0], squares: this.centres[0].map(() => width * width) };
    this.basis = new Float64Array(this.members.length);
    this.coefficients = new Float64Array(this.size);
  }

  /** The conditions take the rows of the ends. */
  collocated(unknown: number): readonly [number, number] {
    const conditions = Math.ceil(this.highest[unknown].order);
    return [Math.ceil(conditions / 2), this.count - Math.floor(conditions / 2)];
  }

  approximate(guess: Guess): Float64Array {
    const d = this.axes.length;
    return Float64Array.from(
      this.highest.flatMap((_, k) => {
        const values = Float64Array.from({ length: this.count }, (__, i) =>
          guess(wholeDerivative(k, 0), this.nodes.subarray(i * d, (i + 1) * d)),
        );
        return [...(this.isGlobal ? this.interpolate(values) : values)];
      }),
    );
  }

  load(coefficients: Float64Array): void {
    this.coefficients = coefficients;
    this.expansions.clear();
  }

  read(quantity: Quantity, place: Float64Array): number {
    const own = this.nodalIndex(quantity, place);
    if (own >= 0) return this.coefficients[own];
    let sum = 0;
    this.visit(quantity, place, (corner, weight) => {
      let expansion = this.expansions.get(corner);
      if (!expansion) {
        const values = Float64Array.from(this.members, (member) => this.coefficients[corner + member]);
        this.expansions.set(corner, (expansion = this.isGlobal ? values : this.interpolate(values)));
      }
      sum += weight * dot(expansion, this.basis);
    });
    return sum;
  }

  addGradient(quantity: Quantity, place: Float64Array, _: boolean, factor: number): void {
    const own = this.nodalIndex(quantity, place);
    if (own >= 0) {
      this.row[own] += factor;
      return;
    }
    this.visit(quantity, place, (corner, weight) => {
      this.pending.set(
        corner,
        addScaled(this.pending.get(corner) ?? new Float64Array(this.basis.length), factor * weight, this.basis),
      );
    });
  }

  assemble(writeRow: (row: number) => void): DenseMatrix {
    const { size } = this;
    const rows = denseMatrix(size, size);
    for (let row = 0; row < size; row++) {
      this.row = rows.data.subarray(row * size, (row + 1) * size);
      writeRow(row);
      for (const [corner, shares] of this.pending) {
        (this.isGlobal ? shares : this.interpolate(shares)).forEach(
          (weight, j) => (this.row[corner + this.members[j]] += weight),
        );
      }
      this.pending.clear();
    }
    return transpose(rows);
  }

  private get isGlobal(): boolean {
    return this.neighbors === this.along;
  }

  /** The coefficient that is the quantity itself, or −1. A flat stencil would only give it back with noise. */
  private nodalIndex(quantity: Quantity, place: Float64Array): number {
    const { axes, spacings, nodes, along } = this;
    if (this.isGlobal || quantity.order(place[0]) !== 0) return -1;
    let node = this.focus;
    if (node < 0)
      node = axes.reduceRight((index, { start }, a) => index * along + Math.round((place[a] - start) / spacings[a]), 0);
    for (let a = 0; a < axes.length; a++) if (place[a] !== nodes[node * axes.length + a]) return -1;
    return quantity.unknown * this.count + node;
  }

  private indexAlong(node: number, axis: number): number {
    return axis === 0 ? node % this.along : Math.floor(node / this.along);
  }

  private interpolate(values: Float64Array): Float64Array {
    const { centres, width } = this;
    const n = values.length;
    this.factors ??= lu(
      denseMatrix(n, n, (i, j) => Math.sqrt(centres.reduce((sum, c) => sum + (c[i] - c[j]) ** 2, width * width))),
    );
    return this.factors.solve(values);
  }

  /** A quantity as a weighted sum of stencils' multiquadrics. Each is in `basis` while `term` is called. */
  private visit(quantity: Quantity, place: Float64Array, term: (corner: number, weight: number) => void): void {
    const order = quantity.order(place[0]);
    const whole = Math.ceil(order);
    const offset = quantity.unknown * this.count;
    if (order === whole) return term(offset + this.writeBasis(place[0], place[1], whole), 1);
    const [{ start }] = this.axes;
    const { points, weights } = jacobiRule(whole - order - 1);
    const factor = (place[0] - start) ** (whole - order) / gamma(whole - order);
    points.forEach((point, q) =>
      term(offset + this.writeBasis(start + point * (place[0] - start), 0, whole), factor * weights[q]),
    );
  }

  /** Writes the multiquadrics of the focus's stencil, or else of the nearest node's, and gives its corner. */
  private writeBasis(x: number, y: number, order: number): number {
    const { axes, spacings, centres, basis, width } = this;
    const i = this.cornerAlong(0, x);
    const fromX = x - axes[0].start - i * spacings[0];
    if (axes.length === 1) {
      multiquadrics(this.line, fromX, order, 1, basis);
      return i;
    }
    const j = this.cornerAlong(1, y);
    const fromY = y - axes[1].start - j * spacings[1];
    for (let k = 0; k < basis.length; k++) {
      const dx = fromX - centres[0][k];
      const dy = fromY - centres[1][k];
      basis[k] = Math.sqrt(dx * dx + dy * dy + width * width);
    }
    return i + j * this.along;
  }

  private cornerAlong(axis: number, coordinate: number): number {
    const centre =
      this.focus >= 0
        ? this.indexAlong(this.focus, axis)
        : Math.round((coordinate - this.axes[axis].start) / this.spacings[axis]);
    return Math.max(0, Math.min(this.along - this.neighbors, centre - (this.neighbors >> 1)));
  }
}
