// What one tab remembers over a reload. Where the browser forbids storage, it remembers nothing.

type Key = "draft" | "tab" | "choices" | "busy";

export function recall(key: Key): string | undefined {
  try {
    return sessionStorage.getItem(`rbf:${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: Key, value: string | undefined): void {
  try {
    if (value === undefined) sessionStorage.removeItem(`rbf:${key}`);
    else sessionStorage.setItem(`rbf:${key}`, value);
  } catch {
    // The store of drafts tells the user.
  }
}
