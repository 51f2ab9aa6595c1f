// Light or dark: as the system says, until the reader chooses.

import { byId } from "./dom";
import type { Theme } from "./engine/protocol";

const KEY = "descent.theme";
const system = matchMedia("(prefers-color-scheme: dark)");
let chosen: string | null = null;

export function theme(): Theme {
  if (chosen === "light" || chosen === "dark") return chosen;
  return system.matches ? "dark" : "light";
}

function apply(): void {
  document.documentElement.dataset.theme = theme();
  byId("theme").textContent = theme() === "dark" ? "Light" : "Dark";
}

/** A page that is embedded in another may be refused its storage. */
function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage);
  } catch {
    // The choice then lasts until the page is closed.
  }
}

export function watchTheme(onChange: () => void): void {
  withStorage((storage) => (chosen = storage.getItem(KEY)));
  apply();
  const change = () => {
    apply();
    onChange();
  };
  system.addEventListener("change", change);
  byId("theme").addEventListener("click", () => {
    chosen = theme() === "dark" ? "light" : "dark";
    withStorage((storage) => storage.setItem(KEY, theme()));
    change();
  });
}
