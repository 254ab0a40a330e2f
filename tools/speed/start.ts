import { execFileSync } from "node:child_process";
import { elapsedOf, type Subject } from "./frame/subject.js";

const runs: [string, string[], number][] = [
  ["rbf --version", ["dist/rbf.js", "--version"], 2],
  [
    "a small solve: Laplace's equation between two pipes",
    ["dist/rbf.js", "solve", "apps/runner/problems/eccentric-pipe.yaml"],
    8,
  ],
  ["a small solve: a pendulum", ["dist/rbf.js", "solve", "apps/runner/problems/pendulum.yaml"], 8],
];

export default {
  title: "The command from its start to its end, against a bare Node",
  *measure() {
    execFileSync(process.execPath, ["tools/bundle.mjs"]);
    const timeOf = (args: string[]): number => elapsedOf(() => execFileSync(process.execPath, args), 25);
    const bare = timeOf(["-e", "0"]);
    yield { name: "node -e 0", value: bare, unit: "s" };
    for (const [name, args, atMost] of runs) yield { name, value: timeOf(args) / bare, unit: "times", atMost };
  },
} satisfies Subject;
