import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { fragmentOf, parcelIn } from "../src/problem/link.js";

const packed = (json: string): string => `#v1=${deflateSync(json).toString("base64url")}`;

test("a link gives back its text, files and settings", async () => {
  const content = Uint8Array.from({ length: 70_000 }, (_, i) => (i * i) % 257);
  const parcel = {
    text: "title: Größe 𝒰\n",
    files: [{ name: "__proto__", content }],
    settings: { tol: 1e-7, nodes: 40 },
  };
  const fragment = await fragmentOf(parcel);
  expect(fragment).toMatch(/^#v1=[\w-]+$/);
  expect(await parcelIn(fragment)).toEqual(parcel);
});

test("the stored link of version 1 opens", async () => {
  const fragment = readFileSync(new URL("../../../test-fixtures/links/version-1.txt", import.meta.url), "utf8").trim();
  const { text, files, settings } = await parcelIn(fragment);
  expect(text).toMatch(/^title: A tank that fills \(m³\)\n/);
  expect(files.map(({ name, content }) => [name, new TextDecoder().decode(content)])).toEqual([
    ["inflow.csv", "t,q\n0,0\n1,2\n"],
  ]);
  expect(settings).toEqual({ tol: 1e-8, samples: 50 });
});

test.each([
  ["#v2=abc", /version 2.*newer release/],
  ["#v1=", /damaged/],
  ["#v1=%%%", /damaged/],
  [packed("null"), /damaged/],
  [packed('{ "problem": "", "files": [], "tol": -1 }'), /damaged.*tol/],
  [packed('{ "problem": 3, "files": [], "tol": 0.1 }'), /damaged.*problem/],
  [packed(JSON.stringify({ problem: "#".repeat(3e5), files: [], tol: 0.1 })), /too large/],
  [packed(" ".repeat(2e7)), /too large/],
])("a bad link is refused with its cause: %#", async (fragment, cause) => {
  await expect(parcelIn(fragment)).rejects.toThrow(cause);
});

test("no link is made that could not be opened", async () => {
  const files = [{ name: "large.stl", content: new Uint8Array(1.9e6) }];
  await expect(fragmentOf({ text: "", files, settings: { tol: 0.1 } })).rejects.toThrow(/too large/);
});
