/** Moves the points `from` to `to` that are below a value, or also at it, to the front. It has no branch to mispredict. */
function partition(
  order: Int32Array,
  points: Float64Array,
  stride: number,
  axis: number,
  from: number,
  to: number,
  pivot: number,
  orEqual: number,
): number {
  let front = from;
  for (let i = from; i < to; i++) {
    const value = points[i * stride + axis];
    for (let a = 0; a < stride; a++) {
      const coordinate = points[i * stride + a];
      points[i * stride + a] = points[front * stride + a];
      points[front * stride + a] = coordinate;
    }
    const index = order[i];
    order[i] = order[front];
    order[front] = index;
    front += +(value < pivot) | (+(value === pivot) & orEqual);
  }
  return front;
}

const samples = new Float64Array(31);

/** Reorders the points `from` to `to`, with their indices, so that none before place `k` is beyond a later one along an axis. */
export function select(
  order: Int32Array,
  points: Float64Array,
  stride: number,
  axis: number,
  from: number,
  to: number,
  k: number,
): void {
  while (to - from > 1) {
    // The pivot is the sample that stands as `k` does in the range.
    const count = to - from > 400 ? samples.length : to - from > 12 ? 5 : 1;
    for (let s = 0; s < count; s++) {
      const value = points[(from + Math.floor(((s + 0.5) * (to - from)) / count)) * stride + axis];
      let place = s;
      for (; place > 0 && samples[place - 1] > value; place--) samples[place] = samples[place - 1];
      samples[place] = value;
    }
    const pivot = samples[Math.floor(((k - from) * count) / (to - from))];
    const front = partition(order, points, stride, axis, from, to, pivot, 0);
    if (front === from) {
      // The least values are done. NaN is below nothing, and ends the search.
      from = partition(order, points, stride, axis, from, to, pivot, 1);
      if (from > k || from === front) return;
    } else if (k < front) to = front;
    else if (k > front) from = front;
    else return;
  }
}
