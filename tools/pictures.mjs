// Redraws the pictures, each from the problem or the script that pictures.json names: npm run pictures [-- NAME...]
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, parse } from "node:path";
import { withPalette } from "./palette.mjs";
import { withScript } from "./script.mjs";
import { readJson, root } from "./workspace.mjs";

const node = (...args) => execFileSync(process.execPath, args, { cwd: root, stdio: ["ignore", "ignore", "inherit"] });

async function draw(picture, source) {
  if (source.endsWith(".yaml")) {
    const options = /^# rbf solve \S+ (.*)/m.exec(readFileSync(join(root, source), "utf8"))?.[1].split(" ") ?? [];
    node("dist/rbf.js", "solve", source, ...options, "--threads", "1", "--out", picture);
  } else if (source.startsWith("examples/")) {
    // An example imports the packages by name, and the root has none installed.
    await withScript(`import "./${source}";`, (script) => node(script, picture));
  } else {
    node(source, picture);
  }
}

const recipes = Object.entries(readJson(join(root, "tools", "pictures.json")));
const names = recipes.map(([picture]) => parse(picture).name);
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !names.includes(name));
if (unknown) {
  console.error(`There is no picture "${unknown}". Choose from: ${names.join(", ")}.`);
  process.exit(2);
}
for (const [picture, source] of recipes.filter((_, i) => asked.length === 0 || asked.includes(names[i]))) {
  await draw(picture, source);
  if (picture.endsWith(".png")) writeFileSync(join(root, picture), withPalette(readFileSync(join(root, picture))));
  console.error(`Drew ${picture}.`);
}
