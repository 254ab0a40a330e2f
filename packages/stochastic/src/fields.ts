// Fields that are made from the values of other fields.
import type { Field, Quantity, Sites } from "@rbf/core";

const isSame = (a: Float64Array | undefined, b: Float64Array | undefined): boolean =>
  a === b || (a?.length === b?.length && a?.every((value, i) => value === b?.[i]) === true);

/** For each quantity, a column for each field. */
type Columns = Float64Array[][];

/** The most values that are held at once: fields are read in runs of points. */
const mostValues = 4e6;

interface Blender {
  /** A field whose column is `blend` of those of the members. */
  (blend: (columns: readonly Float64Array[]) => Float64Array): Field;
}

/** Blends of the same members share their latest values, for a mean and its deviation are asked for together. */
export function blender(members: readonly Field[], width: number): Blender {
  let last: { key: string; sites: Sites; columns: Columns } | undefined;
  const columnsAt = (quantities: readonly Quantity[], sites: Sites): Columns => {
    const key = quantities.map(({ name, derivative }) => `${name} ${derivative.join()}`).join(" ");
    if (last?.key !== key || !isSame(last.sites.points, sites.points) || !isSame(last.sites.normals, sites.normals)) {
      const each = members.map((member) => member.values(quantities, sites));
      const copy = { points: sites.points.slice(), normals: sites.normals?.slice() };
      last = { key, sites: copy, columns: quantities.map((_, q) => each.map((own) => own[q])) };
    }
    return last.columns;
  };

  const [{ spacing, nodes, times, materials }] = members;
  const keysOf = (field: Field): string => JSON.stringify(field.materials?.map(({ below }) => [...below]));
  const pieces = members.every((member) => keysOf(member) === keysOf(members[0]))
    ? materials?.map((material, m) => ({
        ...material,
        blender: blender(
          members.map((member) => member.materials?.[m].field as Field),
          width,
        ),
      }))
    : undefined;

  return (blend) => ({
    spacing,
    nodes,
    times,
    materials: pieces?.map(({ domain, below, blender: own }) => ({ domain, below, field: own(blend) })),
    values(quantities, { points, normals }) {
      const count = points.length / width;
      const run = Math.ceil(mostValues / members.length / quantities.length);
      const dimension = (normals?.length ?? 0) / count;
      const results = quantities.map(() => new Float64Array(count));
      for (let from = 0; from < count; from += run) {
        const cut = (data: Float64Array, stride: number): Float64Array =>
          data.subarray(from * stride, (from + run) * stride);
        const sites = { points: cut(points, width), normals: normals && cut(normals, dimension) };
        columnsAt(quantities, sites).forEach((columns, q) => results[q].set(blend(columns), from));
      }
      return results;
    },
  });
}

export function weightedSum(columns: readonly Float64Array[], weights: ArrayLike<number>): Float64Array {
  const sum = new Float64Array(columns[0].length);
  columns.forEach((column, j) => {
    const weight = weights[j];
    for (let i = 0; weight && i < sum.length; i++) sum[i] += weight * column[i];
  });
  return sum;
}

/** The root of the sum of the squares, entry by entry. */
export function rootSumOfSquares(columns: readonly Float64Array[], length: number): Float64Array {
  const sum = new Float64Array(length);
  for (const column of columns) for (let i = 0; i < length; i++) sum[i] += column[i] * column[i];
  return sum.map(Math.sqrt);
}
