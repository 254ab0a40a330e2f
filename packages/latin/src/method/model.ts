// A problem's laws, conditions and start, as functions.
import {
  constant,
  differentiate,
  isLinear,
  isZero,
  multiply,
  spacingFor,
  switchesOf,
  type Domain,
  type Expression,
  type Posed,
} from "@rbf/core";
import { siteFor, moveSite, type Laws } from "../nonlinear/directions.js";
import { affineFlux, alignedFlux, monotoneStorage, type FluxLaw, type Site } from "../nonlinear/laws.js";
import { widen } from "../nonlinear/levels.js";
import type { LatinProblem } from "../nonlinear/solve.js";
import type { Condition, Wall } from "../spaces/space.js";
import { compiled, gradientOf, withoutGradient } from "./formulas.js";
import { runningIntegral } from "./integral.js";
import { readConservation, thresholdsOf, unfit, type Conservation } from "./reading.js";
import { wallReader, type WallReader } from "./walls.js";

type Nodal = (u: number, site: Site, gradient?: Float64Array) => number;

/** Gives a function of the place its mean over the share of the domain that a node stands for. */
export type Lumping = (at: Nodal) => Nodal;

export interface Model {
  readonly conservation: Conservation;
  readonly boundary: WallReader;
  /** No law switches, vanishes or bends with the gradient, and a wall holds u: stencils do not conserve e, and would drift. */
  readonly suitsStencils: boolean;
  laws(lumping?: Lumping): Laws & Pick<LatinProblem, "initial" | "initialStored">;
}

function fluxLaw(flux: readonly Expression[], name: string): { law: FluxLaw; isAffine: boolean } {
  const gradient = gradientOf(name);
  if (!flux.every((part) => isLinear(part, (e) => gradient.some(({ key }) => key === e.key)))) {
    const sigma = compiled(flux, name);
    const law = alignedFlux((g, site, out) => {
      sigma(site.u, site, g);
      for (let axis = 0; axis < g.length; axis++) out[axis] = sigma.output(axis) || 0;
    });
    return { law, isAffine: false };
  }
  const own = flux.flatMap((part, axis) => [differentiate(part, gradient[axis]), withoutGradient(part, name)]);
  const formulas =
    flux.length === 1 ? own : [...own, ...flux.map((part, axis) => differentiate(part, gradient[1 - axis]))];
  const coefficients = compiled(formulas, name);
  const law = affineFlux(
    (u, site, out) => {
      coefficients(u, site);
      for (let k = 0; k < formulas.length; k++) out[k] = coefficients.output(k);
    },
    thresholdsOf(flux, name),
  );
  return { law, isAffine: true };
}

function storageOf({ stored, capacities }: Conservation, name: string, [low, high]: number[]): Nodal {
  const parts = compiled([stored, ...capacities.map(({ factor }) => factor)], name);
  const nowhere = siteFor(0);
  const integrals = capacities.map(({ capacity }) => {
    const at = compiled([capacity], name);
    return runningIntegral((u) => at(u, nowhere), low, high - low, thresholdsOf([capacity], name));
  });
  if (integrals.length === 0) return parts;
  return (u, site) => {
    let sum = parts(u, site);
    for (let k = 0; k < integrals.length; k++) sum += parts.output(k + 1) * integrals[k](u);
    return sum;
  };
}

const inflowOf = (condition: Condition, time: number, u: number): number =>
  "value" in condition ? 0 : typeof condition.inflow === "number" ? condition.inflow : condition.inflow(time, u);

const signed = (sign: number, { stored, capacities, flux, source, reaction }: Conservation): Conservation => {
  const turned = (e: Expression): Expression => multiply(constant(sign), e);
  return {
    stored: turned(stored),
    capacities: capacities.map((part) => ({ ...part, factor: turned(part.factor) })),
    flux: flux.map(turned),
    source: turned(source),
    reaction: turned(reaction),
  };
};

/** Throws `not-applicable`, with a reason that ends a sentence, where the problem is not a conservation law that LATIN takes. */
export function modelOf(problem: Posed): Model {
  const {
    unknowns: [name],
    equations,
    time,
  } = problem;
  const domain = problem.domain as Domain;
  const { dimension } = domain;
  const read = readConservation(equations[0].stated, name, dimension);
  if (time && isZero(read.stored) && read.capacities.length === 0) throw unfit("the equation has no rate");
  const start = time ? problem.initial.find(({ order }) => order === 0) : problem.guess.at(0);
  if (time && !start) throw unfit("it needs initial values");
  const startAt = start && compiled([start.value], name);

  // A look at the data gives the values of u at which the laws are tried.
  const spacing = (): number => spacingFor(domain, 30);
  const inner = domain.interiorQuadrature(spacing, 2).points;
  const rim = domain.boundaryQuadrature(spacing, 1);
  const walls = Array.from(rim.pieces, (piece, i): Wall => {
    const [point, normal] = [rim.points, rim.normals].map((values) => values.slice(i * dimension, (i + 1) * dimension));
    return { point, normal, names: domain.pieces[piece].names };
  });
  const site = { ...siteFor(dimension), time: time?.[0] ?? 0 };
  const instants = [0.13, 0.37, 0.61, 1].map((share) => (time ? time[0] + share * (time[1] - time[0]) : 0));
  const everywhere = (at: () => number): Float64Array =>
    new Float64Array(inner.length / dimension).map((_, i) => (moveSite(site, inner, i), at()));
  const unsigned = wallReader(problem, read.flux);
  const given = walls.map((wall) => unsigned(wall));
  const fixed = given.flatMap((condition) =>
    "value" in condition ? instants.map(condition.value as (t: number) => number) : [],
  );
  const seen = widen(
    [Infinity, -Infinity],
    Float64Array.from([...fixed, ...(startAt ? everywhere(() => startAt(0, site)) : [])]).filter(Number.isFinite),
  );
  const low = seen[0] < Infinity ? seen[0] : 0;
  const high = seen[1] > low ? seen[1] : low + (0.1 * Math.abs(low) || 1);
  site.time = instants[1];

  const [g, sigma] = [new Float64Array(dimension), new Float64Array(dimension)];
  const steepness = (high - low) / domain.size;
  const sigmaAt = (law: FluxLaw, u: number, slope: number): number[] => {
    site.u = site.low = site.high = u;
    law.value(
      g.map((_, axis) => slope * (axis ? 0.6 : 0.8)),
      site,
      sigma,
    );
    return [...sigma];
  };
  const conduction = (law: FluxLaw, u: number): Float64Array =>
    everywhere(() => sigmaAt(law, u, steepness)[0] - sigmaAt(law, u, 0)[0]);
  const stores = storageOf(read, name, [low, high]);
  const rises = time
    ? everywhere(() => stores(high, site) - stores(low, site))
    : conduction(fluxLaw(read.flux, name).law, (low + high) / 2);
  const conservation = signed(rises.reduce((sum, rise) => sum + (Math.sign(rise) || 0), 0) < 0 ? -1 : 1, read);

  const { law: flux, isAffine } = fluxLaw(conservation.flux, name);
  const boundary = wallReader(problem, conservation.flux);
  if (dimension === 2) {
    const askew = everywhere(() => {
      const [x, y] = sigmaAt(flux, high, steepness);
      return Math.abs(0.6 * x - 0.8 * y) / Math.hypot(x, y);
    });
    if (!isAffine && askew.some((angle) => angle > 1e-9))
      throw unfit("a flux that is nonlinear in the gradient must point along it");
    for (const wall of walls) {
      const [plain, tilted] = [0, steepness].map((slope) => inflowOf(boundary(wall, slope), site.time, high));
      site.point.set(wall.point);
      if (Math.abs(plain - tilted) > 1e-8 * (Math.abs(plain) + Math.hypot(...sigmaAt(flux, high, steepness))))
        throw unfit("a condition with a derivative must fix the flux across the boundary");
    }
  }
  const { source, reaction, stored, capacities } = conservation;
  const isHeld = given.some((condition) => {
    if ("value" in condition) return true;
    const [cold, hot] = [low, high].map((u) => inflowOf(condition, site.time, u));
    return Math.abs(cold - hot) > 1e-9 * Math.abs(cold);
  });
  if (!time && !isHeld) {
    const reacts = compiled([reaction], name);
    if (everywhere(() => reacts(high, site, g) - reacts(low, site, g)).every((change) => change === 0))
      throw unfit(`the problem fixes ${name} only up to a constant`);
  }
  const [weakest, strongest] = widen(widen([Infinity, 0], conduction(flux, low)), conduction(flux, high));
  const formulas = [stored, ...capacities.flatMap(({ factor, capacity }) => [factor, capacity]), ...conservation.flux];
  return {
    conservation,
    boundary,
    suitsStencils: isHeld && isAffine && switchesOf(formulas).length === 0 && weakest > strongest / 6,
    laws(lumped = (at) => at) {
      const [made, reacts] = [source, reaction].map((formula) => lumped(compiled([formula], name)));
      const storage = storageOf(conservation, name, [low, high]);
      const atStart = (at: Nodal) => (point: Float64Array) => at(0, { point, time: time?.[0] ?? 0 });
      return {
        flux,
        storage: monotoneStorage(lumped(storage), thresholdsOf([stored], name)),
        source: isZero(source) ? undefined : (at) => made(0, at),
        reaction: isZero(reaction) ? undefined : (u, gradient, at) => reacts(u, at, gradient),
        initial: startAt && atStart(lumped(startAt)),
        initialStored: startAt && atStart(lumped((_, at) => storage(startAt(0, at), at))),
      };
    },
  };
}
