// One solve: a coarse answer at once, better ones as they come, and then the verdict.
import { solveInSteps, type Solution, type SolveOptions } from "@rbf/core";
import { summarise } from "@rbf/suite";
import { factsOf, formatError, formatOptions, formatSeconds, warningText } from "@rbf/suite/internal";
import { limits, useTheCommand } from "../limits.js";
import type { Fact, Verdict } from "../protocol.js";
import { lookAt, present } from "./exhibit.js";
import { checkSize, guardedMethod } from "./guard.js";
import type { Job, Task } from "./job.js";
import { open, statementOf } from "./reading.js";
import { solutionExhibit } from "./solution.js";

/** A rung is drawn once solving has taken this many times as long as the last drawing did. */
const solvingPerDrawing = 3;
const progressMilliseconds = 120;

function verdictOf({ method, errorEstimate, nodes, seconds, options, choice, warnings }: Solution): Verdict {
  const facts: Fact[] = [
    ["method", method],
    ["error estimate", formatError(errorEstimate)],
    ["nodes", String(nodes)],
    ["time", formatSeconds(seconds)],
  ];
  const note = [formatOptions(options), choice && `Chosen because ${choice}.`].filter(Boolean).join(". ");
  return { facts, note, warnings: warnings.map(warningText) };
}

function reporter(job: Job): SolveOptions["onProgress"] {
  let due = 0;
  return ({ stage, nodes, fraction }) => {
    if (performance.now() < due) return;
    due = performance.now() + progressMilliseconds;
    const share = fraction === undefined ? "" : ` ${Math.round(100 * fraction)} %`;
    job.progress(`${stage}${share}${nodes ? `, ${nodes} nodes` : ""}`);
  };
}

export const solve: Task<"solve"> = function* ({ parcel, view }, job) {
  lookAt(view);
  const file = open(parcel, job);
  const { problem, placing, place } = file;
  yield { statement: statementOf(file) };
  const method = placing(() => guardedMethod(problem));
  checkSize(problem, parcel.settings);

  const timeLimit = limits.solvingSeconds;
  job.allow(2 * timeLimit, `The solve did not end within its ${timeLimit} s. ${useTheCommand}`);
  const samples = problem.random.length > 0 ? parcel.settings.samples : undefined;
  const options = { ...parcel.settings, samples, timeLimit, signal: job.signal, onProgress: reporter(job) };
  const steps = solveInSteps(problem, method, options);
  let due = 0;
  let step = placing(() => steps.next());
  for (; !step.done; step = placing(() => steps.next())) {
    const isLast = step.value.converged && parcel.settings.nodes === undefined;
    if (isLast || performance.now() < due) {
      yield;
      continue;
    }
    const started = performance.now();
    const unfinished = { ...step.value, converged: false, failure: "The solve had not ended." };
    yield { answer: yield* present(solutionExhibit(unfinished, place), verdictOf(unfinished)) };
    due = performance.now() + solvingPerDrawing * (performance.now() - started);
  }

  const solution = step.value;
  const verdict = verdictOf(solution);
  yield { answer: yield* present(solutionExhibit(solution, place), verdict) };
  job.progress("outputs");
  const summary = placing(() => summarise(solution, { place }));
  // The four facts above and the choice come first, and an output may have the name of one.
  const further = factsOf({ ...summary, choice: undefined }).slice(verdict.facts.length);
  const { warnings, failure } = summary;
  yield { verdict: { ...verdict, facts: [...verdict.facts, ...further], warnings, failure } };
};
