// Applies the rules of `indent.ts` after Enter and after a paste. Those of language-configuration.json see only one line.

import * as vscode from "vscode";
import { indentOfNewLine, strayIndent } from "./indent";

/** A line, the indent that it has, and the one that it should have. */
interface Mend {
  line: number;
  from: string;
  to: string;
}

function indentAt(document: vscode.TextDocument, line: number): string {
  const { text, firstNonWhitespaceCharacterIndex } = document.lineAt(line);
  return text.slice(0, firstNonWhitespaceCharacterIndex);
}

function textBetween(document: vscode.TextDocument, start: vscode.Position, end: vscode.Position): string {
  return document.getText(new vscode.Range(start, end)).replaceAll("\r", "");
}

function mendsFor(document: vscode.TextDocument, { range: { start }, rangeOffset, text }: vscode.TextDocumentContentChangeEvent): Mend[] {
  const [top, end] = [new vscode.Position(0, 0), document.positionAt(rangeOffset + text.length)];
  if (/^\r?\n[ \t]*$/.test(text)) {
    const to = indentOfNewLine(textBetween(document, top, start), textBetween(document, end, new vscode.Position(end.line + 2, 0)));
    return start.character > 0 ? [{ line: end.line, from: indentAt(document, end.line), to }] : [];
  }
  const lineStart = start.with({ character: 0 });
  const isPaste = /\S\s|\s\S/.test(text) && textBetween(document, lineStart, start).trim() === "";
  const stray = isPaste ? strayIndent(textBetween(document, top, lineStart), textBetween(document, lineStart, end)) : 0;
  const mends = [];
  for (let line = start.line; stray > 0 && line < end.line + Math.sign(end.character); line++) {
    mends.push({ line, from: indentAt(document, line), to: indentAt(document, line).slice(stray) });
  }
  return mends;
}

/** An edit is refused if a key has been pressed meanwhile, so it is tried again on the lines that still have their indent. */
async function apply(editor: vscode.TextEditor, mends: Mend[]): Promise<void> {
  const { document } = editor;
  for (let tries = 0; tries < 50; tries++) {
    const due = mends.filter(({ line, from, to }) => from !== to && line < document.lineCount && indentAt(document, line) === from);
    if (due.length === 0) return;
    const replace = (edit: vscode.TextEditorEdit) => {
      for (const { line, from, to } of due) {
        if (to.startsWith(from)) edit.insert(new vscode.Position(line, 0), to.slice(from.length));
        else edit.replace(new vscode.Range(line, 0, line, from.length), to);
      }
    };
    if (await editor.edit(replace, { undoStopBefore: false, undoStopAfter: false })) return;
  }
}

export function mendIndents(): vscode.Disposable {
  return vscode.workspace.onDidChangeTextDocument(async ({ document, contentChanges, reason }) => {
    const editor = vscode.window.activeTextEditor;
    if (editor?.document !== document || document.languageId !== "lambda" || reason !== undefined) return;
    if (vscode.workspace.getConfiguration("editor", document).get("autoIndent") === "none") return;
    // Only what happens at the cursor is the user's typing. A formatter, or a change on the disk, is left alone.
    const [change, another] = contentChanges;
    if (change && !another && change.range.start.line === editor.selection.start.line) await apply(editor, mendsFor(document, change));
  });
}
