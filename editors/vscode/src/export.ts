// What Copy and Save do in VS Code.

import * as vscode from "vscode";
import { type Export, fileName } from "./export-bar";

/** It answers with a few words on what has happened. A file is offered beside `source`. */
export async function deliver({ action, format }: Export, text: string, name: string | null, source: vscode.Uri): Promise<string> {
  if (action === "copy") {
    await vscode.env.clipboard.writeText(text);
    return `Copied as ${format.label}.`;
  }
  const folder = source.scheme === "untitled" ? vscode.workspace.workspaceFolders?.[0]?.uri : vscode.Uri.joinPath(source, "..");
  const defaultUri = folder && vscode.Uri.joinPath(folder, fileName(name, format));
  const target = await vscode.window.showSaveDialog({ defaultUri, filters: { [format.label]: [format.extension] } });
  if (!target) return "";
  await vscode.workspace.fs.writeFile(target, new TextEncoder().encode(text));
  return `Saved ${target.path.split("/").pop()}.`;
}
