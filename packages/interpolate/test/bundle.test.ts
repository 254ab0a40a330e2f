import { buildSync } from "esbuild";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { interpolate } from "../src/index.js";
import { halton, wave } from "./data.js";

const sourceOf = (name: string): string => fileURLToPath(new URL(`../../${name}/src/index.ts`, import.meta.url));

const { outputFiles, metafile } = buildSync({
  entryPoints: [sourceOf("interpolate")],
  alias: Object.fromEntries(
    ["core", "linalg", "numerics", "geometry", "kernels"].map((name) => [`@rbf/${name}`, sourceOf(name)]),
  ),
  bundle: true,
  minify: true,
  globalName: "rbf",
  write: false,
  metafile: true,
});

test("a page's bundle is under 40 KB, with no formula language and no other library", () => {
  const used = Object.entries(Object.values(metafile.outputs)[0].inputs).flatMap(([file, { bytesInOutput }]) =>
    bytesInOutput > 0 ? file : [],
  );
  expect(used.some((file) => file.endsWith("patches.ts"))).toBe(true);
  expect(used.filter((file) => /formula|node_modules/.test(file))).toEqual([]);
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(40_000);
});

test.each([true, false])("it fits and opens models with no Node about, and WebAssembly allowed: %s", (wasm) => {
  const sites = halton(200);
  const fit = interpolate(sites, sites.map(wave));
  const script = `${outputFiles[0].text}; [rbf.interpolate(sites, values), rbf.openInterpolant(saved)].map((fit) => fit.at([0.3, 0.6]))`;
  const page = { sites, values: sites.map(wave), saved: fit.save(), atob, btoa };
  const found: number[] = runInNewContext(script, page, { contextCodeGeneration: { wasm, strings: false } });
  for (const value of found) expect(Math.abs(value - fit.at([0.3, 0.6]))).toBeLessThanOrEqual(wasm ? 0 : 1e-11);
});
