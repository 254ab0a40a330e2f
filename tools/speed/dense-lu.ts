import { denseMatrix, engineName, lu, toMlMatrix } from "@rbf/linalg";
import { seededRandom } from "@rbf/numerics";
import { LuDecomposition } from "ml-matrix";
import { secondsOf, type Subject } from "./frame/subject.js";

const n = 2000;

export default {
  title: `LU at n = ${n} against ml-matrix`,
  *measure() {
    const random = seededRandom(1);
    const matrix = denseMatrix(n, n, () => random.uniform() - 0.5);
    const ours = secondsOf(() => lu(matrix), 3);
    yield { name: `@rbf/linalg, on ${engineName()}`, value: ours, unit: "s" };
    yield { name: "its rate", value: (2 * n ** 3) / 3 / ours / 1e9, unit: "GFLOP/s" };
    const copy = toMlMatrix(matrix);
    const theirs = secondsOf(() => new LuDecomposition(copy));
    yield { name: "ml-matrix", value: theirs, unit: "s" };
    yield { name: "ratio", value: theirs / ours, unit: "times", atLeast: 15 };
  },
} satisfies Subject;
