// What Copy and Save do in a browser.

import { type Export, fileName } from "../../../vscode/src/export-bar";
import { copy, download } from "../outlets";

/** It answers with a few words on what has happened, or with undefined if no text came. */
export async function deliver({ action, format }: Export, coming: Promise<string | undefined>, name: string | null | undefined): Promise<string | undefined> {
  const isCopied = action === "copy" && (await copy(coming));
  const text = await coming;
  if (text === undefined) return undefined;
  if (action === "copy") return isCopied ? `Copied as ${format.label}.` : "The browser did not allow that. Use Save.";
  download(fileName(name, format), text);
  return "";
}
