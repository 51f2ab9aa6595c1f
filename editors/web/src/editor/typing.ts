// What keys do while one writes: λ, indentation, brackets and completion. The rules are those of the VS Code extension.

import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap, type CompletionContext, completionKeymap } from "@codemirror/autocomplete";
import { bracketMatching } from "@codemirror/language";
import { type ChangeSpec, EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import language from "../../../vscode/language-configuration.json";
import { abbreviationLength } from "../../../vscode/src/abbreviation";
import { indentOfNewLine, strayIndent } from "../../../vscode/src/indent";
import type { Host } from "./host";
import { offsetOf, placeOf } from "./places";

export function insertLambda(view: EditorView): boolean {
  view.dispatch(view.state.replaceSelection("λ"), { userEvent: "input", scrollIntoView: true });
  return true;
}

function textBeforeCursor({ doc, selection }: EditorState): string {
  return doc.sliceString(doc.lineAt(selection.main.from).from, selection.main.from);
}

function expandAbbreviation(view: EditorView, key: " " | "Tab"): boolean {
  const { from, empty } = view.state.selection.main;
  const length = empty ? abbreviationLength(textBeforeCursor(view.state), key) : 0;
  if (length > 0) view.dispatch({ changes: { from: from - length, to: from, insert: "λ" }, userEvent: "input" });
  return length > 0;
}

function newLine(view: EditorView): boolean {
  const { doc, selection } = view.state;
  const { from, to } = selection.main;
  const before = textBeforeCursor(view.state);
  const insert = `\n${indentOfNewLine(doc.sliceString(0, from), doc.sliceString(to))}`;
  // No spaces stay on a line that is left blank, and those after the cursor make way for the new indent.
  const start = before.trim() === "" ? from - before.length : from;
  const spaces = before.trim() === "" ? 0 : doc.sliceString(to, doc.lineAt(to).to).search(/\S|$/);
  view.dispatch({ changes: { from: start, to: to + spaces, insert }, selection: { anchor: start + insert.length }, userEvent: "input", scrollIntoView: true });
  return true;
}

/** Takes a stray indent from pasted items. */
const pasting = EditorState.transactionFilter.of((transaction) => {
  if (!transaction.isUserEvent("input.paste")) return transaction;
  const text = transaction.newDoc;
  const changes: ChangeSpec[] = [];
  transaction.changes.iterChangedRanges((_fromBefore, _toBefore, from, to) => {
    const first = text.lineAt(from);
    if (text.sliceString(first.from, from).trim() !== "") return;
    const stray = strayIndent(text.sliceString(0, first.from), text.sliceString(first.from, to));
    for (let number = first.number; stray > 0 && number <= text.lineAt(to - 1).number; number++) {
      const line = text.line(number);
      changes.push({ from: line.from, to: line.from + Math.min(stray, line.text.search(/\S|$/)) });
    }
  });
  return [transaction, { changes, sequential: true }];
});

export function typing(host: Host): Extension {
  const complete = async ({ state, pos, explicit }: CompletionContext) => {
    const found = await host.ask("completions", { at: placeOf(state.doc, pos) });
    const from = found ? offsetOf(state.doc, found.range[0]) : pos;
    // After one letter, as in `λx. x`, a list would only be in the way.
    if (!found || (!explicit && pos - from < 2)) return null;
    return { from, options: found.names.map(({ label, type, detail }) => ({ label, type, detail: detail ?? undefined })) };
  };
  return [
    EditorState.languageData.of(() => [{ commentTokens: { line: language.comments.lineComment }, closeBrackets: { brackets: ["(", "["] } }]),
    bracketMatching(),
    closeBrackets(),
    pasting,
    // The keyboard of a phone sends text, and no key for a space.
    EditorView.inputHandler.of((view, _from, _to, text) => text === " " && expandAbbreviation(view, text)),
    // Enter always ends the line. Tab takes a suggestion, and otherwise indents.
    autocompletion({ override: [complete], defaultKeymap: false, icons: false }),
    keymap.of([
      ...completionKeymap.filter(({ key }) => key !== "Enter"),
      ...closeBracketsKeymap,
      { key: "Tab", run: (view) => expandAbbreviation(view, "Tab") || acceptCompletion(view) },
      { key: "Enter", run: newLine },
      { key: "Alt-l", mac: "Ctrl-Alt-l", run: insertLambda },
    ]),
  ];
}
