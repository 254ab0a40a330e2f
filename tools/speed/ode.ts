import { problem } from "@rbf/core";
import { integrate, odeSystem, schemeNames, type OdeSystem, type SchemeChoice } from "@rbf/ode-rk";
import { arrange, toSvg, workPrecisionPicture, type Effort } from "@rbf/plot";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { secondsOf, type Finding, type Subject } from "./frame/subject.js";
import { findPeers, type Peers } from "./frame/peers.js";

interface Odex {
  solve(rate: (t: number, u: number[]) => number[], start: number, initial: number[], end: number): { y: number[] };
}

// An import would bring in the package's own TypeScript source, which does not pass a strict check.
const { Solver } = createRequire(join(process.cwd(), "tools", "package.json"))("odex") as {
  Solver: new (size: number) => Odex;
};

interface Run {
  readonly seconds: number;
  readonly error: number;
}

/** Small systems that are not stiff, each written as a user of that library would write it. */
const systems: {
  name: string;
  end: number;
  initial: number[];
  ours: OdeSystem["rate"];
  odex: (t: number, u: number[]) => number[];
  python: string;
}[] = [
  {
    name: "predators and prey",
    end: 30,
    initial: [33, 6],
    ours(_, u, rate) {
      rate[0] = 0.55 * u[0] - 0.028 * u[0] * u[1];
      rate[1] = 0.024 * u[0] * u[1] - 0.8 * u[1];
    },
    odex: (_, u) => [0.55 * u[0] - 0.028 * u[0] * u[1], 0.024 * u[0] * u[1] - 0.8 * u[1]],
    python: "[0.55*u[0] - 0.028*u[0]*u[1], 0.024*u[0]*u[1] - 0.8*u[1]]",
  },
  {
    name: "an eccentric orbit",
    end: 20,
    initial: [0.4, 0, 0, 2],
    ours(_, u, rate) {
      const square = u[0] * u[0] + u[1] * u[1];
      const pull = -1 / (square * Math.sqrt(square));
      rate[0] = u[2];
      rate[1] = u[3];
      rate[2] = pull * u[0];
      rate[3] = pull * u[1];
    },
    odex(_, u) {
      const square = u[0] * u[0] + u[1] * u[1];
      const pull = -1 / (square * Math.sqrt(square));
      return [u[2], u[3], pull * u[0], pull * u[1]];
    },
    python: "[u[2], u[3], (p := -(u[0]**2 + u[1]**2)**-1.5)*u[0], p*u[1]]",
  },
];

const pairs = [{ classical: "dormand-prince" }, { classical: "dormand-prince-8" }] as const;
const tolerances = [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13].map((digits) => 10 ** -digits);
const distance = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  Math.max(...Array.from(a, (v, i) => Math.abs(v - b[i])));

function timed(work: () => ArrayLike<number>, truth: ArrayLike<number>): Run {
  const repeats = Math.ceil(0.004 / Math.max(2e-5, secondsOf(work, 2)));
  const seconds = secondsOf(() => Array.from({ length: repeats }, work), 4) / repeats;
  return { seconds, error: distance(work(), truth) };
}

/** The time for an error, from the line through the runs within a factor of 100 of it, on logarithmic axes. */
function secondsAt(runs: readonly Run[], error: number): number {
  const near = runs.filter((run) => Math.abs(Math.log10(run.error / error)) < 2);
  const [x, y] = [near.map((run) => Math.log(run.error / error)), near.map((run) => Math.log(run.seconds))];
  const mean = (values: number[]): number => values.reduce((a, b) => a + b, 0) / values.length;
  const slope = mean(x.map((v, i) => (v - mean(x)) * y[i])) / mean(x.map((v) => (v - mean(x)) ** 2));
  return Math.exp(mean(y) - slope * mean(x));
}

const effortOf = (name: string, runs: readonly Run[]): Effort => ({
  name,
  work: runs.map(({ seconds }) => seconds),
  errors: runs.map(({ error }) => error),
});

/** Undefined where SciPy fails. */
function scipyRuns(
  interpreter: string,
  { end, initial, python }: (typeof systems)[number],
  method: string,
  truth: ArrayLike<number>,
): Run[] | undefined {
  const script = `
import json, time
from scipy.integrate import solve_ivp
def run(tol):
    start = time.process_time()
    y = solve_ivp(lambda t, u: ${python}, (0, ${end}), ${JSON.stringify(initial)}, method="${method}", rtol=tol, atol=tol).y
    return [time.process_time() - start, *y[:, -1]]
print(json.dumps([min(run(tol) for _ in range(3)) for tol in ${JSON.stringify(tolerances)}]))`;
  const { status, stdout } = spawnSync(interpreter, ["-c", script], { encoding: "utf8" });
  if (status !== 0) return undefined;
  return (JSON.parse(stdout) as number[][]).map(([seconds, ...state]) => ({ seconds, error: distance(state, truth) }));
}

function* againstLibraries(system: (typeof systems)[number], efforts: Effort[], peers?: Peers): Generator<Finding> {
  const { name, end, initial } = system;
  const ours = (tolerance: number, choice: SchemeChoice): Float64Array =>
    integrate(system.ours, { time: [0, end], initial, tolerance, leastSize: 1, dense: false, ...choice }).state;
  const odex = (tolerance: number): number[] =>
    Object.assign(new Solver(initial.length), { absoluteTolerance: tolerance, relativeTolerance: tolerance }).solve(
      system.odex,
      0,
      initial.slice(),
      end,
    ).y;
  const truth = ours(1e-15, pairs[1]);
  const [fifth, eighth, rbf, theirs] = [
    ...[...pairs, {}].map((choice) => (tolerance: number) => ours(tolerance, choice)),
    odex,
  ].map((solver) => {
    for (let i = 0; i < 30; i++) solver(1e-8);
    return tolerances.map((tolerance) => timed(() => solver(tolerance), truth));
  });
  const scipy = ["RK45", "DOP853", "LSODA"].flatMap((method) => {
    const runs = peers && scipyRuns(peers.python, system, method, truth);
    return runs ? { method, runs } : [];
  });
  efforts.push(
    effortOf("Dormand-Prince 5", fifth),
    effortOf("Dormand-Prince 8", eighth),
    effortOf("RBF 3I", rbf),
    effortOf("odex", theirs),
    ...scipy.map(({ method, runs }) => effortOf(`SciPy ${method}`, runs)),
  );
  for (const error of [1e-5, 1e-9]) {
    const seconds = Math.min(secondsAt(fifth, error), secondsAt(eighth, error));
    const label = `${name}, error ${error.toExponential()}:`;
    yield { name: `${label} our best`, value: 1e3 * seconds, unit: "ms" };
    yield { name: `${label} order 5 takes`, value: secondsAt(fifth, error) / seconds, unit: "times" };
    yield { name: `${label} order 8 takes`, value: secondsAt(eighth, error) / seconds, unit: "times" };
    yield { name: `${label} RBF 3I takes`, value: secondsAt(rbf, error) / seconds, unit: "times" };
    yield { name: `${label} odex takes`, value: secondsAt(theirs, error) / seconds, unit: "times", atLeast: 1 };
    const fastest = Math.min(...scipy.map(({ runs }) => secondsAt(runs, error)));
    if (scipy.length > 0)
      yield { name: `${label} SciPy's best takes`, value: fastest / seconds, unit: "times", atLeast: 10 };
  }
}

/** Each RBF scheme against its own tableau with no shape parameter, in equal steps, with the derivatives paid for. */
function* againstClassical(efforts: Effort[]): Generator<Finding> {
  const example = problem({ time: [1, 3], equation: "dt(u) = (2 * t^2 - u) / (t^2 * u - t)", initial: "u = 2" });
  const truth = [1 / 3 + Math.sqrt(1 / 9 + 8)];
  for (const scheme of schemeNames) {
    const { system, initial } = odeSystem(example, { scheme });
    const [rbf, classical] = [{ scheme }, { classical: scheme }].map((choice) => {
      const run = (steps: number): Float64Array =>
        integrate(system, { time: [1, 3], initial, steps, dense: false, ...choice }).state;
      // The time of one step, so that the set-up of a short run does not count.
      const each = secondsOf(() => run(50_000), 4) / 50_000;
      const counts = Array.from({ length: 30 }, (_, k) => Math.round(8 * 1.4 ** k));
      return counts
        .map((steps) => ({ seconds: each * steps, error: distance(run(steps), truth) }))
        .filter(({ error }) => error > 2e-13);
    });
    if (["2", "3I", "4I"].includes(scheme))
      efforts.push(effortOf(`RBF ${scheme}`, rbf), effortOf(`classical ${scheme}`, classical));
    for (const error of [1e-6, 1e-10]) {
      yield {
        name: `scheme ${scheme}, error ${error.toExponential()}: the classical one takes`,
        value: secondsAt(classical, error) / secondsAt(rbf, error),
        unit: "times",
      };
    }
  }
}

function* allocation(): Generator<Finding> {
  const [{ ours, initial }] = systems;
  for (const choice of [...pairs, { scheme: "3I" }] as const) {
    // The heap is read within a run, every 16 ticks of 64 steps. The median passes over the spans with a collection.
    const readings: number[] = [];
    let ticks = 0;
    const tick = (): unknown => ticks++ % 16 === 0 && readings.push(process.memoryUsage().heapUsed);
    for (let run = 0; run < 40; run++)
      integrate(ours, { time: [0, 3000], initial, tolerance: 1e-8, dense: false, tick, ...choice });
    const growth = readings.slice(-31).map((used, i, last) => (used - last[Math.max(0, i - 1)]) / 1024);
    yield {
      name: `allocated in each step of ${Object.values(choice)[0]}`,
      value: growth.sort((a, b) => a - b)[15],
      unit: "bytes",
      atMost: 8,
    };
  }
}

export default {
  title: "Runge-Kutta steps at equal error",
  *measure() {
    const charts = [...systems.map(({ name }) => name), "example 3 of the paper"].map((title) => ({
      title,
      efforts: [] as Effort[],
    }));
    yield* allocation();
    const peers = findPeers();
    for (const [k, system] of systems.entries()) yield* againstLibraries(system, charts[k].efforts, peers);
    yield* againstClassical(charts[systems.length].efforts);
    const path = join(tmpdir(), "rbf-work-precision.svg");
    writeFileSync(path, toSvg(arrange(charts.map(({ title, efforts }) => workPrecisionPicture(efforts, { title })))));
    console.log(`  The work-precision charts are in ${path}.`);
  },
} satisfies Subject;
