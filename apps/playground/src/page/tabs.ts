import { byId } from "./dom.js";

export const tabNames = ["solve", "compare", "interpolate"] as const;
export type TabName = (typeof tabNames)[number];

export function showTab(chosen: TabName): void {
  document.body.dataset.tab = chosen;
  for (const name of tabNames) {
    byId(`${name}-tab`).setAttribute("aria-selected", String(name === chosen));
    byId(`${name}-tab`).tabIndex = name === chosen ? 0 : -1;
    byId(name).hidden = name !== chosen;
  }
  byId("problem").hidden = chosen === "interpolate";
  byId("table").hidden = chosen !== "interpolate";
}

/** The arrow keys move among the tabs without choosing one, for choosing starts work. */
export function listenToTabs(choose: (name: TabName) => void): void {
  tabNames.forEach((name, i) => {
    byId(`${name}-tab`).addEventListener("click", () => choose(name));
    byId(`${name}-tab`).addEventListener("keydown", ({ key }) => {
      const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? tabNames.length - 1 : 0;
      if (step) byId(`${tabNames[(i + step) % tabNames.length]}-tab`).focus();
    });
  });
}
