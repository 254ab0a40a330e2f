import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { root } from "../../../apps/runner/test/rbf.js";
import { filesIn, textOf } from "./pages.js";

const recipes: Record<string, string> = JSON.parse(textOf("tools/pictures.json"));

test("every picture has a recipe, and every recipe its picture", () => {
  // A drawing that a problem takes as its domain is an input.
  const domains = filesIn("examples", /\.yaml$/).flatMap((file) =>
    Array.from(textOf(file).matchAll(/path: ([\w./-]+)/g), ([, path]) => posix.join(posix.dirname(file), path)),
  );
  const pictures = ["docs", "examples"].flatMap((folder) => filesIn(folder, /\.(png|svg|jpe?g|gif|webp)$/i));
  expect(Object.keys(recipes).sort()).toEqual(pictures.filter((file) => !domains.includes(file)));
  expect(Object.values(recipes).filter((source) => !existsSync(join(root, source)))).toEqual([]);
});
