// What the command's algebra runs on.
import { startThreads } from "@rbf/linalg/threads";
import type { Command } from "commander";
import { setFlagsFromString } from "node:v8";
import { numberFor } from "./arguments.js";

/** Node 20 has fused products behind a flag. It holds for the whole process, workers included. */
export function allowFusedProducts(): void {
  // V8 keeps compiled code apart by its flags, so code that is to be kept is compiled without this one.
  if (parseInt(process.versions.node) < 22 && !process.env.RBF_KEEP_COMPILED_CODE)
    setFlagsFromString("--experimental-wasm-relaxed-simd");
}

export const withThreads = (command: Command): Command =>
  command
    .option(
      "--threads <count>",
      "one for each core by default, up to 8; the answer is the same",
      numberFor("--threads", { type: "integer", min: 1, max: 64 }),
    )
    .hook("preAction", async (own) => void (await startThreads({ count: own.opts().threads, onDemand: true })));
