// What happens as one types, beyond what language-configuration.json can say.

import * as vscode from "vscode";
import { abbreviationLength } from "./abbreviation";

function textBefore(document: vscode.TextDocument, position: vscode.Position): string {
  return document.lineAt(position.line).text.slice(0, position.character);
}

/** Turns `\lambda` into λ when a space follows it. Tab is left to the snippets. */
export function replaceAbbreviations(): vscode.Disposable {
  const pending = new Set<number>();
  let isEditing = false;
  // An edit is refused if a key has been pressed meanwhile, so each place is looked at afresh until it is done.
  const replace = async (editor: vscode.TextEditor) => {
    isEditing = true;
    for (let tries = 0; pending.size > 0 && tries < 50; tries++) {
      const offset = Math.max(...pending);
      const space = editor.document.positionAt(offset);
      const length = editor.document.lineAt(space.line).text[space.character] === " " ? abbreviationLength(textBefore(editor.document, space), " ") : 0;
      const range = new vscode.Range(space.translate(0, -length), space.translate(0, 1));
      if (length > 0 && !(await editor.edit((edit) => edit.replace(range, "λ")))) continue;
      const rest = [...pending].filter((other) => other !== offset);
      pending.clear();
      for (const other of rest) pending.add(other > offset ? other - length : other);
    }
    pending.clear();
    isEditing = false;
  };
  return vscode.workspace.onDidChangeTextDocument(async ({ document, contentChanges, reason }) => {
    const editor = vscode.window.activeTextEditor;
    const [change, another] = contentChanges;
    if (editor?.document !== document || document.languageId !== "lambda" || reason !== undefined || another) return;
    if (change?.text !== " " || abbreviationLength(textBefore(document, change.range.start), " ") === 0) return;
    pending.add(change.rangeOffset);
    if (!isEditing) await replace(editor);
  });
}
