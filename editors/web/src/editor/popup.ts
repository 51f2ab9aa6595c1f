// The one popup at the cursor. It closes with an edit, a move of the cursor or Escape, and when the focus leaves the editor.

import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { closeHoverTooltips, type EditorView, keymap, showTooltip, type Tooltip, ViewPlugin } from "@codemirror/view";

const setPopup = StateEffect.define<Tooltip | null>();

const popup = StateField.define<Tooltip | null>({
  create: () => null,
  update(shown, transaction) {
    for (const effect of transaction.effects) if (effect.is(setPopup)) return effect.value;
    return transaction.docChanged || transaction.selection ? null : shown;
  },
  provide: (field) => showTooltip.from(field),
});

/** It takes the place of any other, a hover under the pointer too. */
export function showPopup(view: EditorView, shown: Tooltip | null): void {
  view.dispatch({ effects: [setPopup.of(shown), closeHoverTooltips] });
}

const closeOnLeaving = ViewPlugin.define((view) => {
  // Where the focus has gone is known only after the event, which may come in the middle of an update.
  const check = () =>
    window.setTimeout(() => {
      if (view.state.field(popup) && !view.dom.contains(document.activeElement)) showPopup(view, null);
    });
  view.dom.addEventListener("focusout", check);
  return { destroy: () => view.dom.removeEventListener("focusout", check) };
});

function closeByKey(view: EditorView): boolean {
  showPopup(view, null);
  // Escape may have more to close.
  return false;
}

export const popups: Extension = [popup, closeOnLeaving, keymap.of([{ key: "Escape", run: closeByKey }])];
