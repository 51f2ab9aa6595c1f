// Descent's additions to the Language Server Protocol.

import type { Location, Position, TextDocumentIdentifier } from "vscode-languageclient";
import type { Export } from "./export-bar";
import type { Choice } from "./steps-answer";

/** The definition with this name if there is one, else the item at the position. */
export interface Item {
  textDocument: TextDocumentIdentifier;
  position: Position;
  name?: string | null;
}

/** What the answers to `descent/loops` and `descent/steps` have beside what their views show. */
export interface Answer {
  name: string | null;
  position: Position;
  /** What each `data-target` in a picture stands for. */
  targets?: (Location | null)[];
  /** The text in the `format` that the request named. */
  export?: string | null;
  /** Why the steps cannot be had in that format. */
  exportError?: string | null;
}

/** It asks for the steps that a reader has chosen. With `wanted`, it asks for an export, and the reply says what came of it. */
export interface Question {
  choice: Choice;
  wanted?: Export;
}

/** `isNew` says that the reader has opened an item, and not edited it. */
export type ToPanel = { answer: object | null; isStale: boolean; isNew: boolean } | { id: number; reply: unknown };

/** A number is the index of a target to jump to. */
export type FromPanel = number | "ready" | "steps" | { id: number; question: Question };

/** The notification `descent/status`. */
export interface Status {
  uri: string;
  busy: boolean;
  byName: boolean;
  /** Older servers leave it out. */
  strategy?: "by-value" | "by-name" | "normal-order";
  counts: Record<string, number>;
  /** How many of Elsa's reductions have each result. Older servers leave it out. */
  reductions?: Record<string, number>;
}
