// Keeps the reader's own work in the browser's storage, at every change. Only the reader deletes a draft.
//
// Each draft has a key of its own, so that tabs do not write over each other. One of another version is left alone.

import { type Program, validated } from "./program";

const PREFIX = "descent.draft.";
const VERSION = 1;

export interface Work {
  program: Program;
  /** The files that have changed since they were opened or saved. */
  unsaved: string[];
  /** Its id. An example or a link has none until it is edited. */
  draft?: string;
}

export interface Draft extends Work {
  draft: string;
  /** Of the last change, in milliseconds since 1970. */
  time: number;
}

/** What the storage has refused, since it is full or switched off. It lasts until the page is left. */
const refused = new Map<string, Draft>();
/** Each draft as this tab last read or wrote it. */
const seen = new Map<string, string | null>();

export function newId(): string {
  return Date.now().toString(36) + Math.random().toString(36).slice(2);
}

function storedIds(): string[] {
  try {
    return Object.keys(localStorage).flatMap((key) => (key.startsWith(PREFIX) ? [key.slice(PREFIX.length)] : []));
  } catch {
    return [];
  }
}

function storedText(id: string): string | null {
  try {
    return localStorage.getItem(PREFIX + id);
  } catch {
    return null;
  }
}

function parsed(id: string): Draft | undefined {
  try {
    const { version, time, unsaved, program: stored } = JSON.parse(storedText(id) ?? "{}") as Record<string, unknown>;
    const program = validated(stored);
    if (version !== VERSION || !program || typeof time !== "number" || !Array.isArray(unsaved)) return undefined;
    return { program, unsaved: unsaved.map(String), draft: id, time };
  } catch {
    return undefined;
  }
}

/** The draft, to go on with in this tab. */
export function take(id: string): Draft | undefined {
  seen.set(id, storedText(id));
  return refused.get(id) ?? parsed(id);
}

/** The latest first. */
export function all(): Draft[] {
  return [...refused.values(), ...storedIds().flatMap((id) => parsed(id) ?? [])].sort((a, b) => b.time - a.time);
}

/** Whether another tab has changed or deleted the draft. */
export function isChangedElsewhere(id: string): boolean {
  return storedText(id) !== (seen.get(id) ?? null);
}

/** The work gets a new id where the draft that it came from must stay as it is. */
export function keep(work: Work): Work {
  if (work.draft === undefined) return work;
  const { program, unsaved } = work;
  const time = Date.now();
  let draft = isChangedElsewhere(work.draft) ? newId() : work.draft;
  const text = JSON.stringify({ version: VERSION, time, unsaved, program });
  try {
    localStorage.setItem(PREFIX + draft, text);
    seen.set(draft, text);
    refused.delete(draft);
  } catch {
    if (!refused.has(draft)) draft = newId();
    refused.set(draft, { program, unsaved, draft, time });
  }
  return { program, unsaved, draft };
}

export function remove(id: string): void {
  if (!refused.delete(id)) localStorage.removeItem(PREFIX + id);
}

/** Whether leaving the page would lose a draft. */
export function isAnyAtRisk(): boolean {
  return refused.size > 0;
}
