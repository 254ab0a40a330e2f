import type { Shape, Sounding } from "../shape.js";
import { curvatureOf, distanceBetween, jetOf, normalOf, pointOf, speedOf } from "./arc.js";
import { runsOf, type Edge } from "./stretches.js";

/** Measures curvature and thickness along the boundary, in steps that resolve both. */
export function soundEdges(shape: Shape, loops: readonly (readonly Edge[])[]): Sounding[] {
  const isTraced = loops.some((loop) => loop.some(({ corner, isFirm }) => corner && !isFirm));
  // A traced outline has ever finer inlets. Those that matter show in the error estimate.
  const finest = isTraced ? Math.sqrt(shape.measure) / 30 : 1e-4 * shape.size;
  return loops.flatMap((loop) => {
    const stretches = runsOf(loop, ({ isFirm }) => isFirm);
    return stretches.flatMap((stretch, k) => {
      const next = stretches[(k + 1) % stretches.length];
      const wedges = [
        { edges: stretches.at(k - 1) as Edge[], corner: stretch[0].isFirm && stretch[0].corner },
        { edges: next, corner: next[0].isFirm && next[0].corner },
      ].flatMap(({ edges, corner }) => (corner && corner.angle < 0.51 * Math.PI ? [{ edges, corner }] : []));
      const length = stretch.reduce((sum, edge) => sum + edge.length, 0);
      const extent = stretch[0].isFirm ? length : Math.max(length / 5, isTraced ? finest : 0);

      const found: Sounding[] = [];
      for (const { arc, segments } of stretch) {
        for (let u = 1e-6; u < 1; ) {
          const point = pointOf(arc, u);
          const hit = shape.cast(
            point,
            normalOf(arc, u).map((v) => -v),
            "out",
          );
          const isWedge = wedges.some(
            ({ edges, corner }) =>
              hit &&
              edges.some(({ piece }) => piece === hit.piece) &&
              hit.distance * Math.cos(corner.angle) <
                1.5 * Math.max(0.3, Math.sin(corner.angle)) * distanceBetween(point, corner.point),
          );
          const thickness = hit && !isWedge ? Math.max(finest, hit.distance) : Infinity;
          const jet = jetOf(arc, u);
          const bend = 1 / curvatureOf(jet);
          const radius = Math.sign(bend) * Math.max(Math.abs(bend), isTraced ? finest : 1e-3 * length);
          found.push({ point, radius, thickness, extent });
          const wanted = Math.min(shape.size / 60, extent / 2, Math.abs(radius) / 4, thickness / 2);
          u += Math.min(wanted / speedOf(jet), 2 / segments.length);
        }
      }
      return found;
    });
  });
}
