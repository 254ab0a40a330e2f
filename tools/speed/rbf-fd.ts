import { solve, spacingFor } from "@rbf/core";
import { scatterNodes } from "@rbf/geometry";
import { rbfFd } from "@rbf/kansa";
import { elapsedOf, peakGigabytes, type Subject } from "./frame/subject.js";
import { domain, wall } from "./frame/wall.js";

export default {
  title: "rbf-fd on a wall with a pipe, up to a million nodes, with the estimate",
  *measure() {
    yield { name: "the default tolerance, from a cold start", value: elapsedOf(() => solve(wall, rbfFd())), unit: "s" };
    const times: number[] = [];
    for (const nodes of [1e4, 1e5, 1e6]) {
      let estimate = NaN;
      times.push(elapsedOf(() => (estimate = solve(wall, rbfFd(), { nodes }).errorEstimate)));
      yield { name: `${nodes.toExponential()} nodes`, value: times[times.length - 1], unit: "s" };
      yield { name: "  its estimate", value: estimate };
      yield { name: "  peak memory", value: peakGigabytes(), unit: "GB", atMost: 4 };
    }
    yield { name: "growth from 1e4 to 1e5", value: times[1] / times[0], unit: "times", atMost: 25 };
    yield { name: "growth from 1e5 to 1e6", value: times[2] / times[1], unit: "times", atMost: 14 };
    const nodes = elapsedOf(() => scatterNodes(domain, spacingFor(domain, 1e5)));
    yield { name: "1e5 nodes made, as a share of their solve", value: nodes / times[1], atMost: 0.2 };
  },
} satisfies Subject;
