import { blamesInput, invalid, isRbfError } from "@rbf/core";
import { Command, CommanderError } from "commander";
import { addBench } from "./commands/bench.js";
import { addFit } from "./commands/fit.js";
import { addInterpolate } from "./commands/interpolate.js";
import { addMethods } from "./commands/methods.js";
import { addPlayground } from "./commands/playground.js";
import { addReproduce } from "./commands/reproduce.js";
import { addSolve } from "./commands/solve.js";
import { addSweep } from "./commands/sweep.js";
import { addWorker } from "./commands/worker.js";
import { exitStatus, tell } from "./terminal.js";

/** Each adds one command. Its action throws an `RbfError`, or sets `process.exitCode`, to fail. */
// prettier-ignore
const commands: readonly ((program: Command) => void)[] = [
  addSolve,
  addFit,
  addBench,
  addReproduce,
  addSweep,
  addWorker,
  addInterpolate,
  addMethods,
  addPlayground,
];

function report(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? exitStatus.done : exitStatus.wrongInput;
  if (isRbfError(error)) {
    tell("error", error.message);
    return blamesInput(error) ? exitStatus.wrongInput : exitStatus.untrustworthy;
  }
  if (process.env.RBF_DEBUG) throw error;
  if (error instanceof RangeError && /allocation failed|typed array length|memory/i.test(error.message)) {
    tell("error", "The memory ran out. Loosen the tolerance, or ask for fewer nodes.");
    return exitStatus.untrustworthy;
  }
  tell("error", `This is a fault in rbf, not in your input: ${String(error)}. Run with RBF_DEBUG=1 to see where.`);
  return exitStatus.fault;
}

/** Runs `rbf` with some arguments, and gives its exit status. */
export async function runCommand(args: readonly string[]): Promise<typeof process.exitCode> {
  // A reader such as `head` may stop listening, and the files must still be written.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.exit(report(invalid(`Cannot write to standard output: ${error.message}.`)));
  });
  const program = new Command("rbf")
    .description("Solve differential equations without a mesh.")
    .version(RBF_VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text) => tell("note", text.trimEnd()) })
    .addHelpText(
      "after",
      `
Examples:
  rbf solve wall.yaml --out wall.png     solve a problem file and draw the field
  rbf bench                              compare the methods on the built-in problems
  rbf solve --help                       the options of one command

Exit status: 0 done; 2 the input is wrong or the method does not apply; 3 no trustworthy answer.`,
    );
  for (const add of commands) add(program);
  try {
    await program.parseAsync(args, { from: "user" });
    return process.exitCode;
  } catch (error) {
    return report(error);
  }
}
