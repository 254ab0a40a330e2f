import { interpolate, type InterpolateOptions } from "@rbf/interpolate";
import { seededRandom } from "@rbf/numerics";
import { findPeers } from "./frame/peers.js";
import { elapsedOf, peakGigabytes, type Subject } from "./frame/subject.js";

type Task = Record<"sites" | "values" | "points", Float64Array>;
interface Timed {
  readonly seconds: number;
  readonly result: Float64Array;
}

/** Franke's test function on the unit square. */
function franke(points: Float64Array): Float64Array {
  return new Float64Array(points.length / 2).map((_, i) => {
    const [x, y] = [9 * points[2 * i], 9 * points[2 * i + 1]];
    const hills =
      0.75 * Math.exp(-((x - 2) ** 2 + (y - 2) ** 2) / 4) + 0.5 * Math.exp(-((x - 7) ** 2 + (y - 3) ** 2) / 4);
    return (
      hills + 0.75 * Math.exp(-((x + 1) ** 2) / 49 - (y + 1) / 10) - 0.2 * Math.exp(-((x - 4) ** 2) - (y - 7) ** 2)
    );
  });
}

function taskOf(siteCount: number, pointCount: number): Task {
  const random = seededRandom(siteCount);
  const [sites, points] = [siteCount, pointCount].map((count) =>
    new Float64Array(2 * count).map(() => random.uniform()),
  );
  return { sites, values: franke(sites), points };
}

function ours({ sites, values, points }: Task, options: InterpolateOptions, repeats: number): Timed {
  let result: Float64Array = new Float64Array(0);
  const seconds = elapsedOf(() => ([result] = interpolate(sites, values, options).evaluate(points).values), repeats);
  return { seconds, result };
}

const rmsGap = (a: Float64Array, b: Float64Array): number =>
  Math.sqrt(a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0) / a.length);

export default {
  title: "Scattered data against SciPy's RBFInterpolator",
  *measure() {
    const peers = findPeers();
    // First, so that the peak of memory is its own.
    const large = taskOf(1e6, 1e6);
    const patches = ours(large, {}, 1);
    const exact = franke(large.points);
    yield { name: "1e6 sites at 1e6 points, no options", value: patches.seconds, unit: "s" };
    yield { name: "its peak memory", value: peakGigabytes(), unit: "GB", atMost: 1.5 };
    yield { name: "its error, rms", value: rmsGap(patches.result, exact) };
    yield {
      name: "its time over that of a tenth the size",
      value: patches.seconds / ours(taskOf(1e5, 1e5), {}, 1).seconds,
      unit: "times",
      atMost: 13,
    };
    if (peers) {
      const theirs = peers.run("interpolate", [30], large);
      yield { name: "SciPy, neighbors=30", value: theirs.seconds, unit: "s" };
      yield { name: "ratio of times", value: theirs.seconds / patches.seconds, unit: "times", atLeast: 8 };
      yield {
        name: "ratio of errors",
        value: rmsGap(theirs.result, exact) / rmsGap(patches.result, exact),
        unit: "times",
        atLeast: 1,
      };
    }

    const small = taskOf(4000, 1e5);
    const global = ours(small, { kernel: "thin_plate_spline" }, 2);
    yield { name: "thin plate, 4,000 sites at 1e5 points", value: global.seconds, unit: "s" };
    if (!peers) return;
    const theirs = peers.run("interpolate", [], small);
    yield { name: "SciPy", value: theirs.seconds, unit: "s" };
    yield { name: "ratio of times", value: theirs.seconds / global.seconds, unit: "times", atLeast: 8 };
    yield { name: "difference of the two results, rms", value: rmsGap(global.result, theirs.result), atMost: 1e-9 };
  },
} satisfies Subject;
