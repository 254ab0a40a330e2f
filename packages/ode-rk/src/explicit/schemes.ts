// The nine schemes of Gu, Chen and Jung, "Explicit radial basis function Runge-Kutta methods".

export const schemeNames = ["2", "3I", "3IIa", "3IIb", "3IIIa", "3IIIb", "3IV", "4I", "4II"] as const;
export type SchemeName = (typeof schemeNames)[number];

/** How w = ε²u follows from the derivatives of f. U is u″; the other letters are those of `HigherDerivatives`. */
export type ShapeRule =
  /** w = −U/2. */
  | { readonly kind: "direct" }
  /** left · (J², J1) w = −right · (J²U, J1 U, J F2, F3). */
  | { readonly kind: "linear"; readonly left: readonly number[]; readonly right: readonly number[] }
  /**
   * a K w² + b · (J J1, K U, J2, J³) w + c · (F4, J F3, J J1 U, K U², J³U, (J1 − J²) F2) = 0.
   * The exponential form has K + J/u in place of the first K.
   */
  | { readonly kind: "quadratic"; readonly a: number; readonly b: readonly number[]; readonly c: readonly number[] };

export interface Tableau {
  /** The rows of the stages after the first. */
  readonly a: readonly (readonly number[])[];
  readonly b: readonly number[];
}

interface Scheme extends Tableau {
  /** The squared shape parameter of each stage after the first, as a multiple of the second's. */
  readonly kappa: readonly number[];
  readonly shape: ShapeRule;
}

const threeStagesII = (r: number): Scheme => ({
  a: [[(15 - r) / 24], [-(147 + 29 * r) / 768, (627 + 61 * r) / 768]],
  b: [1 / 8, (77 + 3 * r) / 176, (77 - 3 * r) / 176],
  kappa: [1, -(7 - r) / 4],
  shape: { kind: "linear", left: [2 * (15 - r), 4 * (3 - r)], right: [12, 2 * (3 - r), r - 3, 0] },
});

export const schemes: Readonly<Record<SchemeName, Scheme>> = {
  "2": { a: [[2 / 3]], b: [1 / 4, 3 / 4], kappa: [1], shape: { kind: "direct" } },
  "3I": { a: [[1 / 2], [-1, 2]], b: [1 / 6, 2 / 3, 1 / 6], kappa: [1, -1], shape: { kind: "direct" } },
  "3IIa": threeStagesII(Math.sqrt(33)),
  "3IIb": threeStagesII(-Math.sqrt(33)),
  "3IIIa": {
    a: [[1 / 3], [-5 / 12, 5 / 4]],
    b: [1 / 10, 1 / 2, 2 / 5],
    kappa: [1, -1 / 5],
    shape: { kind: "linear", left: [4, -2], right: [3, -1, 1, 0] },
  },
  "3IIIb": {
    a: [[1], [1 / 4, 1 / 4]],
    b: [1 / 6, 1 / 6, 2 / 3],
    kappa: [1, -1],
    shape: { kind: "linear", left: [4, 2], right: [1, 1, -1, 0] },
  },
  "3IV": {
    a: [[1 / 2], [0, 3 / 4]],
    b: [2 / 9, 1 / 3, 4 / 9],
    kappa: [1, -1 / 3],
    shape: { kind: "linear", left: [24, -6], right: [12, 0, 0, 1] },
  },
  "4I": {
    a: [[2 / 5], [-3 / 20, 3 / 4], [19 / 44, -15 / 44, 10 / 11]],
    b: [11 / 72, 25 / 72, 25 / 72, 11 / 72],
    kappa: [1, -2 / 3, 2 / 11],
    shape: { kind: "quadratic", a: 672, b: [924, 540, -132, -660], c: [11, -44, 330, 135, -330, 0] },
  },
  "4II": {
    a: [[1 / 4], [-6 / 25, 21 / 25], [6 / 5, -57 / 35, 10 / 7]],
    b: [1 / 9, 16 / 63, 125 / 252, 5 / 36],
    kappa: [1, -1 / 6, 1 / 10],
    shape: { kind: "quadratic", a: 12, b: [84, 0, -12, -60], c: [1, -4, 48, 0, -48, 18] },
  },
};

export const classicalNames = ["dormand-prince", "dormand-prince-8", "rk4", ...schemeNames] as const;
export type ClassicalName = (typeof classicalNames)[number];

const rk4: Tableau = { a: [[1 / 2], [0, 1 / 2], [0, 0, 1]], b: [1 / 6, 1 / 3, 1 / 3, 1 / 6] };

/** A scheme with its shape parameter. */
export interface RbfChoice {
  /** 3I by default: its shape parameter has no pole, and needs only u″. */
  readonly scheme?: SchemeName;
  /** A stage starts from u − κ(ch)²w, or in the paper's exponential form from u exp(−κ(ch)²w/u), which fails at u = 0. */
  readonly form?: "additive" | "exponential";
  /** For four stages: the root ε² of least size (the additive form's default), the smaller (the exponential's), or the larger. */
  readonly root?: "least" | "smaller" | "larger";
  /** "backward" takes u″ from the rate of the step before, at no cost. It is for schemes 2 and 3I with fixed steps. */
  readonly derivatives?: "current" | "backward";
}

/** An RBF scheme, or a classical one: a numbered name then means that tableau with no shape parameter. */
export type SchemeChoice = (RbfChoice & { readonly classical?: undefined }) | { readonly classical: ClassicalName };

export const tableauOf = (name: SchemeName | "rk4"): Tableau => (name === "rk4" ? rk4 : schemes[name]);

export function completed({
  scheme = "3I",
  form = "additive",
  root,
  derivatives = "current",
}: RbfChoice): Required<RbfChoice> {
  return { scheme, form, root: root ?? (form === "additive" ? "least" : "smaller"), derivatives };
}
