import { gamma } from "@rbf/core";
import { addScaled, columnOf, denseMatrix, dot, multiply, transpose, type DenseMatrix } from "@rbf/linalg";
import type { Axis } from "./axis.js";
import { Quadrature } from "./quadrature.js";
import { productNodes, wholeDerivative, type Guess, type Quantity, type Space } from "./space.js";

/** The highest order of an unknown's derivatives: over the whole span, and at the start. */
export interface Highest {
  readonly order: number;
  readonly atStart: number;
}

/**
 * The coefficients are the highest derivative v = D^μ u at the nodes, and the initial values and rates. Everything
 * lower is an integral of v, so that the system is of the second kind and nothing is differentiated. An integral
 * reads each cell from that cell's own stencil. Where the order starts below μ, v is infinite at the start, and
 * that power of the time is taken out of it.
 */
export class PiecewiseSpace implements Space {
  readonly size: number;
  readonly nodes: Float64Array;
  readonly hasCells: boolean;
  focus = -1;
  private readonly x: Axis;
  private readonly y: Axis | undefined;
  private readonly count: number;
  /** Where each unknown's coefficients start, and where the last one's end. */
  private readonly offsets: number[] = [0];
  private readonly quadrature: Quadrature;
  /** For each quantity, a column for each node that gives it there. The coefficients themselves need none. */
  private readonly operators = new Map<string, DenseMatrix | undefined>();
  private readonly nodal = new Map<string, Float64Array>();
  /** The Jacobian by the nodal values of each quantity that is interpolated, a column for each row. */
  private readonly parts = new Map<string, { quantity: Quantity; matrix: DenseMatrix }>();
  private coefficients: Float64Array;
  private jacobian = denseMatrix(0, 0);
  private row = 0;

  constructor(
    readonly axes: readonly Axis[],
    private readonly highest: readonly Highest[],
  ) {
    [this.x, this.y] = axes;
    this.nodes = productNodes(axes.map(({ nodes }) => nodes));
    this.count = this.nodes.length / axes.length;
    highest.forEach(({ order }, k) => this.offsets.push(this.offsets[k] + this.count + Math.ceil(order)));
    this.size = this.offsets[highest.length];
    this.hasCells = axes.length === 1;
    this.quadrature = new Quadrature(axes[0], false);
    this.coefficients = new Float64Array(this.size);
  }

  collocated(): readonly [number, number] {
    return [0, this.count];
  }

  approximate(guess: Guess): Float64Array {
    const { nodes, count, axes } = this;
    const [{ start }, d] = [axes[0], axes.length];
    return Float64Array.from(
      this.highest.flatMap(({ order, atStart }, k) => [
        ...Array.from(
          { length: count },
          (_, i) =>
            guess(wholeDerivative(k, order), nodes.subarray(i * d, (i + 1) * d)) *
            (nodes[i * d] - start) ** (order - atStart),
        ),
        ...Array.from({ length: Math.ceil(order) }, (_, rate) =>
          guess(wholeDerivative(k, rate), Float64Array.of(start)),
        ),
      ]),
    );
  }

  load(coefficients: Float64Array): void {
    this.coefficients = coefficients;
    this.nodal.clear();
  }

  read(quantity: Quantity, place: Float64Array, isRare: boolean): number {
    if (this.isFocus(place)) return this.nodalValues(quantity)[this.focus];
    const { x, y } = this;
    if (isRare && !y) return dot(this.functional(quantity, place[0]), this.own(this.coefficients, quantity));
    const values = this.nodalValues(quantity);
    const first = x.locate(place[0]) + (y ? y.locate(place[1]) * x.nodes.length : 0);
    const { weights } = x;
    let sum = 0;
    for (let j = 0, at = first; j < (y ? weights.length : 1); j++, at += x.nodes.length) {
      let line = 0;
      for (let i = 0; i < weights.length; i++) line += weights[i] * values[at + i];
      sum += y ? y.weights[j] * line : line;
    }
    return sum;
  }

  addGradient(quantity: Quantity, place: Float64Array, isRare: boolean, weight: number): void {
    const { x, y } = this;
    const operator = this.operator(quantity);
    const isFocus = this.isFocus(place);
    if (isFocus ? operator : isRare && !y) {
      const functional = isFocus && operator ? columnOf(operator, this.focus) : this.functional(quantity, place[0]);
      addScaled(this.own(columnOf(this.jacobian, this.row), quantity), weight, functional);
      return;
    }
    const { data, rows } = operator ? this.part(quantity) : this.jacobian;
    const base = this.row * rows + (operator ? 0 : this.offsets[quantity.unknown]);
    if (isFocus) {
      data[base + this.focus] += weight;
      return;
    }
    const first = base + x.locate(place[0]) + (y ? y.locate(place[1]) * x.nodes.length : 0);
    const { weights } = x;
    for (let j = 0, at = first; j < (y ? weights.length : 1); j++, at += x.nodes.length) {
      const factor = y ? weight * y.weights[j] : weight;
      for (let i = 0; i < weights.length; i++) data[at + i] += factor * weights[i];
    }
  }

  assemble(writeRow: (row: number) => void): DenseMatrix {
    const jacobian = (this.jacobian = denseMatrix(this.size, this.size));
    for (this.row = 0; this.row < this.size; this.row++) writeRow(this.row);
    for (const { quantity, matrix } of this.parts.values()) {
      const product = multiply(this.operator(quantity) ?? matrix, matrix);
      for (let row = 0; row < this.size; row++)
        addScaled(this.own(columnOf(jacobian, row), quantity), 1, columnOf(product, row));
    }
    this.parts.clear();
    this.jacobian = denseMatrix(0, 0);
    return transpose(jacobian);
  }

  private own(vector: Float64Array, { unknown }: Quantity): Float64Array {
    return vector.subarray(this.offsets[unknown], this.offsets[unknown + 1]);
  }

  private isFocus(place: Float64Array): boolean {
    const { focus, nodes } = this;
    return (
      focus >= 0 &&
      (this.hasCells ? place[0] === nodes[focus] : place[0] === nodes[2 * focus] && place[1] === nodes[2 * focus + 1])
    );
  }

  private part(quantity: Quantity): DenseMatrix {
    let part = this.parts.get(quantity.key);
    if (!part) this.parts.set(quantity.key, (part = { quantity, matrix: denseMatrix(this.count, this.size) }));
    return part.matrix;
  }

  private nodalValues(quantity: Quantity): Float64Array {
    const known = this.nodal.get(quantity.key);
    if (known) return known;
    const operator = this.operator(quantity);
    const own = this.own(this.coefficients, quantity);
    const values = operator
      ? Float64Array.from({ length: this.count }, (_, i) => dot(columnOf(operator, i), own))
      : own;
    this.nodal.set(quantity.key, values);
    return values;
  }

  private operator(quantity: Quantity): DenseMatrix | undefined {
    if (this.operators.has(quantity.key)) return this.operators.get(quantity.key);
    const { order, atStart } = this.highest[quantity.unknown];
    const isHighest = order === atStart && this.nodes.every((t) => quantity.order(t) === order);
    const operator = isHighest ? undefined : denseMatrix(this.count + Math.ceil(order), this.count);
    if (operator) this.nodes.forEach((t, i) => columnOf(operator, i).set(this.functional(quantity, t)));
    this.operators.set(quantity.key, operator);
    return operator;
  }

  /** The weights of an unknown's coefficients in D^α u(t) = I^(μ − α) v(t) + D^α of the initial polynomial. */
  private functional(quantity: Quantity, t: number): Float64Array {
    const { count, quadrature } = this;
    const [axis] = this.axes;
    const { order, atStart } = this.highest[quantity.unknown];
    const alpha = quantity.order(t);
    const [beta, power, elapsed] = [Math.max(0, order - alpha), atStart - order, Math.max(0, t - axis.start)];
    const functional = new Float64Array(count + Math.ceil(order));
    const add = (s: number, weight: number): void => {
      const first = axis.locate(s);
      for (let j = 0; j < axis.weights.length; j++) functional[first + j] += weight * axis.weights[j];
    };
    let rest = (gamma(power + 1) / gamma(power + 1 + beta)) * elapsed ** (power + beta);
    if (beta > 0) {
      quadrature.build(axis.start, t, t);
      const { points, gaps, weights } = quadrature;
      const factor = 1 / gamma(beta);
      for (let q = 0; q < quadrature.count; q++) {
        const kernel = (beta === 1 ? 1 : gaps[q] ** (beta - 1)) * (power === 0 ? 1 : (points[q] - axis.start) ** power);
        const weight = factor * weights[q] * kernel;
        if (!Number.isFinite(weight)) continue;
        add(points[q], weight);
        rest -= weight;
      }
    }
    // What the rule misses of the kernel's mass lies at t itself. This keeps it exact as β falls to 0.
    if (elapsed > 0 || beta === 0) add(t, rest);
    for (let k = Math.ceil(alpha); k < order; k++)
      functional[count + k] = elapsed ** (k - alpha) / gamma(k - alpha + 1);
    return functional;
  }
}
