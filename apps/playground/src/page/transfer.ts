// Files into the page and out of it.
import { limits, useTheCommand } from "../limits.js";
import type { NamedFile } from "../protocol.js";
import { button, byId, element, fill, messageOf } from "./dom.js";
import { notify } from "./notice.js";

async function contentsOf(files: readonly File[]): Promise<NamedFile[]> {
  if (files.reduce((sum, { size }) => sum + size, 0) > limits.fileBytes)
    throw new Error(`That is too large: a page takes ${limits.fileBytes / 1e6} MB of files. ${useTheCommand}`);
  return Promise.all(
    files.map(async (file) => {
      const buffer = await file.arrayBuffer().catch(() => {
        throw new Error(`${file.name} cannot be read. If it is a folder, drop the files that are in it.`);
      });
      return { name: file.name, content: new Uint8Array(buffer) };
    }),
  );
}

/** Takes files that are dropped anywhere on the page, or picked with its button. */
export function receiveFiles(take: (files: NamedFile[]) => Promise<void> | void): void {
  const receive = (files: FileList | null): void => {
    if (!files?.length) return;
    contentsOf(Array.from(files))
      .then(take)
      .catch((error) => notify(messageOf(error), "trouble"));
  };
  const picker = byId<HTMLInputElement>("picker");
  byId("open").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    receive(picker.files);
    picker.value = "";
  });
  // Capturing keeps the editor from pasting a dropped file's text.
  const listen = (type: "dragover" | "dragleave" | "drop", handle: (event: DragEvent) => void): void =>
    addEventListener(
      type,
      (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        event.stopPropagation();
        document.body.classList.toggle("dropping", type === "dragover");
        handle(event);
      },
      { capture: true },
    );
  listen("dragover", () => undefined);
  listen("dragleave", () => undefined);
  listen("drop", (event) => receive(event.dataTransfer?.files ?? null));
}

export interface Download {
  readonly name: string;
  make(): Promise<NamedFile | undefined>;
}

const purposes: Readonly<Record<string, string>> = {
  yaml: "the problem, for the rbf command",
  csv: "a table",
  json: "everything, for a program",
  vtu: "for ParaView",
  pvd: "a series in time, zipped",
  png: "a picture",
  svg: "a drawing",
  html: "a report",
  md: "Markdown tables",
  tex: "LaTeX tables",
  geojson: "contours",
  asc: "a raster for GIS",
  model: "the fit, for rbf interpolate",
};

async function save({ name, make }: Download): Promise<void> {
  let close: (() => void) | undefined;
  const slow = setTimeout(() => (close = notify(`Writing ${name}…`)), 400);
  try {
    const file = await make();
    if (!file) throw new Error(`${name} was not written, for the result changed meanwhile.`);
    const address = URL.createObjectURL(new Blob([file.content.slice()]));
    element("a", { href: address, download: file.name }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
  } catch (error) {
    notify(messageOf(error), "trouble");
  } finally {
    clearTimeout(slow);
    close?.();
  }
}

/** Fills the menu of downloads each time that it opens. */
export function offerDownloads(list: () => readonly Download[]): void {
  const menu = byId("downloads");
  menu.addEventListener("beforetoggle", ({ newState }) => {
    if (newState !== "open") return;
    const entries = list().map((download) => {
      const extension = download.name.replace(/^.*\./, "");
      const content = element("span", {}, element("code", {}, `.${extension}`), ` ${purposes[extension] ?? ""}`);
      return button(content, () => (menu.hidePopover(), void save(download)), { class: "plain" });
    });
    fill(menu, ...entries, entries.length === 0 && element("p", { class: "note" }, "There is no result yet."));
  });
}

/** A title as the start of a file's name. */
export const stemOf = (title: string | undefined): string =>
  (title?.toLowerCase().match(/[\p{L}\d]+/gu) ?? ["problem"]).slice(0, 5).join("-").slice(0, 60);
