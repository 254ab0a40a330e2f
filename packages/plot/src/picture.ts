// A picture is a list of marks in pixels, with y downwards. SVG and PNG are two ways to write it.

/** x and y, interleaved. */
export type Polyline = ArrayLike<number>;

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** Rows of red, green, blue and alpha bytes, from the top. */
export interface Bitmap {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

export type Mark = {
  /** Loops, outside which nothing is drawn. */
  readonly clip?: readonly Polyline[];
  readonly opacity?: number;
} & (
  | { readonly kind: "lines"; readonly lines: readonly Polyline[]; readonly colour: string; readonly width: number }
  | { readonly kind: "area"; readonly loops: readonly Polyline[]; readonly colour: string }
  | { readonly kind: "image"; readonly bitmap: Bitmap; readonly box: Box }
  | Text
  | { readonly kind: "inset"; readonly picture: Picture; readonly left: number; readonly top: number }
);

export interface Text {
  readonly kind: "text";
  readonly text: string;
  /** The anchor, on the baseline. */
  readonly x: number;
  readonly y: number;
  readonly anchor: "start" | "middle" | "end";
  readonly size: number;
  /** It reads from the bottom up. */
  readonly turned?: boolean;
}

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Read out in place of the picture. */
  readonly title: string;
  /** Colours are written as #rrggbb. */
  readonly marks: readonly Mark[];
  /** Where a field or a chart has its data: the box, and the values at its edges from the left and from the bottom. */
  readonly plot?: { readonly box: Box; readonly x: readonly [number, number]; readonly y: readonly [number, number] };
  /** Of a solid: the pixel of the point (x, y, z) is these two rows times (x, y, z, 1). */
  readonly projection?: readonly (readonly number[])[];
}

/** The colours of all that is not data, which a dark page replaces. */
export const inks = { text: "#1f2933", axis: "#7b8794", grid: "#e4e8ec", paper: "#ffffff" } as const;
export const ink = inks.text;

export function loopOf({ left, top, width, height }: Box): number[] {
  return [left, top, left + width, top, left + width, top + height, left, top + height, left, top];
}

/** A regular polygon. Every one runs the same way round, so that overlapping ones fill as their union. */
export function ring(x: number, y: number, radius: number, corners = 12): number[] {
  return Array.from({ length: corners }, (_, i) => (2 * Math.PI * i) / corners).flatMap((angle) => [
    x + radius * Math.sin(angle),
    y - radius * Math.cos(angle),
  ]);
}

/** Several pictures as one, in rows of `columns`. */
export function arrange(pictures: readonly Picture[], columns = Math.min(pictures.length, 2)): Picture {
  if (pictures.length === 1) return pictures[0];
  const width = Math.max(...pictures.map((picture) => picture.width));
  const marks: Mark[] = [];
  let top = 0;
  for (let first = 0; first < pictures.length; first += columns) {
    const row = pictures.slice(first, first + columns);
    row.forEach((picture, i) => marks.push({ kind: "inset", picture, left: i * width, top }));
    top += Math.max(...row.map((picture) => picture.height));
  }
  return { width: width * columns, height: top, title: pictures.map(({ title }) => title).join("; "), marks };
}
