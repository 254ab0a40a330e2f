// For those who state and solve problems.
export { isProblem, problem } from "./problem/problem.js";
export type {
  Constant,
  DomainSource,
  ElasticityDescription,
  FlowDescription,
  PartDescription,
  PlateDescription,
  ProblemDescription,
  RandomDescription,
} from "./problem/description.js";
export type { Place, PlaceFunction, StatedFunction } from "./formula/functions.js";
export type { Definition, Formula } from "./formula/scope.js";
export type { Output, Problem } from "./problem/types.js";
export { defaultTolerance, refine, solve, solveInSteps, type SolveOptions } from "./solving/solve.js";
export type { OwnNodes } from "./solving/own-nodes.js";
export type { Balance } from "./solving/balance.js";
export type { Solution } from "./solving/solution.js";
export type { Estimated, FieldView, Peak, Points } from "./solving/view.js";
export {
  blamesInput,
  formatPath,
  formatPoint,
  invalid,
  isRbfError,
  RbfError,
  underPath,
  unlessFails,
} from "./errors.js";
export type { ErrorCode, Path, Warning } from "./errors.js";

// For those who write methods.
export { defineMethod, mainField } from "./solving/method.js";
export type {
  Approximation,
  Field,
  Material,
  Method,
  MethodDefinition,
  MethodFactory,
  Progress,
  Quantity,
  Request,
  Result,
} from "./solving/method.js";
export { drawInputs, withInputs } from "./solving/random.js";
export type { Draw, Ensemble, Inputs, RandomResult, Sampler, SobolIndex } from "./solving/random.js";
export { followsMean } from "./solving/random-view.js";
export { ladder, type Ladder } from "./solving/ladder.js";
export { assess, type Assessed } from "./solving/assess.js";
export { resultDistance } from "./solving/accuracy.js";
export {
  errorScales,
  fieldDistance,
  rootMeanSquare,
  samplesFor,
  timeSamples,
  weightedMean,
  type Distance,
} from "./solving/accuracy.js";
export { sample, withTime } from "./solving/sampling.js";
export { acceptOnly, conditionsOf, residualsOf, verdictOf, type Feature, type Refusal } from "./problem/features.js";
export { namedParts, ruleFor } from "./problem/boundary.js";
export { withAxisLimit } from "./problem/axial.js";
export { equationOf } from "./problem/equations.js";
export { pose, rewrite } from "./problem/problem.js";
export { orderInTime, startValue } from "./problem/time.js";
export type { Assignment, BoundaryRule, Equation, Physics, Posed, RandomInput } from "./problem/types.js";
export { isDomain, spacingFor } from "./domain.js";
export type { BoundaryPoint, BoundaryQuadrature, Domain, Mark, Piece, Point, Quadrature, Spacing } from "./domain.js";

// Formulas.
export {
  add,
  alongAxis,
  apply,
  axes,
  constant,
  constantValue,
  derivativeOf,
  divide,
  findNodes,
  hasUnknown,
  isUnknown,
  isZero,
  multiply,
  node,
  noDerivative,
  spaceOrder,
  substitute,
  subtract,
  unknown,
  usesVariable,
  variable,
  withArgs,
} from "./formula/expression.js";
export type { Axis, Derivative, Expression, Opaque, Unknown } from "./formula/expression.js";
export { parseFormula, Scope } from "./formula/scope.js";
export { differentiate, differentiateBy, expand, substituteVariables } from "./formula/differentiate.js";
export {
  divergenceForm,
  isLinear,
  isLostByExpanding,
  levelOf,
  orderOf,
  resolveSwitches,
  sourceOf,
  switchesOf,
  termsOf,
  variesInSpace,
  whereLevelIs,
} from "./formula/classify.js";
export type { DivergenceForm, Switch, Term } from "./formula/classify.js";
export {
  columnEvaluator,
  compile,
  compileFunction,
  evaluateAt,
  evaluateColumns,
  inputsOf,
  siteColumn,
} from "./formula/compile.js";
export type { Column, Program, Sites } from "./formula/compile.js";
export { humpsOf, type Hump, type HumpSearch } from "./formula/humps.js";
export { narrowDataOf } from "./problem/narrow-data.js";
export { formatExpression } from "./formula/format.js";

// Special functions.
export { besselI, besselJ, besselK, besselY } from "./special/bessel.js";
export { erf, erfc } from "./special/error-function.js";
export { gamma } from "./special/gamma.js";

// Checking input.
export { checkSchema, describeSchema, isRecord, type Schema } from "./input/schema.js";
export { parseJson } from "./input/json.js";
export { checkLimit, limits, type LimitName } from "./input/limits.js";
export { textOf } from "./input/text.js";
export { suggestName } from "./input/spelling.js";
export { formatVersion, problemSchema } from "./problem/description.js";
