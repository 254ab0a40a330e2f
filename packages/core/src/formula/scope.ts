import type { Domain } from "../domain.js";
import { invalid, isRbfError, RbfError, type Path } from "../errors.js";
import { checkLimit } from "../input/limits.js";
import { nearMiss, suggestName } from "../input/spelling.js";
import { builtIn, builtInNames, normalOf, operate, scalarAt, type CallSite } from "./built-ins.js";
import { expand, substituteVariables } from "./differentiate.js";
import {
  axes,
  constant,
  constantValue,
  isUnknown,
  node,
  substitute,
  unknown,
  variable,
  type Axis,
  type Expression,
} from "./expression.js";
import { opaqueCall, type PlaceFunction, type StatedFunction } from "./functions.js";
import { formulaError, parseSides, type Source, type Syntax } from "./parse.js";
import { describeShape, entryCount, isScalar, sameShape, shapeOf, type Tensor } from "./tensor.js";

export type Formula = number | string | PlaceFunction | StatedFunction;
/** A formula, or a vector or matrix of them. */
export type Definition = Formula | readonly Definition[];

/** The names that formulas may use. */
export interface Vocabulary {
  readonly domain?: Domain;
  readonly symmetry?: "axial";
  readonly time?: readonly [number, number];
  readonly unknowns?: readonly string[];
  /** Names that stay symbols: an eigenvalue, random inputs. */
  readonly parameters?: readonly string[];
  readonly definitions?: ReadonlyMap<string, { readonly value: Definition; readonly path: Path }>;
  readonly regions?: ReadonlyMap<string, Domain>;
}

export const reservedNames: readonly string[] = ["x", "y", "z", "t", "nx", "ny", "nz", "pi", "and", "or", "not"];

const nameRemedies: ReadonlyMap<string, string> = new Map([
  ["e", "There is no built-in e: write exp(...)."],
  ["ln", "The natural logarithm is log(...)."],
  ["pow", "Write a^b."],
  ["laplacian", "Write lap(...)."],
  ["π", "Write pi."],
]);

/** Gives `path` to an error of `work` that has no place of its own. */
function placed<T>(path: Path, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!isRbfError(error) || error.path) throw error;
    throw new RbfError(error.code, error.reason, { remedy: error.remedy, path });
  }
}

/** Reads formulas: resolves names and turns vector calculus into scalar expressions. */
export class Scope {
  private readonly resolved = new Map<string, Tensor>();
  private readonly resolving: string[] = [];
  private readonly used = new Set<string>();
  /** How deep the reading is, and how many terms it has made, through all the definitions of one formula. */
  private depth = 0;
  private size = 0;
  readonly coordinates: readonly Axis[];

  constructor(private readonly vocabulary: Vocabulary = {}) {
    this.coordinates = [
      ...axes.slice(0, vocabulary.domain?.dimension ?? 0),
      ...(vocabulary.time ? ["t" as const] : []),
    ];
  }

  /** `bound` are further variables, such as the parameter of a curve. */
  tensor(value: Definition, path: Path, bound: readonly string[] = []): Tensor {
    if (typeof value === "number") return constant(value);
    if (typeof value === "string") {
      const source = { text: value, path };
      const [formula, other] = parseSides(source);
      if (other)
        throw formulaError(source, value.search(/(?<![<>=!])=(?!=)/), "A formula cannot hold =", "Compare with ==.");
      return this.readWhole(formula, source, bound);
    }
    if (typeof value === "function" || "of" in value) return this.javaScript(value, path, bound);
    const entries = value.map((entry, i) => this.tensor(entry, [...path, i], bound));
    if (entries.length === 0 || !entries.every((entry) => sameShape(entry, entries[0]))) {
      throw invalid("The rows of a matrix must have equal lengths, and a vector cannot be empty.", { path });
    }
    return this.counted(entries, path);
  }

  scalar(value: Definition, path: Path, bound: readonly string[] = []): Expression {
    const result = this.tensor(value, path, bound);
    if (isScalar(result)) return result;
    throw invalid(`A scalar is needed here, not ${describeShape(result)}.`, { path });
  }

  number(value: Definition, path: Path): number {
    const result = constantValue(placed(path, () => expand(this.scalar(value, path))));
    if (result === undefined || !Number.isFinite(result)) {
      throw invalid(`"${String(value)}" is ${result === undefined ? "not a constant" : result}.`, { path });
    }
    return result;
  }

  /** The two sides of an equation. */
  sides(text: string, path: Path): [Tensor, Tensor] {
    const source = { text, path };
    const sides = parseSides(source);
    if (sides.length < 2)
      throw invalid(`"${text}" is not an equation: it has no =.`, { path, remedy: "Write left = right." });
    return [this.readWhole(sides[0], source, []), this.readWhole(sides[1], source, [])];
  }

  /** Reads the definitions that nothing has used, so that a mistake in one does not lie in wait. */
  checkUnused(skip: Scope): void {
    for (const name of this.vocabulary.definitions?.keys() ?? []) {
      if (!this.used.has(name) && !skip.used.has(name)) this.definition(name, ["s", "theta", "phi"]);
    }
  }

  private javaScript(value: PlaceFunction | StatedFunction, path: Path, bound: readonly string[]): Expression {
    const { domain, time } = this.vocabulary;
    const { coordinates } = this;
    const stated: StatedFunction =
      typeof value !== "function"
        ? value
        : {
            of: coordinates,
            value(...args) {
              const place = { x: 0, y: 0, z: 0, t: 0 };
              coordinates.forEach((axis, i) => (place[axis] = args[i]));
              return value(place);
            },
          };
    if (typeof stated.value !== "function")
      throw invalid('The keys "of" and "value" state a JavaScript function.', {
        path,
        remedy: "Write a formula here.",
      });
    const args = stated.of.map((text) => this.scalar(text, path, bound));
    const scaleOf = (e: Expression): number | undefined => {
      if (e.kind !== "variable" || !coordinates.includes(e.name as Axis)) return undefined;
      return e.name === "t" ? time && time[1] - time[0] : domain?.size;
    };
    return opaqueCall(String(path.at(-1) ?? "function"), stated, args, args.map(scaleOf));
  }

  private definition(name: string, bound: readonly string[]): Tensor | undefined {
    const { definitions } = this.vocabulary;
    const entry = definitions?.get(name);
    if (!entry) return undefined;
    // A definition sees the caller's variables, but never in place of another definition.
    const visible = typeof entry.value === "function" ? [] : bound.filter((other) => !definitions?.has(other));
    const key = [name, ...visible].join();
    const known = this.resolved.get(key);
    if (known) return known;
    if (this.resolving.includes(name)) {
      const circle = [...this.resolving.slice(this.resolving.indexOf(name)), name].join(" -> ");
      throw invalid(`The definition is circular: ${circle}.`, { path: entry.path });
    }
    checkLimit("nesting", this.resolving.length + 1, "The chain of definitions", { path: entry.path });
    this.resolving.push(name);
    try {
      const value = this.tensor(entry.value, entry.path, visible);
      this.resolved.set(key, value);
      this.used.add(name);
      return value;
    } finally {
      this.resolving.pop();
    }
  }

  private readWhole(syntax: Syntax, source: Source, bound: readonly string[]): Tensor {
    if (this.resolving.length === 0) this.size = 0;
    return placed(source.path, () => this.read(syntax, source, bound));
  }

  private counted(value: Tensor, path: Path): Tensor {
    checkLimit("nesting", shapeOf(value).length, "The matrix", { path });
    checkLimit("formulaSize", (this.size += entryCount(value)), "The formula, with its definitions written out,", {
      path,
    });
    return value;
  }

  private read(syntax: Syntax, source: Source, bound: readonly string[]): Tensor {
    try {
      checkLimit("formulaNesting", ++this.depth, "The formula, with its definitions written out,");
      return this.counted(this.meaning(syntax, source, bound), source.path);
    } finally {
      this.depth--;
    }
  }

  private siteOf(syntax: Syntax, source: Source): CallSite {
    const dimension = this.vocabulary.domain?.dimension ?? 0;
    const site: CallSite = {
      dimension,
      isAxial: this.vocabulary.symmetry === "axial",
      fail(reason, remedy) {
        throw formulaError(source, syntax.at, reason, remedy);
      },
      requireAxis: (axis) => {
        if (this.coordinates.includes(axis)) return;
        if (this.coordinates.length === 0) site.fail(`A constant is needed here, which cannot depend on ${axis}`);
        if (axis === "t") site.fail("The problem is steady, so it has no t", "Add time: [start, end].");
        site.fail(`There is no ${axis} in a problem ${dimension === 0 ? "without a domain" : `in ${dimension}D`}`);
      },
    };
    return site;
  }

  private meaning(syntax: Syntax, source: Source, bound: readonly string[]): Tensor {
    const site = this.siteOf(syntax, source);
    const read = (part: Syntax, ...more: string[]): Tensor => this.read(part, source, [...bound, ...more]);
    switch (syntax.type) {
      case "number":
        return constant(syntax.value);
      case "name":
        return this.name(syntax.name, site, bound);
      case "operator": {
        // A long sum nests to the left. It is read in a loop, which spares the stack.
        const steps: (Syntax & { type: "operator" })[] = [];
        let first: Syntax = syntax;
        for (; first.type === "operator"; first = first.args[0]) steps.push(first);
        return steps.reduceRight((left: Tensor, step) => {
          const operands = [left, ...step.args.slice(1).map((arg) => read(arg))];
          return this.counted(operate(step.name, operands, this.siteOf(step, source)), source.path);
        }, read(first));
      }
      case "list": {
        const entries = syntax.args.map((arg) => read(arg));
        if (!entries.every((entry) => sameShape(entry, entries[0])))
          site.fail("The rows of this matrix differ in length");
        return entries;
      }
      case "call":
        return this.call(syntax, site, read);
    }
  }

  private knownNames(): string[] {
    const { unknowns = [], parameters = [], definitions } = this.vocabulary;
    return [...unknowns, ...parameters, ...(definitions?.keys() ?? []), ...this.coordinates, "pi", "normal"];
  }

  private name(name: string, site: CallSite, bound: readonly string[]): Tensor {
    const { unknowns, parameters } = this.vocabulary;
    if (bound.includes(name) || parameters?.includes(name)) return variable(name);
    if (name === "pi") return constant(Math.PI);
    if (/^(n?[xyz]|t)$/.test(name)) {
      site.requireAxis(name.slice(-1) as Axis);
      return variable(name);
    }
    if (unknowns?.includes(name)) return unknown(name);
    const defined = this.definition(name, bound);
    if (defined) return defined;
    if (name === "normal") return normalOf(site);
    const near = nearMiss(name, [...this.knownNames(), ...bound]);
    const remedy =
      nameRemedies.get(name) ??
      (builtIn(name) ? `For the function, write ${name}(...).` : undefined) ??
      (near ? `Did you mean "${near}"?` : "Give it a value under define, or list it under unknowns.");
    return site.fail(`The name "${name}" is not defined`, remedy);
  }

  private call(
    { callee, args }: Syntax & { type: "call" },
    site: CallSite,
    read: (part: Syntax, ...bound: string[]) => Tensor,
  ): Tensor {
    const scalar = (part: Syntax, ...bound: string[]): Expression => scalarAt(site, read(part, ...bound));
    if (callee.type !== "name" || (this.vocabulary.unknowns?.includes(callee.name) && !builtIn(callee.name))) {
      const place = args.map((arg) => scalar(arg));
      return this.elsewhere(expand(scalar(callee)), place, site);
    }
    const { name } = callee;
    const expectArguments = (least: number, most: number): void => {
      if (args.length >= least && args.length <= most) return;
      site.fail(
        `${name} takes ${least === most ? least : `${least} to ${most}`} argument${most > 1 ? "s" : ""}, not ${args.length}`,
      );
    };
    const word = (part: Syntax): string =>
      part.type === "name" ? part.name : site.fail(`${name} needs a plain name here`);
    const regions = this.vocabulary.regions ?? new Map<string, Domain>();

    if (name === "inside") {
      expectArguments(1, 1);
      const label = word(args[0]);
      const region =
        regions.get(label) ?? site.fail(`There is no region "${label}"`, suggestName(label, regions.keys()));
      return node({ kind: "inside", name: label, region }, axes.slice(0, site.dimension).map(variable));
    }
    if (name === "integral") {
      expectArguments(4, 4);
      const over = word(args[1]);
      if (reservedNames.includes(over) || this.vocabulary.unknowns?.includes(over)) {
        site.fail(`"${over}" cannot be a variable of integration`, "Use a name of its own, such as s.");
      }
      return node({ kind: "integral", variable: over }, [scalar(args[0], over), scalar(args[2]), scalar(args[3])]);
    }
    if (name === "total" || name === "peak") {
      expectArguments(1, 2);
      const over = args[1] && word(args[1]);
      const places = [...(this.vocabulary.domain?.parts ?? []), ...regions.keys(), "all"];
      if (over && !places.includes(over)) site.fail(`There is no part or region "${over}"`, suggestName(over, places));
      return node({ kind: name, over }, [scalar(args[0])]);
    }
    const known = builtIn(name);
    if (!known) {
      if (this.knownNames().includes(name))
        site.fail(`"${name}" is not a function`, `For a product, write ${name} * (...).`);
      const near = nearMiss(name, [...builtInNames(), "inside", "integral", "total", "peak"]);
      return site.fail(`There is no function "${name}"`, nameRemedies.get(name) ?? (near && `Did you mean "${near}"?`));
    }
    expectArguments(...known.arity);
    return known.build(
      args.map((arg) => read(arg)),
      site,
    );
  }

  /** `u(t - 1)`, `dt(u)(t / 2)` or `u(s, r)`: an unknown at other coordinates. */
  private elsewhere(subject: Expression, args: readonly Expression[], site: CallSite): Expression {
    const named = args.length === 1 && this.vocabulary.time ? ["t"] : this.coordinates;
    if (!isUnknown(subject) || named.length !== args.length) {
      site.fail(
        "Only an unknown or its derivative can be read at other coordinates",
        "For a product, write * before the (.",
      );
    }
    const moved = Object.fromEntries(named.map((axis, i) => [axis, args[i]]));
    const place = axes.map((axis) => substituteVariables(variable(axis), moved));
    if (place.every((e, i) => e.key === variable(axes[i]).key)) return subject;
    return substitute(subject, (e) => (isUnknown(e) ? node(e, place) : undefined));
  }
}

/** Reads one formula of the given variables, outside any problem. */
export function parseFormula(text: string, variables: readonly string[], path: Path = []): Expression {
  return expand(new Scope().scalar(text, path, variables));
}
