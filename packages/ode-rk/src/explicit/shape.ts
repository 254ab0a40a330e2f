import { solveSmallSystems, type SmallSystems } from "@rbf/linalg";
import { higherDerivativesFor, type HigherDerivatives } from "../system.js";
import { schemes, type RbfChoice, type ShapeRule } from "./schemes.js";

/** The shape parameter, as w = ε²u, that cancels a scheme's leading error. It is not finite where there is none. */
export class ShapeParameter {
  readonly w: Float64Array;
  /** The imaginary part of w, which only four stages can have. */
  imaginary = 0;
  /** The caller fills these before `update`, unless the rule is direct. */
  readonly derivatives: HigherDerivatives;
  readonly rule: ShapeRule;
  private readonly side: Float64Array;
  private readonly matrix: Float64Array;
  private readonly system: SmallSystems;

  constructor(
    size: number,
    private readonly choice: Required<RbfChoice>,
  ) {
    this.rule = schemes[choice.scheme].shape;
    const needed = this.rule.kind === "direct" ? 0 : size;
    this.w = new Float64Array(size);
    this.derivatives = higherDerivativesFor(needed);
    this.side = new Float64Array(needed);
    this.matrix = new Float64Array(needed * needed);
    this.system = {
      count: 1,
      size,
      sides: 1,
      fill: (_, data, stride) => {
        for (let i = 0; i < size; i++) {
          for (let k = 0; k < size; k++) data[i * stride + k] = this.matrix[i * size + k];
          data[i * stride + size] = this.side[i];
        }
      },
      read: (_, data, stride, solved) => {
        for (let i = 0; i < size; i++) this.w[i] = solved ? data[i * stride + size] : NaN;
      },
    };
  }

  update(u: Float64Array, acceleration: Float64Array): void {
    const { rule, w } = this;
    if (rule.kind === "direct") for (let i = 0; i < w.length; i++) w[i] = -0.5 * acceleration[i];
    else if (rule.kind === "linear") this.solveLinear(rule, acceleration);
    else this.solveQuadratic(rule, u[0], acceleration[0]);
  }

  private solveLinear({ left, right }: ShapeRule & { kind: "linear" }, acceleration: Float64Array): void {
    const { w, matrix, side } = this;
    const { f2, f3, j, j1 } = this.derivatives;
    const n = w.length;
    for (let row = 0; row < n; row++) {
      let sum = right[3] * f3[row];
      for (let column = 0, at = row * n; column < n; column++, at++) {
        let square = 0;
        for (let k = 0; k < n; k++) square += j[row * n + k] * j[k * n + column];
        matrix[at] = left[0] * square + left[1] * j1[at];
        sum += (right[0] * square + right[1] * j1[at]) * acceleration[column] + right[2] * j[at] * f2[column];
      }
      side[row] = -sum;
    }
    if (n === 1) w[0] = side[0] / matrix[0];
    else solveSmallSystems(this.system);
  }

  private solveQuadratic(rule: ShapeRule & { kind: "quadratic" }, u: number, U: number): void {
    const { derivatives: d, choice } = this;
    const J = d.j[0];
    const K = d.k[0];
    const JJ1 = J * d.j1[0];
    const cube = J * J * J;
    const { b, c } = rule;
    const A = rule.a * (choice.form === "additive" ? K : K + J / u);
    const B = b[0] * JJ1 + b[1] * K * U + b[2] * d.j2[0] + b[3] * cube;
    const C =
      c[0] * d.f4[0] +
      c[1] * J * d.f3[0] +
      (c[2] * JJ1 + c[3] * K * U + c[4] * cube) * U +
      c[5] * (d.j1[0] - J * J) * d.f2[0];
    const discriminant = B * B - 4 * A * C;
    this.imaginary = discriminant < 0 ? Math.sqrt(-discriminant) / Math.abs(2 * A) : 0;
    if (discriminant < 0) {
      this.w[0] = -B / (2 * A);
      return;
    }
    // The larger root first, and the other from their product, so that nothing cancels.
    const q = -(B + (B < 0 ? -1 : 1) * Math.sqrt(discriminant)) / 2;
    const least = C / q;
    const other = q / A;
    const takesLeast = choice.root === "least" || A === 0 || (least - other) * u < 0 === (choice.root === "smaller");
    this.w[0] = takesLeast ? least : other;
  }
}
