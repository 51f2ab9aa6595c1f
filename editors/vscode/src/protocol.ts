// Descent's additions to the Language Server Protocol.

import type { Location, Position, TextDocumentIdentifier } from "vscode-languageclient";

/** The definition with this name if there is one, else the item at the position. */
export interface Item {
  textDocument: TextDocumentIdentifier;
  position: Position;
  name?: string | null;
}

/** The answer to `descent/loops`. In its sentences, code stands between backticks. */
export interface Loops {
  name: string | null;
  position: Position;
  verdict: string;
  headline: string;
  notes: string[];
  svg: string;
  /** What each `data-target` in the picture stands for. */
  targets: (Location | null)[];
}

/** The notification `descent/status`. */
export interface Status {
  uri: string;
  busy: boolean;
  byName: boolean;
  /** Older servers leave it out. */
  strategy?: "by-value" | "by-name" | "normal-order";
  counts: Record<string, number>;
}
