// Between the engine's lines and columns and the editor's offsets. Whatever is out of range is clamped.

import type { EditorState, Text } from "@codemirror/state";
import type { Place, Range } from "../engine/protocol";

export function offsetOf(text: Text, [line, column]: Place): number {
  if (line >= text.lines) return text.length;
  const { from, to } = text.line(line + 1);
  return Math.min(from + column, to);
}

export function spanOf(text: Text, [start, end]: Range): { from: number; to: number } {
  return { from: offsetOf(text, start), to: offsetOf(text, end) };
}

export function placeOf(text: Text, offset: number): Place {
  const line = text.lineAt(offset);
  return [line.number - 1, offset - line.from];
}

export function cursorOf(state: EditorState): Place {
  return placeOf(state.doc, state.selection.main.from);
}
