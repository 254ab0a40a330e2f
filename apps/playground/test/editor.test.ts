import { yaml } from "@codemirror/lang-yaml";
import { EditorState } from "@codemirror/state";
import { problemSchema } from "@rbf/core";
import { shapeSchemas } from "@rbf/geometry";
import { methods } from "@rbf/suite";
import { expect, test } from "vitest";
import { completionsAt } from "../src/editor/completion.js";
import { constantsIn, methodChange } from "../src/editor/entries.js";
import { typeset, type Markup } from "../src/editor/typeset.js";

/** Braces stand for what the layout shows. */
function linear({ tag, content }: Markup): string {
  if (typeof content === "string") return content;
  const [a, b, c] = content.map(linear);
  const shapes: Record<string, string> = {
    mfrac: `{${a}/${b}}`,
    msup: `${a}^{${b}}`,
    msub: `${a}_${b}`,
    msubsup: `${a}_${b}^{${c}}`,
    mspace: " ",
  };
  return shapes[tag] ?? content.map(linear).join("");
}

test.each([
  ["-div(k * grad(u)) = 0", "−∇⋅(k ∇u)=0"],
  ["a - (b - c) - -d * 2", "a−(b−c)−(−d⋅2)"],
  ["-(a + b) * (-x)^2 * -x^2", "−(a+b) (−x)^{2}⋅(−x^{2})"],
  ["(a^b)^c + (a / b)^2 + 1e7^2", "(a^{b})^{c}+({a/b})^{2}+(10^{7})^{2}"],
  ["lap(u) * k + grad(u)^2", "(∇^{2}u) k+(∇u)^{2}"],
  ["-lap(u) * k", "(−∇^{2}u) k"],
  ["u * (t - 1) + u(t - 1)", "u⋅(t−1)+u(t−1)"],
  ["2 * (1 / 2) + 2 * 3", "2⋅{1/2}+2⋅3"],
  ["2 * (1 / 2 * x)", "2⋅{1/2} x"],
  ["dxxy(u) + dx(k * u) * v", "{∂^{3}u/∂x^{2}∂y}+({∂/∂x}(k u)) v"],
  ["dt(u)(t - 1) = 2.5e-7 * nu * nx", "({∂u/∂t})(t−1)=2.5×10^{−7} ν n_x"],
  ["caputo(u, 0.5) = dot([1, 2], grad(u))", "D_t^{0.5}u=[1,2]⋅∇u"],
  ["(x < 1) * constructor(<b>)", "(x < 1) * constructor(<b>)"],
])("%s is typeset with its meaning", (text, expected) => {
  expect(linear(typeset(text, true))).toBe(expected);
});

const vocabulary = {
  problem: problemSchema,
  shapes: shapeSchemas,
  methods: methods.map(({ about }) => about),
  functions: ["sin", "sinh", "exp"],
};
const offered = (before: string): string[] =>
  completionsAt(before, vocabulary)?.options.map(({ label }) => label) ?? [];

test.each([
  ["title: a\nbou", "boundary"],
  ["domain:\n  difference:\n    - disk: { radius: 1 }\n    - rec", "rectangle"],
  ["domain:\n  union:\n    - disk: { center: [0, 0], ra", "radius"],
  ["regions:\n  core:\n    # the hot part\n    ball:\n      ce", "center"],
  ["physics: { elasticity: { E: 1, plane: s", "strain"],
  ["method: rbf-", "rbf-fd"],
  ["method: { name: kansa, ep", "epsilon"],
  ["boundary:\n  re", "rest"],
])("after %j comes %s", (before, label) => {
  expect(offered(before)).toContain(label);
});

test.each(["# bou", "title: A sim", "equation: dt(u) = x", "equation: dt(u) = sin", "domain:\n  disk: { radius: 1e"])(
  "Enter after %j is a new line, with nothing to complete",
  (before) => {
    const found = completionsAt(before, vocabulary);
    expect(found && found.from < before.length ? found.options : []).toEqual([]);
  },
);

const stateOf = (doc: string): EditorState => EditorState.create({ doc, extensions: yaml() });

test("numbers and formulas of numbers under define are constants, and nothing else is", () => {
  const doc =
    'time: [0, 1]\ndefine: # units\n  a: 2e-3 # small\n  b: "pi / 2"\n  c: 2 * a\n  d: 1 + x\n  e: [1, 2]\n  f:\n';
  expect(constantsIn(stateOf(doc)).map(({ name, value, from, to }) => [name, value, doc.slice(from, to)])).toEqual([
    ["a", 0.002, "2e-3"],
    ["b", Math.PI / 2, '"pi / 2"'],
  ]);
  expect(constantsIn(stateOf('{ "define": { "k": -3 } }'))).toMatchObject([{ name: "k", value: -3 }]);
});

test.each([
  ["a: 1", "a: 1\nmethod: mfs\n"],
  ["method: kansa # dense\na: 1\n", "method: mfs # dense\na: 1\n"],
  ["method:\n  name: kansa\n  degree: 2\na: 1\n", "method: mfs\na: 1\n"],
  ["a: 1\nmethod:\n", "a: 1\nmethod: mfs\n"],
  ['{ "a": 1 }', '{ "method": "mfs", "a": 1 }'],
  ['{ "method": { "name": "kansa" }, "a": 1 }', '{ "method": "mfs", "a": 1 }'],
])("choosing a method rewrites %j", (doc, expected) => {
  const state = stateOf(doc);
  expect(state.update({ changes: methodChange(state, "mfs") }).state.doc.toString()).toBe(expected);
});
