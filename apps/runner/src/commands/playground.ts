import { invalid } from "@rbf/core";
import type { Command } from "commander";
import { once } from "node:events";
import { realpathSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import { numberFor } from "../arguments.js";
import { playgroundServer } from "../playground/server.js";
import { print, tell } from "../terminal.js";

const host = "127.0.0.1";
/** A browser keeps drafts by the port, so it should be the same every time. */
const usualPort = 8417;

async function run({ port }: { port?: number }): Promise<void> {
  const server = playgroundServer(join(dirname(realpathSync(process.argv[1])), "playground"));
  const listen = (at: number): Promise<unknown> => once(server.listen(at, host), "listening");
  try {
    await listen(port ?? usualPort);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "EADDRINUSE" ? "it is in use" : code === "EACCES" ? "permission is denied" : message;
    if (port !== undefined)
      throw invalid(`Cannot serve on port ${port}: ${cause}.`, { remedy: "Choose another, or 0 for any free one." });
    tell("warning", `Cannot serve on port ${usualPort}: ${cause}. The browser keeps the drafts of each port apart.`);
    await listen(0);
  }
  print(`http://${host}:${(server.address() as AddressInfo).port}/`);
  tell("note", "Open that address in a browser. Ctrl+C ends the server.");
}

export function addPlayground(program: Command): void {
  program
    .command("playground")
    .summary("serve the toolkit as a web page")
    .description("Serves the playground to this machine alone, and prints its address. The browser does the solving.")
    .option(
      "--port <number>",
      `${usualPort} by default, or any free one with 0`,
      numberFor("--port", { type: "integer", min: 0, max: 65535 }),
    )
    .addHelpText("after", "\nExamples:\n  rbf playground\n  rbf playground --port 8000")
    .action(run);
}
