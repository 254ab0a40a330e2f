import { problemJsonSchema } from "@rbf/suite";
import type { Command } from "commander";
import { knownMethods, loadPlugins, withPluginOption } from "../plugins.js";
import { print } from "../terminal.js";

export function addSchema(program: Command): void {
  withPluginOption(program.command("schema"))
    .summary("print the JSON Schema of problem files")
    .description("Prints the JSON Schema of problem files, from which an editor completes keys and marks mistakes.")
    .addHelpText("after", "\nExample:\n  rbf schema > problem.schema.json")
    .action(async ({ plugin }: { plugin?: string[] }) => {
      await loadPlugins(plugin);
      print(JSON.stringify(problemJsonSchema(knownMethods()), null, 2));
    });
}
