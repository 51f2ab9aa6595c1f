// Copy and Save, for what a view shows. It needs only the DOM and media/export-bar.css, so a web page can use it too.

import { button, element, sentence } from "./dom";

export interface Format {
  /** The `format` of the request that gives the text. */
  id: string;
  label: string;
  extension: string;
}

export interface Export {
  action: "copy" | "save";
  format: Format;
}

export const PICTURE_FORMATS: Format[] = [
  { id: "svg", label: "SVG", extension: "svg" },
  { id: "tikz", label: "TikZ", extension: "tex" },
];

export const STEPS_FORMATS: Format[] = [
  { id: "text", label: "text", extension: "txt" },
  { id: "latex", label: "LaTeX", extension: "tex" },
  { id: "elsa", label: "Elsa", extension: "lc" },
];

export const NOT_READY = "There is nothing to export just now.";

/** Whether the view of loops in `root` has drawn any. */
export function hasPicture(root: HTMLElement): boolean {
  return root.querySelector("svg g") !== null;
}

/** A definition's name may hold characters that a file's cannot. */
export function fileName(name: string | null | undefined, format: Format): string {
  return `${name?.replace(/[^\p{L}\p{N}_-]/gu, "").slice(0, 60) || "descent"}.${format.extension}`;
}

/** `perform` answers with a few words on what has happened. */
export function exportBar(formats: Format[], perform: (wanted: Export) => Promise<string>): HTMLElement {
  const choice = document.createElement("select");
  choice.ariaLabel = "Format";
  choice.append(...formats.map(({ id, label }) => new Option(label, id)));
  const outcome = element("span", "export-outcome");
  outcome.role = "status";
  let timer: number | undefined;
  const run = async (action: Export["action"]): Promise<void> => {
    const format = formats[choice.selectedIndex];
    if (!format) return;
    const words = await perform({ action, format });
    outcome.replaceChildren(...sentence(words));
    window.clearTimeout(timer);
    timer = window.setTimeout(() => outcome.replaceChildren(), Math.max(4000, 100 * words.length));
  };
  return element("div", "export-bar", button("Copy", () => run("copy")), button("Save", () => run("save")), "as", choice, outcome);
}
