// Edited problems, kept in the browser. Each has its own key, so that neither an example nor another tab replaces it.
import { del, get, set } from "idb-keyval";
import { notify } from "../page/notice.js";
import type { NamedFile, Parcel, Settings } from "../protocol.js";

export interface Draft {
  readonly key: string;
  readonly text: string;
  readonly settings: Settings;
  readonly hasFiles: boolean;
  /** In milliseconds since 1970. */
  readonly changed: number;
}

const prefix = "rbf:draft:1:";

export const newDraftKey = (): string => `${prefix}${Date.now()}-${Math.random().toString(36).slice(2)}`;

let hasWarned = false;

function warn(): void {
  if (!hasWarned) notify("This browser will not keep your edits. Download the problem, or share it.", "trouble");
  hasWarned = true;
}

/** The latest first. There are none where the browser forbids storage. */
export function drafts(): Draft[] {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(prefix))
      .flatMap(readDraft)
      .sort((a, b) => b.changed - a.changed);
  } catch {
    return [];
  }
}

function readDraft(key: string): Draft[] {
  try {
    const draft: Draft = { ...JSON.parse(localStorage.getItem(key) ?? ""), key };
    return typeof draft.text === "string" && typeof draft.settings.tol === "number" ? [draft] : [];
  } catch {
    return [];
  }
}

/** The text is stored at once, so that a reload just after a keystroke finds it. */
export function saveText(key: string, { text, settings, files }: Parcel): void {
  try {
    localStorage.setItem(key, JSON.stringify({ text, settings, hasFiles: files.length > 0, changed: Date.now() }));
  } catch {
    warn();
  }
}

/** Files are too large for the store of the text. */
export const saveFiles = async (key: string, files: readonly NamedFile[]): Promise<void> => {
  try {
    await set(key, files);
  } catch {
    warn();
  }
};

export async function loadFiles(key: string): Promise<readonly NamedFile[]> {
  try {
    return (await get<NamedFile[]>(key)) ?? [];
  } catch {
    return [];
  }
}

export const parcelOf = async ({ key, text, settings, hasFiles }: Draft): Promise<Parcel> => ({
  text,
  settings,
  files: hasFiles ? await loadFiles(key) : [],
});

export async function forget({ key, hasFiles }: Draft): Promise<void> {
  localStorage.removeItem(key);
  if (hasFiles) await del(key);
}
