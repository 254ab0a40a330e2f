// A membrane that sags under its load onto a dome: node membrane.mjs membrane.svg
import { solveQuadraticProgram } from "@rbf/latin";
import { sparseMatrix } from "@rbf/linalg";
import { chartPicture, toSvg } from "@rbf/plot";
import { writeFileSync } from "node:fs";

// The inner nodes of a grid on the unit square, whose rim is held at height 0.
const side = 39;
const place = (i) => [((i % side) + 1) / (side + 1), (Math.floor(i / side) + 1) / (side + 1)];
const hessian = sparseMatrix(side ** 2, side ** 2, (i, add) => {
  add(i, 4);
  if (i % side > 0) add(i - 1, -1);
  if (i % side < side - 1) add(i + 1, -1);
  if (i >= side) add(i - side, -1);
  if (i < side * (side - 1)) add(i + side, -1);
});
const dome = Array.from({ length: side ** 2 }, (_, i) => 0.05 - 2 * Math.hypot(...place(i).map((x) => x - 0.5)) ** 2);
const row = (values) => values.slice((side * (side - 1)) / 2, (side * (side + 1)) / 2);
const x = Array.from({ length: side }, (_, i) => place(i)[0]);

const curves = [{ name: "dome", x, y: row(dome) }];
let start;
for (const load of [1, 4, 8]) {
  const program = { hessian, load: dome.map(() => -load / (side + 1) ** 2), lower: dome };
  const solution = solveQuadraticProgram(program, { start });
  start = solution.active;
  const carried = solution.multipliers.lower.reduce((sum, force) => sum + force);
  console.log(`Load ${load}: ${start.lower.length} nodes touch, and the dome carries ${carried.toFixed(3)}.`);
  curves.push({ name: `load ${load}`, x, y: row(solution.x) });
}
const picture = chartPicture(curves, {
  title: "A section through the middle",
  x: { label: "x" },
  y: { label: "height" },
});
writeFileSync(process.argv[2] ?? "membrane.svg", toSvg(picture));
