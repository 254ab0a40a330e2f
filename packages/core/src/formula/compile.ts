import { invalid } from "../errors.js";
import { findNodes, type Expression } from "./expression.js";
import { formatExpression } from "./format.js";
import { operations } from "./operations.js";

/** Formulas ready to evaluate many times without allocating. It is a list of instructions, never JavaScript source. */
export interface Program {
  /** Write the inputs to its first entries, in their order, before `run`. */
  readonly registers: Float64Array;
  /** For each formula, the register that holds its value after `run`. */
  readonly outputs: Int32Array;
  run(): void;
}

const [ADD, SUBTRACT, MULTIPLY, DIVIDE, NEGATE, COPY, JUMP, BRANCH, CALL, CUSTOM] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
const inlined: Readonly<Record<string, number>> = {
  "+": ADD,
  "-": SUBTRACT,
  "*": MULTIPLY,
  "/": DIVIDE,
  negate: NEGATE,
};

type Call = (a: number, b: number) => number;
type Custom = (registers: Float64Array) => number;

/** Each instruction is five numbers: code, target, two operands, and a function's index or an address. */
function execute(code: Int32Array, r: Float64Array, calls: readonly Call[], customs: readonly Custom[]): void {
  for (let at = 0; at < code.length; at += 5) {
    const target = code[at + 1];
    const a = r[code[at + 2]];
    const b = r[code[at + 3]];
    // Literal cases, for the engine makes a jump table only of those.
    switch (code[at]) {
      case 0:
        r[target] = a + b;
        break;
      case 1:
        r[target] = a - b;
        break;
      case 2:
        r[target] = a * b;
        break;
      case 3:
        r[target] = a / b;
        break;
      case 4:
        r[target] = -a;
        break;
      case 5:
        r[target] = a;
        break;
      case 6:
        at = code[at + 4] - 5;
        break;
      case 7:
        // False goes to the second branch; NaN goes to the jump before it, which skips both.
        r[target] = NaN;
        if (!a) at = code[at + 4] - (a === 0 ? 5 : 10);
        break;
      case 8:
        r[target] = calls[code[at + 4]](a, b);
        break;
      default:
        r[target] = customs[code[at + 4]](r);
    }
  }
}

function customCall(e: Expression & { kind: "opaque" | "inside" }, operands: readonly number[]): Custom {
  const args = new Float64Array(operands.length);
  return (registers) => {
    for (let i = 0; i < args.length; i++) args[i] = registers[operands[i]];
    return e.kind === "opaque" ? e.source.evaluate(args, e.orders) : Number(e.region.contains(args));
  };
}

/** Compiles expanded formulas. Any node can be an input: a coordinate, an unknown's derivative, a memory term. */
export function compile(formulas: readonly Expression[], inputs: readonly Expression[]): Program {
  const initial: number[] = inputs.map(() => NaN);
  const code: number[] = [];
  const calls: Call[] = [];
  const customs: Custom[] = [];
  let known = new Map(inputs.map((e, i) => [e.key, i]));

  const instruct = (op: number, target: number, a = 0, b = 0, extra = 0): number =>
    code.push(op, target, a, b, extra) - 1;
  const branch = (target: number, value: Expression): void => {
    // What a branch computes is not there when the other one ran.
    const outer = known;
    known = new Map(outer);
    instruct(COPY, target, emit(value));
    known = outer;
  };

  function emit(e: Expression): number {
    const found = known.get(e.key);
    if (found !== undefined) return found;
    const target = initial.push(e.kind === "number" ? e.value : NaN) - 1;
    if (e.kind === "operation" && e.name === "if") {
      const toSecond = instruct(BRANCH, target, emit(e.args[0]));
      branch(target, e.args[1]);
      const toEnd = instruct(JUMP, target);
      code[toSecond] = code.length;
      branch(target, e.args[2]);
      code[toEnd] = code.length;
    } else if (e.kind === "operation") {
      const [a, b = a] = e.args.map(emit);
      if (e.name in inlined) instruct(inlined[e.name], target, a, b);
      else if (e.name === "^" && initial[b] === 2) instruct(MULTIPLY, target, a, a);
      else instruct(CALL, target, a, b, calls.push(operations[e.name] as Call) - 1);
    } else if (e.kind === "opaque" || e.kind === "inside") {
      instruct(CUSTOM, target, 0, 0, customs.push(customCall(e, e.args.map(emit))) - 1);
    } else if (e.kind !== "number") {
      throw invalid(`${formatExpression(e)} has no value here.`);
    }
    known.set(e.key, target);
    return target;
  }

  const outputs = Int32Array.from(formulas, emit);
  const registers = Float64Array.from(initial);
  const instructions = Int32Array.from(code);
  return { registers, outputs, run: () => execute(instructions, registers, calls, customs) };
}

/** The nodes whose values a caller has to supply: variables, unknowns, memory terms and totals. */
export function inputsOf(formulas: readonly Expression[]): Expression[] {
  return findNodes(formulas, (e) => !["number", "operation", "opaque", "inside"].includes(e.kind), false);
}

/** One formula as a function of its inputs. */
export function compileFunction(
  formula: Expression,
  inputs: readonly Expression[],
): (args: ArrayLike<number>) => number {
  const { registers, outputs, run } = compile([formula], inputs);
  return (args) => {
    for (let i = 0; i < inputs.length; i++) registers[i] = args[i];
    run();
    return registers[outputs[0]];
  };
}

/** The values of one input at many points: a column, one number for all, or every `stride`-th entry of an array. */
export type Column =
  | number
  | Float64Array
  | { readonly data: Float64Array; readonly offset: number; readonly stride: number };

type Supply = (input: Expression) => Column | undefined;

/** Evaluates formulas at `count` points. `supply` gives the values of each of their inputs. */
export function evaluateColumns(formulas: readonly Expression[], count: number, supply: Supply): Float64Array[] {
  return columnEvaluator(formulas)(count, supply);
}

/** The same, compiled once for many calls. */
export function columnEvaluator(formulas: readonly Expression[]): (count: number, supply: Supply) => Float64Array[] {
  const inputs = inputsOf(formulas);
  const program = compile(formulas, inputs);
  return (count, supply) => runColumns(program, inputs, count, supply);
}

function runColumns(
  { registers, outputs, run }: Program,
  inputs: readonly Expression[],
  count: number,
  supply: Supply,
): Float64Array[] {
  const columns = inputs.map((input) => {
    const column = supply(input);
    if (column === undefined) throw invalid(`${formatExpression(input)} has no value here.`);
    if (typeof column === "number") return { data: Float64Array.of(column), offset: 0, stride: 0 };
    return "stride" in column ? column : { data: column, offset: 0, stride: 1 };
  });
  const results = Array.from(outputs, () => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < columns.length; k++) registers[k] = columns[k].data[columns[k].offset + i * columns[k].stride];
    run();
    for (let k = 0; k < results.length; k++) results[k][i] = registers[outputs[k]];
  }
  return results;
}

/** Points with their coordinates interleaved, and outward normals where they lie on a boundary. */
export interface Sites {
  readonly points: Float64Array;
  readonly normals?: Float64Array;
}

/** The column of a coordinate or a component of the normal, for `evaluateColumns`. */
export function siteColumn(
  input: Expression,
  coordinates: readonly string[],
  { points, normals }: Sites,
): Column | undefined {
  if (input.kind !== "variable") return undefined;
  const offset = coordinates.indexOf(input.name);
  if (offset >= 0) return { data: points, offset, stride: coordinates.length };
  const component = ["nx", "ny", "nz"].indexOf(input.name);
  const stride = coordinates.filter((name) => name !== "t").length;
  return normals && component >= 0 ? { data: normals, offset: component, stride } : undefined;
}

/** Evaluates formulas of the coordinates and the normal alone. */
export function evaluateAt(
  formulas: readonly Expression[],
  coordinates: readonly string[],
  sites: Sites,
): Float64Array[] {
  const count = sites.points.length / coordinates.length;
  return evaluateColumns(formulas, count, (input) => siteColumn(input, coordinates, sites));
}
