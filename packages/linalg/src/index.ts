export { dominantEigenpairs, type ArnoldiOptions, type Eigenpair } from "./arnoldi.js";
export { cholesky, type CholeskyFactors } from "./dense/cholesky.js";
export { eigensystem, type Eigensystem } from "./dense/eigen.js";
export { leastSquares, type LeastSquares, type LeastSquaresOptions } from "./dense/least-squares.js";
export { lu, type DenseFactors } from "./dense/lu.js";
export {
  columnOf,
  denseMatrix,
  identityMatrix,
  multiply,
  multiplyVector,
  transpose,
  type DenseMatrix,
} from "./dense/matrix.js";
export { fromMlMatrix, toMlMatrix } from "./dense/ml-matrix.js";
export { radialMatrix, radialSums, type RadialForm, type RadialTerms } from "./dense/radial-sums.js";
export { checkDenseSize, type DenseLimit } from "./dense/size.js";
export { solveSmallSystems, type SmallSystems } from "./dense/small-systems.js";
export { solveSplineSystems, type SplineRecord, type SplineSystems } from "./dense/spline-systems.js";
export { engineName } from "./engine/engine.js";
export type { LinearSolver } from "./linear-solver.js";
export { analyse, type SparseAnalysis } from "./sparse/analysis.js";
export { sparseLu, type SparseOptions } from "./sparse/direct.js";
export type { Places } from "./sparse/dissection.js";
export { gmres, type GmresOptions, type GmresResult, type Operator } from "./sparse/gmres.js";
export { sparseSolvers, type SizingOptions } from "./sparse/by-size.js";
export { iterativeSolver, type IterativeOptions } from "./sparse/iterative.js";
export { multiplySparse, sparseMatrix, toDense, type SparseMatrix, type SparsePattern } from "./sparse/matrix.js";
export { addScaled, concatenate, dot, indexRange, maxNorm, norm, scaled } from "./vector.js";
export { bandedLu } from "./sparse/banded.js";
