import { ring, type Polyline } from "../picture.js";

/** Scan lines to a pixel. Along each, coverage is exact. */
const scans = 5;

/** Calls `visit` with each pixel that some loops cover, by the non-zero rule, and the share of it that they cover. */
export function cover(
  loops: readonly Polyline[],
  width: number,
  height: number,
  visit: (pixel: number, share: number) => void,
): void {
  const crossings = new Map<number, [x: number, winding: number][]>();
  for (const loop of loops) {
    for (let i = 0, j = loop.length - 2; i < loop.length; j = i, i += 2) {
      const [from, to] = [loop[j + 1] * scans - 0.5, loop[i + 1] * scans - 0.5];
      const end = Math.min(height * scans, Math.max(from, to));
      for (let scan = Math.max(0, Math.ceil(Math.min(from, to))); scan < end; scan++) {
        const x = loop[j] + ((loop[i] - loop[j]) * (scan - from)) / (to - from);
        if (!crossings.has(scan)) crossings.set(scan, []);
        crossings.get(scan)?.push([Math.max(0, Math.min(width, x)), to > from ? 1 : -1]);
      }
    }
  }
  // Coverage along a row is kept as its differences, so that a span costs the same whatever its length.
  const steps = new Float64Array(width + 2);
  for (const row of new Set(Array.from(crossings.keys(), (scan) => Math.floor(scan / scans)))) {
    let [first, last] = [width, 0];
    for (let scan = row * scans; scan < (row + 1) * scans; scan++) {
      let winding = 0;
      for (const [x, turn] of crossings.get(scan)?.sort((a, b) => a[0] - b[0]) ?? []) {
        const change = (winding === 0 ? 1 : winding + turn === 0 ? -1 : 0) / scans;
        winding += turn;
        const column = Math.floor(x);
        steps[column] += change * (column + 1 - x);
        steps[column + 1] += change * (x - column);
        [first, last] = [Math.min(first, column), Math.max(last, column + 1)];
      }
    }
    for (let column = first, share = 0; column <= last; column++) {
      share += steps[column];
      steps[column] = 0;
      if (share > 1e-3 && column < width) visit(row * width + column, Math.min(1, share));
    }
  }
}

/** The loops whose union is a line of some width, with round joins. */
export function strokeLoops(line: Polyline, width: number): number[][] {
  const loops: number[][] = [];
  for (let i = 0; i < line.length; i += 2) {
    const [x0, y0, x1, y1] = [line[i], line[i + 1], line[i + 2], line[i + 3]];
    loops.push(ring(x0, y0, width / 2, 8));
    const scale = width / 2 / Math.hypot(x1 - x0, y1 - y0);
    if (!Number.isFinite(scale)) continue;
    const [nx, ny] = [(y1 - y0) * scale, (x0 - x1) * scale];
    loops.push([x0 + nx, y0 + ny, x1 + nx, y1 + ny, x1 - nx, y1 - ny, x0 - nx, y0 - ny]);
  }
  return loops;
}
