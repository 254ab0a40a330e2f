import { problem, refine, solve, spacingFor, type Domain } from "@rbf/core";
import { difference, disk, rectangle, scatterNodes } from "@rbf/geometry";
import { rbfFd } from "@rbf/kansa";
import { peakGigabytes, secondsOf, type Subject } from "./frame/subject.js";

const domain: Domain = difference(
  rectangle({ from: [0, 0], to: [2, 1] }),
  disk({ center: [1, 0.5], radius: 0.2, name: "pipe" }),
);
const wall = problem({
  domain,
  equation: "-div((1 + x / 2) * grad(u)) = 0",
  boundary: { pipe: "u = 100", "left, right": "dn(u) = 5 * (20 - u)", rest: "dn(u) = 0" },
});

export default {
  title: "rbf-fd on a wall with a pipe, from 1e4 to 1e5 nodes",
  *measure() {
    yield { name: "the default tolerance, from a cold start", value: secondsOf(() => solve(wall, rbfFd())), unit: "s" };
    const [small, large] = [1e4, 1e5].map((nodes) => secondsOf(() => [...refine(wall, rbfFd(), { nodes })]));
    yield { name: "1e4 nodes, with the estimate", value: small, unit: "s" };
    yield { name: "1e5 nodes", value: large, unit: "s" };
    yield { name: "growth", value: large / small, unit: "times", atMost: 25 };
    yield { name: "peak memory", value: peakGigabytes(), unit: "GB", atMost: 2 };
    const nodes = secondsOf(() => scatterNodes(domain, spacingFor(domain, 1e5)));
    yield { name: "1e5 nodes made, as a share of their solve", value: nodes / large, atMost: 0.2 };
  },
} satisfies Subject;
