import { besselK, problem, solve, type Method } from "@rbf/core";
import { curve, disk } from "@rbf/geometry";
import { rbfFd } from "@rbf/kansa";
import { cylinderK } from "@rbf/kernels";
import { lmfs, mfs, sbm } from "@rbf/mfs-sbm";
import { peakGigabytes, secondsOf, type Finding, type Subject } from "./frame/subject.js";

const exact = "u = exp(x) * cos(y) + log((x - 2)^2 + (y - 1)^2)";
const laplace = problem({
  domain: curve({ r: "1 + 0.15 * cos(3 * theta)" }),
  equation: "lap(u) = 0",
  boundary: { all: exact },
  exact,
});

function toTenDigits(method: Method, repeats: number): { seconds: number; error: number } {
  const solutions: ReturnType<typeof solve>[] = [];
  const seconds = secondsOf(() => solutions.push(solve(laplace, method, { tol: 1e-10 })), repeats);
  return { seconds, error: solutions[0].error()?.rms ?? NaN };
}

function* measure(): Generator<Finding> {
  const seconds = secondsOf(() => solve(laplace, lmfs(), { nodes: 50_000 }));
  yield { name: "lmfs on 50,000 nodes, with a coarser solve for its estimate", value: seconds, unit: "s" };
  yield { name: "its peak memory", value: peakGigabytes(), unit: "GB", atMost: 2 };

  const [boundary, local] = [toTenDigits(mfs(), 5), toTenDigits(rbfFd(), 2)];
  yield { name: "mfs to 1e-10 on a smooth Laplace problem", value: boundary.seconds, unit: "s" };
  yield { name: "its error", value: boundary.error, atMost: 1e-10 };
  yield { name: "the error of rbf-fd at the same tolerance", value: local.error };
  yield { name: "time of rbf-fd over that of mfs", value: local.seconds / boundary.seconds, atLeast: 10 };

  const heat = problem({
    domain: disk({ center: [0, 0], radius: 1 }),
    time: [0, 1],
    equation: "dt(u) = lap(u)",
    boundary: { all: "u = t * x" },
    initial: "u = 0",
  });
  const { factorisations = NaN } = solve(heat, sbm({ steps: 100 }), { nodes: 400 }).details;
  yield { name: "factorisations in 100 equal steps of sbm", value: factorisations, atMost: 1 };

  const pair = new Float64Array(2);
  const sweep = (at: (x: number) => unknown) => (): void => {
    for (let x = 1e-4; x < 20; x += 1e-4) at(x);
  };
  const general = secondsOf(
    sweep((x) => besselK(0, x) + besselK(1, x)),
    2,
  );
  yield {
    name: "K0 and K1 by the general routine, over the tables",
    value:
      general /
      secondsOf(
        sweep((x) => cylinderK(x, pair)),
        3,
      ),
  };
}

export default { title: "Fundamental solutions", measure } satisfies Subject;
