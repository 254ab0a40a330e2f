import { solve } from "@rbf/core";
import { rbfFd } from "@rbf/kansa";
import { addScaled, iterativeSolver, maxNorm, sparseLu } from "@rbf/linalg";
import { findPeers } from "./frame/peers.js";
import { elapsedOf, type Subject } from "./frame/subject.js";
import { wall } from "./frame/wall.js";

export default {
  title: "The RBF-FD matrix of a wall with 1e5 nodes, at degree 4, against SciPy's tuned splu",
  *measure() {
    const peers = findPeers();
    const { system } = solve(wall, rbfFd({ degree: 4 }), { nodes: 1e5 }).details;
    const matrix = system.sparseJacobian(system.linearise({ vectors: [] }));
    const side = system.residual({ vectors: [] });
    const places = { points: system.discretisation.patches[0].spaces[0].homes, dimension: 2 };
    let x: Float64Array = side;
    const gapTo = (other: Float64Array): number => maxNorm(addScaled(other, -1, x)) / maxNorm(x);
    const direct = elapsedOf(() => (x = sparseLu(matrix, { places }).solve(side)), 2);
    yield { name: "our order, factors and refined solve", value: direct, unit: "s" };
    let iterated: Float64Array = side;
    const cycles = elapsedOf(
      () => (iterated = iterativeSolver(matrix, { places, preconditioner: "multigrid" }).solve(side)),
      2,
    );
    yield { name: "our multigrid, to a residual of 1e-12", value: cycles, unit: "s" };
    yield { name: "its difference from the direct answer", value: gapTo(iterated), atMost: 1e-8 };
    if (!peers) return;
    const { rowStart, columnIndex, values } = matrix;
    const { seconds, result } = peers.run("sparse_lu", [], { rowStart, columnIndex, values, side });
    yield { name: "splu", value: seconds, unit: "s" };
    yield { name: "its difference from the direct answer", value: gapTo(result), atMost: 1e-6 };
    yield { name: "our direct solve's speed over its", value: seconds / direct, unit: "times", atLeast: 2.5 };
    yield { name: "our multigrid's", value: seconds / cycles, unit: "times" };
  },
} satisfies Subject;
