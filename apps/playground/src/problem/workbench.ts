// The problem being worked on: its text, its files and its settings.
import { checkSchema, describeSchema } from "@rbf/core";
import { Editor } from "../editor/editor.js";
import { Sliders } from "../editor/sliders.js";
import { limits, useTheCommand } from "../limits.js";
import { button, byId, element, fill, setOptions } from "../page/dom.js";
import { remember } from "../page/session.js";
import type { NamedFile, Parcel, Settings, Statement } from "../protocol.js";
import { newDraftKey, saveFiles, saveText } from "./drafts.js";
import { settingSchemas } from "./settings.js";

/** Typing waits for a pause, a slider wants answers while it moves, and the rest is acted on at once. */
export type Change = "typed" | "slid" | "set" | "opened";

const settingNames = ["tol", "nodes", "samples"] as const;

export class Workbench {
  onChange?: (change: Change) => void;
  readonly editor: Editor;
  private readonly sliders: Sliders;
  private readonly method = byId<HTMLSelectElement>("method");
  private files: readonly NamedFile[] = [];
  private settings: Settings = { tol: 1e-4 };
  /** An example or a link becomes a draft with its first edit. */
  private key: string | undefined;
  private savedFiles: readonly NamedFile[] | undefined;

  constructor() {
    this.editor = new Editor(byId("editor"), (change) => this.changed(change));
    this.sliders = new Sliders(byId("sliders"), this.editor);
    this.method.addEventListener("change", () => this.editor.setMethod(this.method.value));
    for (const name of settingNames) byId(name).addEventListener("change", () => this.readSetting(name));
  }

  get parcel(): Parcel {
    return { text: this.editor.text, files: this.files, settings: this.settings };
  }

  /** `key` is that of the draft that it is, or is to be. */
  open({ text, files, settings }: Parcel, key?: string): void {
    [this.files, this.settings, this.key, this.savedFiles] = [files, settings, key, undefined];
    this.editor.open(text);
    this.sliders.reset();
    this.showFiles();
    for (const name of settingNames) {
      const value = settings[name];
      byId<HTMLInputElement>(name).value = (name === "tol" ? value?.toExponential() : value?.toString()) ?? "";
      byId<HTMLInputElement>(name).setCustomValidity("");
    }
    if (key) this.save();
    this.onChange?.("opened");
  }

  /** A file takes the place of one with the same name. */
  attach(added: readonly NamedFile[]): void {
    const files = [...this.files.filter(({ name }) => !added.some((other) => other.name === name)), ...added];
    if (files.reduce((sum, { content }) => sum + content.length, 0) > limits.fileBytes)
      throw new Error(`That is too large: a page takes ${limits.fileBytes / 1e6} MB of files. ${useTheCommand}`);
    this.setFiles(files);
  }

  /** Takes in what was read in the text as it now stands. */
  learn(statement: Statement): void {
    this.editor.statement = statement;
    const methods = statement.methods.toSorted((a, b) => Number(Boolean(a.refusal)) - Number(Boolean(b.refusal)));
    setOptions(
      this.method,
      methods.map(({ name, refusal }) => (refusal ? `${name} (does not apply)` : name)),
      methods.map(({ name }) => name),
    );
    this.method.value = statement.method;
    byId("samples-control").hidden = !statement.isRandom;
  }

  private setFiles(files: readonly NamedFile[]): void {
    this.files = files;
    this.showFiles();
    this.changed("set");
  }

  private showFiles(): void {
    const chip = (file: NamedFile): HTMLElement => {
      const remove = (): void => this.setFiles(this.files.filter((other) => other !== file));
      return element("li", {}, file.name, button("×", remove, { class: "plain", "aria-label": `Remove ${file.name}` }));
    };
    fill(byId("files"), ...this.files.map(chip));
  }

  private readSetting(name: keyof Settings): void {
    const input = byId<HTMLInputElement>(name);
    const value = input.value.trim() === "" && name !== "tol" ? undefined : Number(input.value);
    try {
      if (value !== undefined) checkSchema(settingSchemas[name], value);
    } catch {
      input.setCustomValidity(`Give ${describeSchema(settingSchemas[name])}.`);
      input.reportValidity();
      return;
    }
    input.setCustomValidity("");
    this.settings = { ...this.settings, [name]: value };
    this.changed("set");
  }

  private save(): void {
    this.key ??= newDraftKey();
    saveText(this.key, this.parcel);
    if (this.files.length > 0 && this.files !== this.savedFiles) void saveFiles(this.key, this.files);
    this.savedFiles = this.files;
    remember("draft", this.key);
    // The address would bring back the problem as it was before the edit.
    if (location.hash) history.replaceState(undefined, "", location.pathname + location.search);
  }

  private changed(change: Change): void {
    this.save();
    this.sliders.update();
    this.onChange?.(change);
  }
}
