// Writes this folder's tables from closed forms: node make-data.mjs
import { writeFileSync } from "node:fs";

function write(name, header, rows) {
  const lines = rows.map((row) =>
    row.map((value) => Number((Math.abs(value) < 1e-14 ? 0 : value).toPrecision(9))).join(),
  );
  writeFileSync(new URL(name, import.meta.url), [header, ...lines, ""].join("\n"));
}

// Couette flow between a fixed cylinder of 5 mm and one of 15 mm that turns at 20 rad/s, in metres and seconds.
const halton = (i, base) => (i === 0 ? 0 : ((i % base) + halton(Math.floor(i / base), base)) / base);
const particles = [];
for (let i = 1; particles.length < 2788; i++) {
  const [x, y] = [2, 3].map((base) => 0.03 * halton(i, base) - 0.015);
  const r = Math.hypot(x, y);
  const spin = 22.5 * (1 - 2.5e-5 / r ** 2);
  if (r > 0.005 && r < 0.015) particles.push([x, y, -spin * y, spin * x]);
}
write("rheometer.csv", "x,y,u,v", particles.slice(0, 558));
write("rheometer-check.csv", "x,y,u,v", particles.slice(-300));

// Kirsch's stresses round a hole of radius 0.5 in a plate that is pulled along x by 10 MPa.
function stresses(x, y) {
  const [b, angle] = [0.25 / (x * x + y * y), Math.atan2(y, x)];
  const [c2, c4, s2, s4] = [Math.cos(2 * angle), Math.cos(4 * angle), Math.sin(2 * angle), Math.sin(4 * angle)];
  return [
    1 - b * (1.5 * c2 + c4) + 1.5 * b * b * c4,
    -b * (0.5 * c2 - c4) - 1.5 * b * b * c4,
    -b * (0.5 * s2 + s4) + 1.5 * b * b * s4,
  ].map((share) => 10 * share);
}
function slopes(x, y, h = 1e-5) {
  const along = (dx, dy, k) => (stresses(x + dx, y + dy)[k] - stresses(x - dx, y - dy)[k]) / (2 * h);
  return [0, 1, 2].flatMap((k) => [along(h, 0, k), along(0, h, k)]);
}
/** A polar grid on the quadrant from r = 0.5 to 2.5, or with `offset` 0.5 the middles of its cells. */
function polarGrid(radii, angles, offset) {
  const share = (k, count) => (k + offset) / (count - 1 + 2 * offset);
  return Array.from({ length: radii * angles }, (_, i) => {
    const [r, angle] = [0.5 + 2 * share(i % radii, radii), (Math.PI / 2) * share(Math.floor(i / radii), angles)];
    return [r * Math.cos(angle), r * Math.sin(angle)];
  });
}
const withStresses = ([x, y]) => [x, y, ...stresses(x, y)];
write(
  "plate.csv",
  "x,y,sxx,syy,sxy,sxx_x,sxx_y,syy_x,syy_y,sxy_x,sxy_y",
  polarGrid(17, 10, 0).map(([x, y]) => [...withStresses([x, y]), ...slopes(x, y)]),
);
write("plate-check.csv", "x,y,sxx,syy,sxy", polarGrid(13, 9, 0.5).map(withStresses));
