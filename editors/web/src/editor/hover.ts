// Hovers, under the pointer or, by a key, at the cursor.

import { type Extension, Prec, StateEffect, StateField } from "@codemirror/state";
import { closeHoverTooltips, type EditorView, hoverTooltip, keymap, showTooltip, type Tooltip } from "@codemirror/view";
import { element } from "../dom";
import { markdown } from "../markdown";
import { theme } from "../theme";
import type { Host } from "./host";
import { placeOf, spanOf } from "./places";

async function hoverAt(view: EditorView, offset: number, host: Host): Promise<Tooltip | null> {
  const text = view.state.doc;
  const hover = await host.ask("hover", { at: placeOf(text, offset), theme: theme() });
  if (!hover?.markdown) return null;
  const dom = element("div", "hover", markdown(hover.markdown));
  // The tooltip is placed by its size, which is known only once its pictures are.
  await Promise.allSettled([...dom.querySelectorAll("img")].map((image) => image.decode()));
  if (view.state.doc !== text) return null;
  const { from, to } = spanOf(text, hover.range);
  return { pos: from, end: to, create: () => ({ dom }) };
}

const setHover = StateEffect.define<Tooltip | null>();

const cursorHover = StateField.define<Tooltip | null>({
  create: () => null,
  update(hover, transaction) {
    for (const effect of transaction.effects) if (effect.is(setHover)) return effect.value;
    return transaction.docChanged || transaction.selection ? null : hover;
  },
  provide: (field) => showTooltip.from(field),
});

export function hovers(host: Host): Extension {
  const open = (view: EditorView) => {
    void hoverAt(view, view.state.selection.main.head, host).then((hover) => view.dispatch({ effects: setHover.of(hover) }));
    return true;
  };
  const close = (view: EditorView) => {
    view.dispatch({ effects: [setHover.of(null), closeHoverTooltips] });
    // Escape may have more to close.
    return false;
  };
  // A hint has a tooltip of its own, and is no part of the name before it.
  const underPointer = (view: EditorView, offset: number) => (view.dom.querySelector(".hints:hover") ? null : hoverAt(view, offset, host));
  return [
    // The picture goes under the message of an underline.
    Prec.lowest(hoverTooltip(underPointer, { hideOnChange: true })),
    cursorHover,
    keymap.of([{ key: "Mod-i", run: open }, { key: "Escape", run: close }]),
  ];
}
