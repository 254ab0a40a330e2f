import { interpolate, type InterpolateOptions } from "@rbf/interpolate";
import { seededRandom } from "@rbf/numerics";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { peakGigabytes, secondsOf, type Subject } from "./frame/subject.js";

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
  const seconds = secondsOf(() => ([result] = interpolate(sites, values, options).evaluate(points).values), repeats);
  return { seconds, result };
}

const python = (...args: string[]): { status: number | null; stdout: string; stderr: string } =>
  spawnSync(process.env.PYTHON ?? "python3", args, {
    encoding: "utf8",
    env: { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" },
  });

function scipy(task: Task, ...neighbors: string[]): Timed {
  const folder = mkdtempSync(join(tmpdir(), "rbf-scipy-"));
  try {
    for (const [name, data] of Object.entries(task)) writeFileSync(join(folder, name), data);
    const { status, stdout, stderr } = python(join("tools", "speed", "interpolate-scipy.py"), folder, ...neighbors);
    if (status !== 0) throw new Error(`SciPy failed: ${stderr}`);
    return {
      seconds: Number(stdout),
      result: new Float64Array(new Uint8Array(readFileSync(join(folder, "result"))).buffer),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const rmsGap = (a: Float64Array, b: Float64Array): number =>
  Math.sqrt(a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0) / a.length);

export default {
  title: "Scattered data against SciPy's RBFInterpolator, one thread each",
  *measure() {
    const found = python("-c", "import scipy; print(scipy.__version__)");
    const peer = found.status === 0 ? `SciPy ${found.stdout.trim()}` : undefined;
    if (!peer) {
      const missing = found.status === null ? "Python" : "SciPy";
      console.log(
        `  ${missing} was not found, so nothing is compared with SciPy. Set PYTHON to an interpreter that has it.`,
      );
    }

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
    if (peer) {
      const theirs = scipy(large, "30");
      yield { name: `${peer}, neighbors=30`, value: theirs.seconds, unit: "s" };
      yield { name: "ratio of times", value: theirs.seconds / patches.seconds, unit: "times", atLeast: 5 };
      yield {
        name: "ratio of errors",
        value: rmsGap(theirs.result, exact) / rmsGap(patches.result, exact),
        unit: "times",
        atLeast: 1,
      };
    }

    const small = taskOf(4000, 1e5);
    const global = ours(small, { kernel: "thin_plate_spline" }, 1);
    yield { name: "thin plate, 4,000 sites at 1e5 points", value: global.seconds, unit: "s" };
    if (!peer) return;
    const theirs = scipy(small);
    yield { name: peer, value: theirs.seconds, unit: "s" };
    yield { name: "ratio of times", value: theirs.seconds / global.seconds, unit: "times", atLeast: 5 };
    yield { name: "difference of the two results, rms", value: rmsGap(global.result, theirs.result), atMost: 1e-9 };
  },
} satisfies Subject;
