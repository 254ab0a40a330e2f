import { denseMatrix, engineName, lu, toMlMatrix } from "@rbf/linalg";
import { startNative } from "@rbf/linalg/native";
import { seededRandom } from "@rbf/numerics";
import { LuDecomposition } from "ml-matrix";
import { findPeers } from "./frame/peers.js";
import { elapsedOf, threads, type Subject } from "./frame/subject.js";

const n = 2000;

export default {
  title: `LU at n = ${n} against ml-matrix and OpenBLAS`,
  async *measure() {
    const peers = findPeers();
    const random = seededRandom(1);
    const matrix = denseMatrix(n, n, () => random.uniform() - 0.5);
    // In turns, so that a slow spell of the machine falls on all.
    let [ours, seconds, through] = [Infinity, Infinity, Infinity];
    for (let round = 0; round < 4; round++) {
      ours = Math.min(
        ours,
        elapsedOf(() => lu(matrix), 8),
      );
      if (!peers) continue;
      seconds = Math.min(seconds, peers.run("dense_lu", [n], { matrix: matrix.data }).seconds);
      const native = await startNative({ path: peers.openBlas, threads });
      through = Math.min(
        through,
        elapsedOf(() => lu(matrix), 8),
      );
      native.stop();
    }
    yield { name: `ours, on ${engineName()}`, value: ours, unit: "s" };
    yield { name: "its rate", value: (2 * n ** 3) / 3 / ours / 1e9, unit: "GFLOP/s" };
    if (peers) {
      yield { name: "SciPy's lu_factor", value: seconds, unit: "s" };
      yield { name: "our speed over its", value: seconds / ours, unit: "times", atLeast: 0.35 };
      yield { name: "ours, on the same OpenBLAS", value: through, unit: "s" };
      yield { name: "our speed over SciPy's", value: seconds / through, unit: "times", atLeast: 0.9 };
    }
    const copy = toMlMatrix(matrix);
    const theirs = elapsedOf(() => new LuDecomposition(copy));
    yield { name: "ml-matrix", value: theirs, unit: "s" };
    yield { name: "our speed over its, on WebAssembly", value: theirs / ours, unit: "times", atLeast: 20 };
  },
} satisfies Subject;
