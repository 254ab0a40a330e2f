import { engine, withScratch } from "../engine/engine.js";
import { workspaceLength } from "../engine/wasm.js";
import { factors, type RadialForm } from "./radial-sums.js";

/** Where the parts of one system lie in `data`. Each row of a part has room for `capacity` points. */
export interface SplineRecord {
  /** Valid only during the call. */
  readonly data: Float64Array;
  readonly capacity: number;
  /** A row for each coordinate. */
  readonly points: number;
  /** One row, which is added to K's diagonal. */
  readonly diagonal: number;
  /** A row for each polynomial, unless they are `monomials`. */
  readonly polynomials: number;
  /** For each side, a row f and then g. They are replaced by w and c. */
  readonly sides: number;
  /** From one side to the next. */
  readonly sideStep: number;
}

/** Many small systems [K P; Pᵀ 0] [w; c] = [f; g], in which K is conditionally definite and P's entries are about 1. */
export interface SplineSystems {
  readonly count: number;
  readonly dimension: number;
  /** The most points in one system. */
  readonly size: number;
  readonly polynomials: number;
  readonly sides: number;
  readonly form: RadialForm;
  /** 1 by default. */
  readonly scale?: number;
  /** `sign`·K is conditionally positive definite. */
  readonly sign: number;
  /** Makes P from each monomial's parent and axis. Those from `firm` on get this `slack` where the points hardly fix them. */
  readonly monomials?: { readonly parents: Int32Array; readonly firm: number; readonly slack: number };
  /**
   * Adds derivatives at the origin of an odd power of r to f, and leaves out c. A term is its side, a factor, the order
   * of a reduced derivative, and the four axes whose offsets multiply it, with `dimension` for none.
   */
  readonly terms?: Int32Array;
  /** Writes system number `index` to a record of zeros, and returns its number of points. It must not call dense algebra. */
  fill(index: number, record: SplineRecord): number;
  /** It must not call dense algebra either. */
  read(index: number, record: SplineRecord): void;
}

/** A batch of records fits the second-level cache. */
const batchLength = 100_000;
/** The numbers before a record's points, in assembly/splines.ts. */
const head = 4;

/**
 * Solves them on the null space of the polynomials, on all threads. It returns those that it has not solved and read,
 * for the caller's general solver: the ill-conditioned ones, and all where there is no WebAssembly.
 */
export function solveSplineSystems(systems: SplineSystems): number[] {
  const { count, dimension, size, polynomials: m, sides, form, monomials, terms = [] } = systems;
  const capacity = size + (size % 2);
  const most = size + (monomials ? m : 0);
  // An odd multiple of 4 keeps the rows out of each other's cache lines.
  const width = 8 * Math.ceil((most + sides) / 8) + 4;
  if (!engine().run || (most + m + 2 * dimension + 32) * width + 768 > workspaceLength)
    return Array.from({ length: count }, (_, index) => index);
  const parents = monomials?.parents ?? [];
  const toSides = head + (dimension + 1 + (monomials ? 0 : m)) * capacity;
  const length = toSides + sides * (capacity + m);
  const batch = Math.min(count, Math.max(16, Math.floor(batchLength / length)));
  const work = size ** 3 + 40 * size * size;
  const left: number[] = [];
  withScratch(16 + parents.length + terms.length + batch * length, (on, recipe) => {
    const { heap: data } = on;
    const [parentsAt, termsAt] = [recipe + 16, recipe + 16 + parents.length];
    const records = termsAt + terms.length;
    // prettier-ignore
    data.set([
      factors.indexOf(form.factor), form.power, form.shift, systems.sign, dimension, capacity, m, sides,
      monomials?.firm ?? m, monomials?.slack ?? 0, monomials ? parentsAt : 0, termsAt, terms.length / 7, width,
    ], recipe);
    data.set(parents, parentsAt);
    data.set(terms, termsAt);
    const recordAt = (at: number): SplineRecord => ({
      data,
      capacity,
      points: at + head,
      diagonal: at + head + dimension * capacity,
      polynomials: at + head + (dimension + 1) * capacity,
      sides: at + toSides,
      sideStep: capacity + m,
    });
    for (let first = 0; first < count; first += batch) {
      const some = Math.min(batch, count - first);
      data.fill(0, records, records + some * length);
      for (let i = 0, at = records; i < some; i++, at += length) {
        data[at] = systems.fill(first + i, recordAt(at));
        data[at + 2] = systems.scale ?? 1;
      }
      on.run?.("solveSplines", some * work, some, recipe, records, length, some);
      for (let i = 0, at = records; i < some; i++, at += length) {
        if (data[at + 1]) systems.read(first + i, recordAt(at));
        else left.push(first + i);
      }
    }
  });
  return left;
}
