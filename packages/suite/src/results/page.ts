// One solution as a self-contained page.
import type { Solution } from "@rbf/core";
import { toSvg, type Picture } from "@rbf/plot";
import { factsOf, tablesOf } from "./facts.js";
import { formatNumber } from "./format.js";
import { htmlPage, htmlTable, tagged, type Content, type Markup } from "./html.js";
import { detail, picturesOf, probeCurves, snapshots } from "./pictures.js";
import { thinned } from "./drawables.js";
import type { Summary } from "./summary.js";
import { seriesTimes, type Sampling } from "./values.js";

const mostFrames = 61;

export const figure = (picture: Picture): Markup => ({ markup: toSvg(picture) });

const figures = (pictures: readonly Picture[]): Markup => tagged`<div class="figures">${pictures.map(figure)}</div>`;

// Each frame waits in a template, so that only one is ever laid out.
const sliderScript = `
const [slider, play, clock, stage] = ["slider", "play", "clock", "stage"].map((id) => document.getElementById(id));
const steps = document.querySelectorAll("template");
let timer;
function show() {
  stage.replaceChildren(steps[slider.value].content.cloneNode(true));
  slider.ariaValueText = clock.textContent = "t = " + steps[slider.value].dataset.time;
}
slider.oninput = show;
play.onclick = () => {
  timer = timer ? clearInterval(timer) : setInterval(() => show((slider.value = (+slider.value + 1) % steps.length)), 200);
  play.textContent = timer ? "Pause" : "Play";
};
show();`;

function slider(times: readonly number[], frames: readonly Picture[][]): Content {
  const last = times.length - 1;
  return tagged`<p><button id="play">Play</button>
<input id="slider" type="range" min="0" max="${last}" value="${last}" aria-label="time"> <output id="clock"></output></p>
<div id="stage"><noscript>The time slider needs JavaScript.</noscript></div>
${frames.map((pictures, i) => tagged`<template data-time="${formatNumber(times[i])}">${figures(pictures)}</template>\n`)}
<script>{${{ markup: sliderScript }}}</script>`;
}

function pictureSection(solution: Solution, sampling: Sampling): Content {
  const { domain, time } = solution.problem;
  if (!domain || !time) return figures(picturesOf(solution, sampling));
  const times = [...thinned(seriesTimes(time, sampling), mostFrames)];
  return [
    slider(times, snapshots(solution, domain, times, { points: detail.coarse })),
    figures(domain.dimension === 1 ? picturesOf(solution, sampling) : probeCurves(solution, sampling)),
  ];
}

export function solutionPage(solution: Solution, summary: Summary, sampling: Sampling): string {
  const { title = "Solution", failure, warnings } = summary;
  return htmlPage(title, [
    failure && tagged`<p class="bad">Do not trust this result. ${failure}</p>`,
    warnings.map((warning) => tagged`<p><b>Warning:</b> ${warning}</p>`),
    pictureSection(solution, sampling),
    htmlTable([], factsOf(summary)),
    tablesOf(summary, 200).map(([header, ...rows]) => htmlTable(header, rows)),
  ]);
}
