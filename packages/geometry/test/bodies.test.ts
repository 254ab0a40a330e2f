import type { Domain } from "@rbf/core";
import { expect, test } from "vitest";
import { ball, box, cylinder, difference, disk, interval, union } from "../src/index.js";

const round = (name: string, x: number, radius: number): Domain => disk({ center: [x, 0], radius, name });
const globe = (name: string, x: number, radius: number): Domain => ball({ center: [x, 0, 0], radius, name });
const ring = (): Domain => difference(round("a", 0, 4), round("b", 0, 3));
const block = (): Domain => box({ from: [-1, -1, -1], to: [1, 1, 1], name: "a" });
const rod = (): Domain => cylinder({ from: [0, 0, 0], to: [4, 1, 0.5], radius: 0.2, name: "c" });

test.each<[string, () => Domain, string[]]>([
  [
    "two intervals",
    () => union(interval({ from: 0, to: 1, name: "a" }), interval({ from: 2, to: 3, name: "b" })),
    ["a", "b"],
  ],
  ["a ring", ring, ["ab"]],
  ["disks that overlap", () => union(round("a", 0, 1), round("b", 1.9, 1)), ["ab"]],
  ["a ring within a ring", () => union(ring(), difference(round("c", 0, 2), round("d", 0, 1))), ["ab", "cd"]],
  [
    "a hollow ball beside a ball",
    () => union(difference(globe("a", 0, 2), globe("b", 0, 1)), globe("c", 4, 1)),
    ["ab", "c"],
  ],
  [
    "a ball within a hollow ball",
    () => union(difference(globe("a", 0, 3), globe("b", 0, 2)), globe("c", 0, 1)),
    ["ab", "c"],
  ],
  ["balls that overlap", () => union(globe("a", 0, 1), globe("b", 1.9, 1)), ["ab"]],
  [
    "a block and a ball on a rod",
    () => union(block(), rod(), ball({ center: [4, 1, 0.5], radius: 1, name: "b" })),
    ["abc"],
  ],
  ["two balls of one name", () => union(globe("a", 0, 1), globe("a", 3, 1)), ["a", "a"]],
])("the separate bodies of %s", (_, domain, expected) => {
  const names = domain()
    .bodies()
    .map((body) => [..."abcd"].filter((name) => body.some((piece) => piece.names.includes(name))).join(""));
  expect(names.sort()).toEqual(expected);
});
