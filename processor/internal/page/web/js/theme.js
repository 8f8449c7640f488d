// Light or dark: the system's choice, until the button overrules it.

import { byId } from "./dom.js";

const key = "alpa-theme";

export function startTheme() {
  const root = document.documentElement, system = matchMedia("(prefers-color-scheme: dark)");
  withStorage((storage) => (root.dataset.theme = storage.getItem(key) ?? ""));
  byId("theme").onclick = () => {
    const [usual, other] = system.matches ? ["dark", "light"] : ["light", "dark"];
    const theme = (root.dataset.theme = (root.dataset.theme || usual) === usual ? other : "");
    withStorage((storage) => storage.setItem(key, theme));
  };
}

/** @param {(storage: Storage) => void} use */
function withStorage(use) {
  try {
    use(localStorage);
  } catch {
    // A sandboxed preview has no storage. The choice then lasts for this visit.
  }
}
