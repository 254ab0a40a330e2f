import { checkSchema, invalid, RbfError } from "@rbf/core";
import { addScaled, bandedLu, sparseMatrix, type LinearSolver } from "@rbf/linalg";
import { checkTimes } from "../nonlinear/levels.js";
import { risingRoot } from "../rising-root.js";
import { diffusivityOf, type Fluid } from "./fluid.js";
import { stefanSolution, suckingSolution } from "./similarity.js";
import {
  addStencil,
  applyStencil,
  checkLayer,
  frontStencil,
  gradedGrid,
  readGrid,
  stencilAt,
  type FrontStencils,
  type Stencil,
} from "./stencils.js";

export interface FrontProblem {
  /** Vapour grows on heat from a wall ("stefan"), or from superheated liquid ("sucking"). */
  readonly kind: "stefan" | "sucking";
  readonly fluid: Fluid;
  /** Of the wall, or of the far liquid. That of a wall may change with time. */
  readonly temperature: number | ((time: number) => number);
  /** The levels. The first is after 0, where the speed is infinite, and has the similarity solution. */
  readonly times: ArrayLike<number>;
  /** Distances from the wall, or from the front into the liquid. By default 200, graded to suit the times. */
  readonly grid?: ArrayLike<number>;
  readonly stencils?: FrontStencils;
  /** The front moves at the mean of its old and new speeds, or with "euler" at the new one. */
  readonly motion?: "trapezoidal" | "euler";
  /** A node is left out while it is within this share of a cell of the front, ¼ by default. */
  readonly leastGap?: number;
}

export interface FrontState {
  readonly time: number;
  readonly position: number;
  readonly speed: number;
  /** Distances as in the grid, with their temperatures. */
  readonly nodes: Float64Array;
  readonly temperatures: Float64Array;
}

type Step = (before: FrontState, time: number) => FrontState;

/** The factors of I − reach·D², with the two ends fixed. */
const implicitStep = (count: number, reach: number, second: (i: number) => Stencil): LinearSolver =>
  bandedLu(
    sparseMatrix(count, count, (i, add) => {
      add(i, 1);
      if (i > 0 && i < count - 1) addStencil(second(i), -reach, add);
    }),
  );

function moved({ motion }: FrontProblem, { position, speed, time }: FrontState, to: number, newSpeed: number): number {
  return position + (to - time) * (motion === "euler" ? newSpeed : (speed + newSpeed) / 2);
}

function nodesBehind(grid: Float64Array, position: number, { leastGap = 0.25 }: FrontProblem): Float64Array {
  const kept = grid.filter((x, i) => i === 0 || x + Math.max(leastGap, 1e-9) * (x - grid[i - 1]) < position);
  return Float64Array.from([...kept, position]);
}

function stefanStep(problem: FrontProblem, grid: Float64Array, wallAt: (time: number) => number): Step {
  const {
    fluid: { vapour, latentHeat, saturationTemperature },
    stencils = {},
  } = problem;
  const regular = Array.from(grid, (_, i) => stencilAt(grid, i, 2, stencils));
  return (before, time) => {
    let state = before;
    const speedAfter = (guess: number): number => {
      const position = moved(problem, before, time, guess);
      if (!(position > 0)) return NaN;
      const nodes = nodesBehind(grid, position, problem);
      const last = nodes.length - 1;
      const second = (i: number): Stencil =>
        regular[i].first + regular[i].weights.length <= last ? regular[i] : stencilAt(nodes, i, 2, stencils);
      const old = nodes.map((_, i) =>
        i === 0
          ? wallAt(time)
          : i < Math.min(last, before.nodes.length - 1)
            ? before.temperatures[i]
            : saturationTemperature,
      );
      const excess = implicitStep(nodes.length, (time - before.time) * diffusivityOf(vapour), second).solve(
        old.map((u) => u - saturationTemperature),
      );
      state = { time, position, speed: guess, nodes, temperatures: excess.map((u) => u + saturationTemperature) };
      return (
        (-vapour.conductivity * applyStencil(frontStencil(nodes, last, stencils), excess)) /
        (vapour.density * latentHeat)
      );
    };
    if (!Number.isFinite(speedAfter(risingRoot((guess) => -speedAfter(guess))(0, 1, before.speed))))
      throw new RbfError("diverged", `No speed of the front balances the heat at t = ${time}.`, {
        remedy: "Shorten the steps, and keep the wall above saturation.",
      });
    if (state.position > grid[grid.length - 1])
      throw invalid(`The front leaves the grid at t = ${Number(time.toPrecision(4))}.`, {
        path: ["grid"],
        remedy: "Lengthen the grid.",
      });
    return state;
  };
}

function suckingStep(problem: FrontProblem, grid: Float64Array): Step {
  const {
    fluid: { liquid, vapour, latentHeat },
    stencils = {},
  } = problem;
  const [first, second] = [1, 2].map((derivative) =>
    Array.from(grid, (_, i) => stencilAt(grid, i, derivative, stencils)),
  );
  const front = frontStencil(grid, 0, stencils);
  const speedOf = (values: Float64Array): number =>
    (liquid.conductivity * applyStencil(front, values)) / (vapour.density * latentHeat);
  return (before, time) => {
    const step = time - before.time;
    const factors = implicitStep(grid.length, step * diffusivityOf(liquid), (i) => second[i]);
    // The liquid drifts towards the front at β times its speed, and the step is linear in that speed.
    const drift = grid.map((_, i) =>
      i === 0 || i === grid.length - 1
        ? 0
        : ((step * vapour.density) / liquid.density) * applyStencil(first[i], before.temperatures),
    );
    const [still, carried] = [before.temperatures, drift].map((side) => factors.solve(side));
    const speed = speedOf(still) / (1 - speedOf(carried));
    const temperatures = addScaled(still, speed, carried);
    checkLayer(grid, temperatures, time);
    return { time, speed, position: moved(problem, before, time, speed), nodes: grid, temperatures };
  };
}

/** A plane front of evaporation or melting at each of the times, by backward Euler steps for the heat. */
export function trackFront(problem: FrontProblem): FrontState[] {
  const { kind, fluid, temperature } = problem;
  checkSchema({ type: "text", choices: ["stefan", "sucking"] }, kind, ["kind"]);
  checkTimes(problem.times);
  const times = Array.from(problem.times);
  const [start, end] = [times[0], times[times.length - 1]];
  if (!(start > 0))
    throw invalid("The first time must be after 0, where the front is infinitely fast.", { path: ["times"] });
  if (kind === "sucking" && typeof temperature !== "number")
    throw invalid("That of the far liquid must be a number.", { path: ["temperature"] });
  const temperatureAt = typeof temperature === "number" ? () => temperature : temperature;
  const similar = (kind === "stefan" ? stefanSolution : suckingSolution)(fluid, temperatureAt(start));
  const position = similar.position(start);
  const hottest = times.reduce((most, time) => Math.max(most, temperatureAt(time)), -Infinity);
  const layer = (time: number): number => Math.sqrt(diffusivityOf(fluid.liquid) * time);
  const [finest, reach] =
    kind === "stefan"
      ? [position, 1.3 * stefanSolution(fluid, hottest).position(end)]
      : [layer(start), 10 * layer(end)];
  const grid = readGrid(problem.grid ?? gradedGrid(finest, reach, 200));
  const nodes = kind === "stefan" ? nodesBehind(grid, position, problem) : grid;
  const step = kind === "stefan" ? stefanStep(problem, grid, temperatureAt) : suckingStep(problem, grid);
  const states: FrontState[] = [
    {
      time: start,
      position,
      speed: similar.speed(start),
      nodes,
      temperatures: nodes.map((x) => similar.temperature(x, start)),
    },
  ];
  for (const time of times.slice(1)) states.push(step(states[states.length - 1], time));
  return states;
}
