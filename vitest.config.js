import { defineConfig } from "vitest/config";
import { sourceAliases } from "./tools/workspace.mjs";

export default defineConfig({
  resolve: {
    alias: Object.entries(sourceAliases()).map(([name, file]) => ({
      find: new RegExp(`^${name}$`),
      replacement: file,
    })),
  },
  test: {
    include: ["{packages,apps}/*/test/**/*.test.ts", "tools/test/**/*.test.ts"],
    // By default one core is left idle, which on two is half.
    maxWorkers: "100%",
    // A limit on hanging, not a speed target.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // The packages keep no state that matters, and warm numerical code is many times faster.
    isolate: false,
  },
});
