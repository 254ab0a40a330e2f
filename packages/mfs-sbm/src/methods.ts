import {
  acceptOnly,
  defineMethod,
  spacingFor,
  switchesOf,
  type Approximation,
  type Feature,
  type MethodDefinition,
  type Posed,
  type Refusal,
  type Request,
} from "@rbf/core";
import { asShape } from "@rbf/geometry";
import { fictitiousTime } from "./drivers/fictitious-time.js";
import { inverse } from "./drivers/inverse.js";
import { refuseInverse } from "./drivers/regularise.js";
import type { MfsDetails } from "./drivers/plan.js";
import { steady } from "./drivers/steady.js";
import { transient } from "./drivers/transient.js";
import { mafsSchemas, mfsSchemas, sbmSchemas } from "./options.js";
import type { AnyOptions, FormName, MafsOptions, MfsOptions, SbmOptions } from "./options.js";
import { planFor } from "./planning.js";
import { conditionsFrom, refuseConditions } from "./problems/conditions.js";
import { readEquation, type Reading } from "./problems/equation.js";

const common: Feature[] = ["2D", "transient", "fractional", "nonlinear", "variable-coefficients"];
const supported: Record<FormName, Feature[]> = {
  mfs: [...common, "3D", "system", "inverse"],
  sbm: [...common, "3D"],
  mafs: common,
};

/** Fictitious time takes whatever is not Δ − shift. The other two keep it for equations that are truly nonlinear. */
const read = (name: FormName, problem: Posed): Reading | Refusal =>
  readEquation(problem, name === "mafs" || (problem.features.has("nonlinear") && !problem.time));

/** The intensity factors give only the derivative along the normal. */
function hasSlantedFlux(problem: Posed): boolean {
  const shape = asShape(problem.domain);
  const step = spacingFor(shape, 100);
  const sites = shape.boundaryQuadrature(() => step, 1);
  const rows = conditionsFrom(problem)(sites);
  const axes = rows.parts.map(({ derivative }) => derivative.indexOf(1));
  return rows.sites.some((i, row) => {
    const slopes = axes.map((axis, k) => (axis < 0 ? 0 : rows.coefficients[k][row]));
    const normal = slopes.reduce(
      (sum, slope, k) => sum + (slope && slope * sites.normals[i * shape.dimension + axes[k]]),
      0,
    );
    return Math.abs(normal) < (1 - 1e-9) * Math.hypot(...slopes);
  });
}

function refuseOptions(problem: Posed, equation: Reading, options: AnyOptions): Refusal | undefined {
  const { particular, power, smoothness } = options;
  const { dimension } = asShape(problem.domain);
  const reasons = [
    particular === "wendland" && !problem.physics && "Wendland functions fit only the body force of elasticity",
    particular && particular !== "wendland" && problem.physics && `a body force cannot take particular: ${particular}`,
    particular === "delta-shaped" && dimension === 3 && "Delta-shaped functions are for 2D domains",
    particular &&
      particular !== "polyharmonic" &&
      equation.kind === "transient" &&
      "time steps need particular: polyharmonic",
    power !== undefined &&
      (particular ?? "polyharmonic") !== "polyharmonic" &&
      "power goes with particular: polyharmonic",
    power !== undefined &&
      power % 2 !== dimension % 2 &&
      `power must be ${dimension === 2 ? "even in 2D" : "odd in 3D"}`,
    problem.physics && power !== undefined && "a body force is not fitted by polyharmonic splines",
    smoothness !== undefined && smoothness % 2 === 1 && "smoothness must be 0, 2, 4 or 6",
  ];
  const reason = reasons.find((entry) => typeof entry === "string");
  return reason ? { reason } : undefined;
}

function accepts(name: FormName, problem: Posed, options: AnyOptions): true | Refusal {
  const verdict = acceptOnly(problem, supported[name]);
  if (verdict !== true) return verdict;
  const equation = read(name, problem);
  if ("reason" in equation) return equation;
  const refusal = refuseConditions(problem) ?? refuseInverse(problem) ?? refuseOptions(problem, equation, options);
  if (refusal) return refusal;
  const needsLaplacian = equation.kind === "transient" && (equation.relaxation > 0 || options.dampedStart === false);
  if (needsLaplacian && switchesOf(problem.initial.map(({ value }) => value)).length > 0)
    return { reason: "it needs the Laplacian of the initial values, which have a jump or a kink" };
  if (name === "sbm" && hasSlantedFlux(problem))
    return { reason: "it takes derivatives on the boundary only along the normal", remedy: "Use mfs." };
  return true;
}

function approximations(
  name: FormName,
  problem: Posed,
  request: Request,
  options: AnyOptions,
): Iterable<Approximation<MfsDetails>> {
  const equation = read(name, problem) as Reading;
  const shape = asShape(problem.domain);
  const plan = planFor(name, problem, equation, request, options);
  if (equation.kind === "nonlinear") return fictitiousTime(problem, shape, equation, plan, options);
  if (equation.kind === "transient") return transient(problem, shape, equation, plan, options);
  return (problem.features.has("inverse") ? inverse : steady)(problem, shape, equation, plan);
}

function withForm(
  name: FormName,
): Pick<MethodDefinition<AnyOptions, MfsDetails>, "name" | "accepts" | "approximations"> {
  return {
    name,
    accepts: (problem, options) => accepts(name, problem, options),
    *approximations(problem, request, options) {
      for (const rung of approximations(name, problem, request, options))
        yield { ...rung, options: { ...options, ...rung.options } };
    },
  };
}

/** The method of fundamental solutions. */
export const mfs = /* @__PURE__ */ defineMethod<MfsOptions, MfsDetails>({
  ...withForm("mfs"),
  summary: "Fundamental solutions outside the domain: Laplace, Helmholtz, decay and elasticity, in 2D and 3D",
  options: mfsSchemas,
});

/** The singular boundary method. */
export const sbm = /* @__PURE__ */ defineMethod<SbmOptions, MfsDetails>({
  ...withForm("sbm"),
  summary: "Fundamental solutions on the boundary: steady, heat, pseudo-parabolic and time-fractional problems",
  options: sbmSchemas,
});

/** The method of approximate fundamental solutions, with fictitious time. */
export const mafs = /* @__PURE__ */ defineMethod<MafsOptions, MfsDetails>({
  ...withForm("mafs"),
  summary: "Approximate fundamental solutions and fictitious time: nonlinear Poisson problems in 2D",
  options: mafsSchemas,
});
