// What keys do while one writes: λ, indentation, brackets and completion. The rules are those of the VS Code extension.

import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap, type CompletionContext, completionKeymap } from "@codemirror/autocomplete";
import { bracketMatching } from "@codemirror/language";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import language from "../../../vscode/language-configuration.json";
import { abbreviationLength } from "../../../vscode/src/abbreviation";
import type { Host } from "./host";
import { offsetOf, placeOf } from "./places";

const indenting = language.onEnterRules.filter(({ action }) => action.indent === "indent").map(({ beforeText }) => new RegExp(beforeText));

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

/** An indented line continues the definition above, so Enter on a blank line goes back to column 0. */
function newLine(view: EditorView): boolean {
  const { from, to } = view.state.selection.main;
  const before = textBeforeCursor(view.state);
  let change = { from: from - before.length, to, insert: "\n" };
  if (before.trim() !== "") {
    const indent = before.slice(0, before.length - before.trimStart().length);
    change = { from, to, insert: `\n${indent}${indenting.some((rule) => rule.test(before)) ? "  " : ""}` };
  } else if (view.state.doc.sliceString(to, view.state.doc.lineAt(to).to).trim() !== "") {
    change.insert += before;
  }
  view.dispatch({ changes: change, selection: { anchor: change.from + change.insert.length }, userEvent: "input", scrollIntoView: true });
  return true;
}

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
    // The keyboard of a phone sends text, and no key for a space.
    EditorView.inputHandler.of((view, _from, _to, text) => text === " " && expandAbbreviation(view, text)),
    // Enter always ends the line. Tab takes a suggestion, and otherwise leaves the editor.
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
