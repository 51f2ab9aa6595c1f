// What Copy and Save do in a browser.

import { type Export, fileName } from "../../../vscode/src/export-bar";
import { element } from "../dom";

/** It answers with a few words on what has happened. */
export async function deliver({ action, format }: Export, text: string, name: string | null | undefined): Promise<string> {
  if (action === "save") {
    const href = URL.createObjectURL(new Blob([text]));
    Object.assign(element("a", ""), { href, download: fileName(name, format) }).click();
    window.setTimeout(() => URL.revokeObjectURL(href), 60_000);
    return "";
  }
  try {
    await navigator.clipboard.writeText(text);
    return `Copied as ${format.label}.`;
  } catch {
    return "The browser did not allow that. Use Save.";
  }
}
