// Shows a definition of the prelude, which cannot be edited.

import { Text } from "@codemirror/state";
import { byId, element } from "../dom";
import { spanOf } from "../editor/places";
import type { Range } from "../engine/protocol";

export function showPrelude(prelude: string, range: Range): void {
  const text = Text.of(prelude.split(/\r?\n/));
  const { from, to } = spanOf(text, range);
  const mark = element("mark", "", text.sliceString(from, to));
  byId("prelude-text").replaceChildren(text.sliceString(0, from), mark, text.sliceString(to));
  byId<HTMLDialogElement>("prelude").showModal();
  mark.scrollIntoView({ block: "center" });
}
