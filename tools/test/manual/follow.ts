// Does what a page tells its reader to do in a terminal.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { exampleCommands, folderWithExamples } from "../../../apps/runner/test/example-commands.js";
import { argumentsOf, rbf } from "../../../apps/runner/test/rbf.js";
import { blocksOf, commandsOf } from "./pages.js";

/** Saves a page's files and runs its commands, in a folder that it returns. */
export function follow(page: string): string {
  const folder = folderWithExamples();
  for (const block of blocksOf(page)) {
    if (block.file) writeFileSync(join(folder, block.file), block.code);
    if (block.language !== "sh" || block.marker === "not run") continue;
    for (const line of commandsOf(block)) {
      expect(line, `${block.place} needs the marker "not run"`).toMatch(/^rbf /);
      // examples.test.ts runs these very lines, and they are the costly ones.
      if (exampleCommands.includes(line)) continue;
      const [command, target] = line.split(" > ");
      const run = rbf(folder, ...argumentsOf(command));
      expect(run.status, `${block.place}: ${line}\n${run.stderr}`).toBe(0);
      if (target) writeFileSync(join(folder, target), run.stdout);
    }
  }
  return folder;
}
