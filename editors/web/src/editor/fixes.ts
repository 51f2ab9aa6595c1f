// Quick fixes as buttons, and the menu of them at the cursor.

import type { EditorView } from "@codemirror/view";
import { sentence } from "../../../vscode/src/dom";
import { button, element } from "../dom";
import type { Fix } from "../engine/protocol";
import type { Host } from "./host";
import { cursorOf, spanOf } from "./places";
import { showPopup } from "./popup";

/** `fixes` are for the text as it is now, and do nothing once it has changed. */
export function fixButtons(view: EditorView, fixes: Fix[]): HTMLButtonElement[] {
  const text = view.state.doc;
  const apply = ({ edits }: Fix) => {
    if (view.state.doc !== text) return;
    view.dispatch({ changes: edits.map((edit) => ({ ...spanOf(text, edit.range), insert: edit.text })), userEvent: "fix" });
    view.focus();
  };
  return fixes.map((fix) => button("fix", () => apply(fix), ...sentence(fix.title)));
}

export async function openFixMenu(view: EditorView, host: Host): Promise<void> {
  const fixes = await host.ask("fixes", { at: cursorOf(view.state), trigger: "invoked" });
  if (!fixes || !view.hasFocus) return;
  if (fixes.length === 0) return host.remark("There is no quick fix here.");
  const buttons = fixButtons(view, fixes);
  const dom = element("div", "fixes", ...buttons);
  // Safari gives a clicked button no focus, so the menu would close before the click.
  dom.addEventListener("mousedown", (event) => event.preventDefault());
  dom.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      buttons.at((buttons.findIndex((other) => other === event.target) + step) % buttons.length)?.focus();
    } else if (event.key === "Escape") {
      view.focus();
      showPopup(view, null);
    } else {
      return;
    }
    event.preventDefault();
  });
  showPopup(view, { pos: view.state.selection.main.from, create: () => ({ dom }) });
  buttons[0]?.focus({ preventScroll: true });
}
