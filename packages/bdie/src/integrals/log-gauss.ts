import { gaussLegendre, type Rule } from "@rbf/numerics";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";

/** The Gauss rule for the weight ln(1/t) on [0, 1], exact to degree 2·count − 1. */
export function logGauss(count: number): Rule {
  // ∫ f(t) ln(1/t) dt = ∬ f(xy) dx dy, so a product rule gives the inner products of Stieltjes's recurrence exactly.
  const line = gaussLegendre(count + 1);
  const places = [...line.points].flatMap((x) => [...line.points].map((y) => x * y));
  let current = [...line.weights].flatMap((a) => [...line.weights].map((b) => Math.sqrt(a * b)));
  let before = current.map(() => 0);
  const jacobi = new Matrix(count, count);
  for (let k = 0, link = 0; k < count; k++) {
    const centre = current.reduce((sum, value, i) => sum + places[i] * value ** 2, 0);
    jacobi.set(k, k, centre);
    if (k > 0) jacobi.set(k, k - 1, link).set(k - 1, k, link);
    const raised = current.map((value, i) => (places[i] - centre) * value - link * before[i]);
    link = Math.hypot(...raised);
    [before, current] = [current, raised.map((value) => value / link)];
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(jacobi);
  return {
    points: Float64Array.from(realEigenvalues),
    weights: Float64Array.from(eigenvectorMatrix.getRow(0), (entry) => entry ** 2),
  };
}
