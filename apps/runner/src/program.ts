import { blamesInput, invalid, isRbfError } from "@rbf/core";
import { Command, CommanderError } from "commander";
import { exitStatus, tell } from "./terminal.js";

/** Each adds one command. Its action throws an `RbfError`, or sets `process.exitCode`, to fail. */
// prettier-ignore
const commands = new Map<string, () => Promise<(program: Command) => void>>([
  ["solve", async () => (await import("./commands/solve.js")).addSolve],
  ["fit", async () => (await import("./commands/fit.js")).addFit],
  ["bench", async () => (await import("./commands/bench.js")).addBench],
  ["reproduce", async () => (await import("./commands/reproduce.js")).addReproduce],
  ["sweep", async () => (await import("./commands/sweep.js")).addSweep],
  ["worker", async () => (await import("./commands/worker.js")).addWorker],
  ["interpolate", async () => (await import("./commands/interpolate.js")).addInterpolate],
  ["methods", async () => (await import("./commands/methods.js")).addMethods],
  ["schema", async () => (await import("./commands/schema.js")).addSchema],
  ["playground", async () => (await import("./commands/playground.js")).addPlayground],
]);

/** The help and its suggestions need every command. */
function neededFor([first]: readonly string[]): string[] {
  if (first === "--version" || first === "-V") return [];
  return commands.has(first) ? [first] : [...commands.keys()];
}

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
  if (error instanceof RangeError && /string length/i.test(error.message)) {
    tell("error", "The result is too long to be written as one text. Ask for fewer points, times or columns.");
    return exitStatus.wrongInput;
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
  const needed = neededFor(args);
  for (const [name, load] of commands) if (needed.includes(name)) (await load())(program);
  program.hook("preAction", async () => (await import("./engine.js")).allowFusedProducts());
  try {
    await program.parseAsync(args, { from: "user" });
    return process.exitCode;
  } catch (error) {
    return report(error);
  }
}
