import { isRbfError } from "@rbf/core";
import type { MessagePort } from "node:worker_threads";
import { tasks, type Order, type Reply } from "./tasks.js";

export function serve(port: MessagePort): void {
  const reply = (message: Reply): void => port.postMessage(message);
  port.on("message", async ({ task, job }: Order) => {
    try {
      const run = await tasks[task]();
      reply({ kind: "started" });
      for (const result of run(job as never)) reply({ kind: "result", result });
      reply({ kind: "finished" });
    } catch (error) {
      if (process.env.RBF_DEBUG) console.error(error);
      reply({ kind: "finished", failure: isRbfError(error) ? error.message : `A fault in rbf: ${String(error)}.` });
    }
  });
}
