// The pages of the manual, and the blocks of code in them. docs/contributing.md explains the markers.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../../apps/runner/test/rbf.js";

export const textOf = (page: string): string => readFileSync(join(root, page), "utf8").replaceAll("\r\n", "\n");

/** Paths from the root. The generated reference is not part of the repository. */
export const filesIn = (folder: string, pattern: RegExp): string[] =>
  readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .map((file) => `${folder}/${file.replaceAll("\\", "/")}`)
    .filter((file) => pattern.test(file) && !file.startsWith("docs/reference/"))
    .sort();

export const packageFolders = ["packages", "apps"]
  .flatMap((group) => readdirSync(join(root, group)).map((name) => `${group}/${name}`))
  .filter((folder) => existsSync(join(root, folder, "package.json")));

export const pages = ["README.md", ...filesIn("docs", /\.md$/), ...packageFolders.map((own) => `${own}/README.md`)];

export interface Block {
  /** The page and the line, for messages. */
  readonly place: string;
  readonly language: string;
  readonly code: string;
  /** The name under which the reader is told to save it. */
  readonly file?: string;
  readonly marker?: "continues" | "fragment" | "not run";
}

const fenced = /^(?:<!-- (continues|fragment|not run): \S.* -->\n\n)?( *)```(\w*)(?: file=(\S+))?\n([^]*?)^\2```$/gm;

export function blocksOf(page: string): Block[] {
  const text = textOf(page);
  return Array.from(text.matchAll(fenced), ({ 1: marker, 2: indent, 3: language, 4: file, 5: code, index }) => ({
    place: `${page}:${text.slice(0, index).split("\n").length}`,
    language,
    code: code.replace(new RegExp(`^${indent}`, "gm"), ""),
    file,
    marker: marker as Block["marker"],
  }));
}

export const proseOf = (page: string): string => textOf(page).replace(fenced, "");

/** The commands of a shell block without their comments, and with `rbf` for its spelling in a clone. */
export const commandsOf = ({ code }: Block): string[] =>
  code
    .split("\n")
    .map((line) => line.replace(/(^|\s+)#.*/, "").replace(/^(npm start --|npx rbf) /, "rbf "))
    .filter((line) => line !== "");
