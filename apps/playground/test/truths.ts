// Answers to the gallery's problems that owe nothing to the toolkit: closed forms, and plain classical schemes.

const sum = (count: number, term: (i: number) => number): number =>
  Array.from({ length: count }, (_, i) => term(i)).reduce((a, b) => a + b, 0);

/** By the midpoint rule. */
const integral = (from: number, to: number, f: (x: number) => number, count = 400): number =>
  ((to - from) / count) * sum(count, (i) => f(from + ((i + 0.5) * (to - from)) / count));

/** By the classical Runge-Kutta scheme. */
export function marched(rate: (y: number[]) => number[], start: number[], span: number, steps: number): number[] {
  const h = span / steps;
  let y = start;
  const moved = (k: number[], share: number): number[] => y.map((value, i) => value + share * h * k[i]);
  for (let n = 0; n < steps; n++) {
    const k1 = rate(y);
    const k2 = rate(moved(k1, 0.5));
    const k3 = rate(moved(k2, 0.5));
    const k4 = rate(moved(k3, 1));
    y = moved(
      k1.map((k, i) => k + 2 * k2[i] + 2 * k3[i] + k4[i]),
      1 / 6,
    );
  }
  return y;
}

/** Elimination without pivots, for a positive definite matrix that is zero beyond `band` from its diagonal. */
function solved(matrix: Float64Array[], side: number[], band = side.length): number[] {
  const end = (i: number): number => Math.min(side.length, i + band + 1);
  for (let i = 0; i < side.length; i++) {
    for (let j = i + 1; j < end(i); j++) {
      const factor = matrix[j][i] / matrix[i][i];
      for (let k = i; k < end(i); k++) matrix[j][k] -= factor * matrix[i][k];
      side[j] -= factor * side[i];
    }
  }
  for (let i = side.length - 1; i >= 0; i--)
    side[i] = (side[i] - sum(end(i) - i - 1, (k) => matrix[i][i + 1 + k] * side[i + 1 + k])) / matrix[i][i];
  return side;
}

/** At the centre, from the disk's Green's function for that point. */
export const heatedWindow = (): number =>
  integral(
    0,
    12,
    (r) => {
      const spot = integral(0, 2 * Math.PI, (a) => 0.02 * Math.exp(-(r * r - 6 * r * Math.cos(a) + 9) / 30), 40);
      return (r * spot * (Math.log(12 / r) + 1 / (0.5 * 12))) / (2 * Math.PI * 0.07);
    },
    2000,
  );

/** At the top of the circle of radius r, where the mode of x y vanishes. Both data on the shell fix each mode. */
export const hiddenLining = (r: number): number => 140 - 15 * 120 * Math.log(r) + 25 * (-7 * r + 8 / r);

/** In the middle of the chip, by finite volumes on the left half. */
export function chip(): number {
  const [h, columns, rows] = [0.25, 40, 24];
  const isChip = (i: number, j: number): boolean => i >= 24 && j >= 8 && j < 14;
  const k = (i: number, j: number): number => (j < 8 ? 0.39 : isChip(i, j) ? 0.13 : 0.002);
  const matrix = Array.from({ length: columns * rows }, () => new Float64Array(columns * rows));
  const side = matrix.map((row, at) => {
    const [i, j] = [Math.floor(at / rows), at % rows];
    for (const [a, b] of [
      [i - 1, j],
      [i + 1, j],
      [i, j - 1],
      [i, j + 1],
    ]) {
      if (a < 0 || a >= columns) continue;
      const isInside = b >= 0 && b < rows;
      const conductance = 1 / (0.5 / k(i, j) + (isInside ? 0.5 / k(a, b) : 1 / (h * (b < 0 ? 0.005 : 0.0005))));
      row[at] += conductance;
      if (isInside) row[a * rows + b] -= conductance;
    }
    return isChip(i, j) ? 0.1 * h * h : 0;
  });
  return 25 + solved(matrix, side, rows)[(columns - 1) * rows + 10];
}

/** The sag at (2, y), by Ritz's method with the powers (x − 2)^2a y^(b + 2). */
export function canopy(at: number): number {
  const powers = Array.from({ length: 24 }, (_, i) => [2 * (i % 4), 2 + Math.floor(i / 4)]);
  const term = (x: number, p: number, order: number): number =>
    order > p ? 0 : [1, p, p * (p - 1)][order] * x ** (p - order);
  const [matrix, side] = [powers.map(() => new Float64Array(powers.length)), powers.map(() => 0)];
  const [count, nu] = [60, 0.2];
  for (let cell = 0; cell < count * count; cell++) {
    const y = (1.8 * (Math.floor(cell / count) + 0.5)) / count;
    const x = ((2 - y / 3) * ((cell % count) + 0.5)) / count;
    const [weight, thickness] = [2 - y / 3, 0.2 - 0.05 * y];
    const D = (30e9 * thickness ** 3) / (12 * (1 - nu * nu));
    const shapes = powers.map(([p, q]) =>
      [
        [0, 0],
        [2, 0],
        [0, 2],
        [1, 1],
      ].map(([m, n]) => term(x, p, m) * term(y, q, n)),
    );
    shapes.forEach(([w, xx, yy, xy], i) => {
      side[i] += weight * w * (25000 * thickness + 1200);
      shapes.forEach(([, XX, YY, XY], j) => {
        matrix[i][j] += weight * D * (xx * XX + yy * YY + nu * (xx * YY + yy * XX) + 2 * (1 - nu) * xy * XY);
      });
    });
  }
  return solved(matrix, side).reduce((w, c, i) => w + (powers[i][0] === 0 ? c * at ** powers[i][1] : 0), 0);
}

/** What the river gives at the end, by the modes across the aquifer. */
export const fromRiver = (): number =>
  sum(20, (n) => {
    const k = ((2 * n + 1) * Math.PI) / 1200;
    const fading = (t: number): number => Math.exp((-k * k * 250 * t) / 0.02);
    return ((900 * 4 * Math.sin(150 * k)) / ((2 * n + 1) * Math.PI)) * (fading(1) - fading(3));
  });

/** The thickness of the ice at the end, by explicit steps of the enthalpy. */
export function ice(): number {
  const [cells, h, dt] = [60, 0.01, 20];
  const latent = 3.34e8;
  const enthalpy = new Float64Array(cells).fill(latent + 4.2e6 * 4);
  for (let t = 0; t < 7 * 86400; t += dt) {
    // Kirchhoff's variable, whose slope is the flux in both phases.
    const theta = enthalpy.map((e) => (e < 0 ? (2.2 * e) / 1.9e6 : (0.57 * Math.max(0, e - latent)) / 4.2e6));
    const air = -10 + 4 * Math.sin((2 * Math.PI * t) / 86400);
    let entering = (air - theta[0] / (theta[0] < 0 ? 2.2 : 0.57)) / (1 / 20 + h / 2 / 2.2);
    for (let i = 0; i < cells; i++) {
      const leaving = i < cells - 1 ? (theta[i] - theta[i + 1]) / h : (theta[i] - 0.57 * 4) / (h / 2);
      enthalpy[i] += (dt * (entering - leaving)) / h;
      entering = leaving;
    }
  }
  return h * sum(cells, (i) => Math.max(0, Math.min(1, 1 - enthalpy[i] / latent)));
}

/** Bagley and Torvik's equation at a time after the push, by the differences of Grünwald and Letnikov, extrapolated. */
export function plateInFluid(t: number): number {
  const withSteps = (perSecond: number): number => {
    const [h, u, weights] = [1 / perSecond, [0], [1]];
    for (let n = 1; n <= t * perSecond; n++) {
      weights.push(weights[n - 1] * (1 - 2.5 / n));
      const memory = sum(n, (j) => weights[j + 1] * u[n - 1 - j]);
      const known = (n <= perSecond ? 8 : 0) + (2 * u[n - 1] - (u[n - 2] ?? 0)) / h ** 2 - (0.5 * memory) / h ** 1.5;
      u.push(known / (1 / h ** 2 + 0.5 / h ** 1.5 + 0.5));
    }
    return u[u.length - 1];
  };
  return 2 * withSteps(200) - withSteps(100);
}

/** The mean temperature at the tip. */
export const uncertainFin = (): number =>
  integral(
    -6,
    6,
    (z) => {
      const tip = (h: number): number => 70 / Math.cosh(0.08 * Math.sqrt((2 * h) / (0.002 * (180 + 10 * z))));
      return ((integral(20, 60, tip) / 40) * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
    },
    60,
  );

/** The mean downstream of every place that the outfall may have. */
export const outfall = (x: number): number =>
  0.5 * Math.exp(-x / 7.5) + integral(2, 5, (place) => 4 * Math.exp(-(x - place) / 7.5)) / 3;

/** The mean at (1.5, 0.5) at the end. It is the solution without noise, by central differences along the channel. */
export function channel(): number {
  const [cells, h] = [150, 0.02];
  const start = Array.from({ length: cells + 1 }, (_, i) => i * h * (3 - i * h) * Math.exp(-((i * h - 1) ** 2)));
  const rate = (w: number[]): number[] =>
    w.map((own, i) =>
      i % cells ? (0.1 * (w[i + 1] - 2 * own + w[i - 1])) / h ** 2 - (w[i + 1] - w[i - 1]) / (2 * h) : 0,
    );
  return Math.exp(-0.1 * Math.PI ** 2) * marched(rate, start, 1, 500)[cells / 2];
}
