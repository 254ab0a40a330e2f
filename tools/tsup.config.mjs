import { entryPoints, readJson } from "./workspace.mjs";

// One output file for each source file: with `sideEffects: false`, a user's bundler drops whole unused files.
export default {
  entry: ["src/**/*.ts", "!src/**/*.d.ts", "!src/internal.ts"],
  bundle: false,
  format: "esm",
  target: "es2022",
  clean: true,
  dts: { entry: entryPoints(readJson("package.json")).map(({ source }) => source) },
};
