import { checkLimit, invalid, limits, textOf } from "@rbf/core";
import type { Mesh } from "../solid/mesh.js";

function numbersOf(words: readonly string[], line: number): number[] {
  const numbers = words.slice(0, 3).map((word) => Number(word.replace(",", ".").replaceAll("\u2212", "-")));
  if (numbers.length < 3 || !numbers.every(Number.isFinite))
    throw invalid(`Line ${line} should hold the three coordinates of a vertex.`);
  return numbers;
}

/** Visits the lines that hold something, one at a time, so that a long file is never held as words. */
function eachLine(text: string, visit: (keyword: string, words: string[], line: number) => void): void {
  for (let [from, line] = [0, 1]; from < text.length; line++) {
    const end = text.indexOf("\n", from);
    const content = text.slice(from, end < 0 ? undefined : end);
    from += content.length + 1;
    if (content === "") continue;
    const [keyword, ...words] = content
      .replace(/#.*/, "")
      .trim()
      .split(/\s+/, limits.faceCorners.most + 2);
    visit(keyword.toLowerCase(), words, line);
  }
}

/** Binary or text. Binary files often begin with "solid" too, so their length decides. */
export function readStl(bytes: Uint8Array): Mesh {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const count = bytes.length >= 84 ? view.getUint32(80, true) : 0;
  let vertices: ArrayLike<number>;
  if (count > 0 && bytes.length >= 84 + 50 * count) {
    checkLimit("triangles", count, "It");
    vertices = Float64Array.from({ length: 9 * count }, (_, i) =>
      view.getFloat32(96 + 50 * Math.floor(i / 9) + 4 * (i % 9), true),
    );
  } else {
    const numbers: number[] = [];
    eachLine(textOf(bytes), (keyword, words, line) => {
      if (keyword === "vertex") numbers.push(...numbersOf(words, line));
      checkLimit("triangles", numbers.length / 9, "It");
    });
    vertices = numbers;
    if (vertices.length === 0 || vertices.length % 9 !== 0)
      throw invalid("It is not an STL file, or it was cut short.");
  }
  return { vertices, triangles: Int32Array.from({ length: vertices.length / 3 }, (_, i) => i) };
}

/** Cuts a flat face into triangles by clipping ears, so that it may be concave. */
function triangulate(face: number[], vertices: readonly number[]): number[] {
  const turn = (a: number, b: number, c: number): number[] => {
    const [p, q] = [b, c].map((end) => [0, 1, 2].map((axis) => vertices[3 * end + axis] - vertices[3 * a + axis]));
    return [0, 1, 2].map((axis) => p[(axis + 1) % 3] * q[(axis + 2) % 3] - p[(axis + 2) % 3] * q[(axis + 1) % 3]);
  };
  const normal = face
    .slice(2)
    .map((c, i) => turn(face[0], face[i + 1], c))
    .reduce((sum, part) => sum.map((v, axis) => v + part[axis]));
  const side = (a: number, b: number, c: number): number =>
    turn(a, b, c).reduce((sum, v, axis) => sum + v * normal[axis], 0);
  const cornerAt = (i: number): number[] => [-1, 0, 1].map((step) => face[(i + step + face.length) % face.length]);
  const triangles: number[] = [];
  while (face.length > 3) {
    const ear = face.findIndex((_, i) => {
      const [a, b, c] = cornerAt(i);
      const isCovered = (p: number): boolean =>
        ![a, b, c].includes(p) && Math.min(side(a, b, p), side(b, c, p), side(c, a, p)) >= 0;
      return side(a, b, c) > 0 && !face.some(isCovered);
    });
    triangles.push(...cornerAt(Math.max(0, ear)));
    face.splice(Math.max(0, ear), 1);
  }
  return [...triangles, ...face];
}

export function readObj(text: string): Mesh {
  const [vertices, triangles]: number[][] = [[], []];
  eachLine(text, (keyword, words, line) => {
    if (keyword === "v") vertices.push(...numbersOf(words, line));
    if (keyword !== "f") return;
    checkLimit("faceCorners", words.length, `The face on line ${line}`);
    checkLimit("triangles", triangles.length / 3 + words.length - 2, "It");
    const count = vertices.length / 3;
    const face = words
      .map((word) => Number(word.split("/")[0]))
      .map((index) => (index < 0 ? count + index : index - 1));
    if (face.length < 3 || !face.every((index) => Number.isInteger(index) && index >= 0 && index < count)) {
      throw invalid(`Line ${line} should hold a face of at least three of the ${count} vertices before it.`);
    }
    triangles.push(...triangulate(face, vertices));
  });
  if (triangles.length === 0) throw invalid("It holds no faces.");
  return { vertices, triangles };
}
