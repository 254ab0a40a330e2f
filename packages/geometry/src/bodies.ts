import type { Piece, Point } from "@rbf/core";

/** A closed part of a boundary: a loop, or a surface. */
export interface Shell {
  readonly pieces: readonly Piece[];
  /** The area or volume inside it, negative for a hole. */
  readonly measure: number;
  encloses(point: Point): boolean;
}

/** Each outer shell's pieces, with those of its holes. A hole belongs to the smallest outer shell around it. */
export function bodiesOf(shells: readonly Shell[]): Piece[][] {
  const outer = shells.filter(({ measure }) => measure > 0).sort((a, b) => a.measure - b.measure);
  const bodies = outer.map(({ pieces }) => [...pieces]);
  for (const { pieces, measure } of shells.filter((shell) => !(shell.measure > 0))) {
    const around = outer.findIndex((shell) => shell.measure > -measure && shell.encloses(pieces[0].middle));
    // A hole that no shell is found to enclose (−1) goes to the largest.
    const body = bodies.at(around);
    for (const piece of pieces) body?.push(piece);
  }
  return bodies;
}
