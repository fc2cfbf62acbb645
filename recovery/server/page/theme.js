// Light or dark: the system's, until the user chooses.

import { byId } from "./dom.js";

const system = matchMedia("(prefers-color-scheme: dark)");

export const theme = () => localStorage.theme ?? (system.matches ? "dark" : "light");

/** Calls `onchange` whenever the theme has been set. */
export function offerThemes(onchange) {
  const apply = () => {
    document.documentElement.style.colorScheme = theme();
    byId("theme").textContent = theme() === "dark" ? "Light" : "Dark";
    onchange();
  };
  byId("theme").onclick = () => {
    localStorage.theme = theme() === "dark" ? "light" : "dark";
    apply();
  };
  system.onchange = apply;
  apply();
}
