// Integrals of ln r and its normal derivative over a straight edge, in closed form.

/** A source as an edge of length 1 from (0, 0) to (1, 0) sees it: δ along, and η towards the domain on the left. */
export interface Footing {
  readonly along: number;
  readonly depth: number;
}

/** An edge from (x, y) to (x + dx, y + dy). Its outward normal is (dy, −dx) / length. */
export interface Edge {
  readonly x: number;
  readonly y: number;
  readonly dx: number;
  readonly dy: number;
  readonly length: number;
}

export function edgeBetween(points: Float64Array, from: number, to: number): Edge {
  const [x, y] = [points[2 * from], points[2 * from + 1]];
  const [dx, dy] = [points[2 * to] - x, points[2 * to + 1] - y];
  return { x, y, dx, dy, length: Math.hypot(dx, dy) };
}

export function footingOn({ x, y, dx, dy, length }: Edge, sourceX: number, sourceY: number): Footing {
  const depth = ((x - sourceX) * dy - (y - sourceY) * dx) / length ** 2;
  return { along: ((sourceX - x) * dx + (sourceY - y) * dy) / length ** 2, depth: Math.abs(depth) < 1e-9 ? 0 : depth };
}

export interface EdgeMoments {
  /** ∫ tᵏ ∂(ln r)/∂n ds for k = 0, 1, 2, where t runs from 0 to 1. */
  readonly double: readonly [number, number, number];
  /** ∫ tᵏ ln(r / length) dt for k = 0, 1. */
  readonly single: readonly [number, number];
}

/** They hold for any source: on the edge, on its line, or off it. */
export function edgeMoments({ along, depth }: Footing): EdgeMoments {
  const [first, second] = [along ** 2 + depth ** 2, (1 - along) ** 2 + depth ** 2];
  const [logFirst, logSecond] = [first > 0 ? Math.log(first) : 0, second > 0 ? Math.log(second) : 0];
  const angle = depth === 0 ? 0 : Math.atan2(depth, first - along);
  const linear = along * angle + (depth * (logSecond - logFirst)) / 2;
  const mean = ((1 - along) * logSecond + along * logFirst) / 2 - 1 + depth * angle;
  return {
    double: [angle, linear, depth + 2 * along * linear - first * angle],
    single: [mean, along * mean + (second * logSecond - first * logFirst - second + first) / 4],
  };
}

/** The gradients, by a source off the edge, of ∫ w ∂(ln r)/∂n ds and ∫ w ln r ds for w = 1 − t and w = t. */
export function edgeGradients(edge: Edge, footing: Footing): { double: number[][]; single: number[][] } {
  const { along, depth } = footing;
  const { dx, dy, length } = edge;
  const [first, second] = [along ** 2 + depth ** 2, (1 - along) ** 2 + depth ** 2];
  // With w = δ + iη, the real and imaginary parts of λ = log((w − 1) / w) and of its derivative.
  const [log, angle] = [Math.log(second / first) / 2, Math.atan2(depth, first - along)];
  const [re, im] = [(along - 1) / second - along / first, depth / first - depth / second];
  const turned = (byAlong: number, byDepth: number, unit: number): number[] => [
    (byAlong * dx - byDepth * dy) / unit,
    (byAlong * dy + byDepth * dx) / unit,
  ];
  const [doubleAlong, doubleDepth] = [angle + along * im + depth * re, log + along * re - depth * im];
  const [singleAlong, singleDepth] = [depth * angle - along * log - 1, along * angle + depth * log];
  return {
    double: [turned(im - doubleAlong, re - doubleDepth, length ** 2), turned(doubleAlong, doubleDepth, length ** 2)],
    single: [turned(-log - singleAlong, angle - singleDepth, length), turned(singleAlong, singleDepth, length)],
  };
}

/** The interior angle at each vertex of a polygon, as a share of the full turn. */
export function angleShares(points: Float64Array, next: Int32Array): Float64Array {
  const shares = new Float64Array(next.length);
  next.forEach((j, i) => {
    const [a, b] = [edgeBetween(points, i, j), edgeBetween(points, j, next[j])];
    shares[j] = 0.5 - Math.atan2(a.dx * b.dy - a.dy * b.dx, a.dx * b.dx + a.dy * b.dy) / (2 * Math.PI);
  });
  return shares;
}
