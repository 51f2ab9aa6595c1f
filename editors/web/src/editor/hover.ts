// Hovers, under the pointer or, by a key, at the cursor.

import { forEachDiagnostic } from "@codemirror/lint";
import { type Extension, Prec } from "@codemirror/state";
import { type EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import { sentence } from "../../../vscode/src/dom";
import { element } from "../dom";
import { markdown } from "../markdown";
import { theme } from "../theme";
import type { Host } from "./host";
import { placeOf, spanOf } from "./places";
import { showPopup } from "./popup";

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

/** The messages of the underlines at the cursor, and under them the hover. */
async function explainCursor(view: EditorView, host: Host): Promise<void> {
  const { state } = view;
  const { head } = state.selection.main;
  const hover = await hoverAt(view, head, host);
  if (view.state.doc !== state.doc || view.state.selection.main.head !== head || !view.hasFocus) return;
  const parts: HTMLElement[] = [];
  forEachDiagnostic(view.state, ({ severity, message }, from, to) => {
    if (from <= head && head <= to) parts.push(element("div", `cm-diagnostic cm-diagnostic-${severity}`, ...sentence(message)));
  });
  if (hover) parts.push(hover.create(view).dom);
  if (parts.length === 0) return host.remark("There is nothing to explain here.");
  // It can take the focus, so that a click on its text or its scroll bar does not close it.
  const dom = Object.assign(element("div", "", ...parts), { role: "status", tabIndex: -1 });
  showPopup(view, { pos: hover?.pos ?? head, create: () => ({ dom }) });
}

export function hovers(host: Host): Extension {
  const open = (view: EditorView) => {
    void explainCursor(view, host);
    return true;
  };
  // A hint has a tooltip of its own, and is no part of the name before it.
  const underPointer = (view: EditorView, offset: number) => (view.dom.querySelector(".hints:hover") ? null : hoverAt(view, offset, host));
  return [
    // The picture goes under the message of an underline.
    Prec.lowest(hoverTooltip(underPointer, { hideOnChange: true })),
    keymap.of([{ key: "Mod-i", run: open }]),
  ];
}
