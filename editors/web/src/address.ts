// Keeps the program in the address bar, and in the browser's history.
//
// Browsers limit how often a page may change its address, so that waits for a pause in the typing. An entry of the
// history names its draft at once, or else holds its program, so a reload or Back gives the very latest text.

import * as drafts from "./drafts";
import type { Work } from "./drafts";
import { fromFragment, type Link, toFragment } from "./link";
import { type Program, validated } from "./program";
import { notice } from "./status";

const PAUSE_MILLISECONDS = 400;
/** It stands in the address for a program that does not fit, so that nobody passes on an older text by mistake. */
const TOO_LARGE = "#too-large";
const LAST_ENTRY = "descent.entry";

interface Entry {
  draft?: string;
  program?: Program;
}

/** The program that the address is about to get. */
let due: Program | undefined;
let timer: number | undefined;
/** The link that is being unpacked. Meanwhile the editor holds the text of another entry. */
let reading: Promise<unknown> | undefined;

function entryOf({ draft, program }: Work): Entry {
  return draft === undefined ? { program } : { draft };
}

function workOfEntry(): Work | undefined {
  const entry = (history.state ?? {}) as Entry;
  if (entry.draft !== undefined) return drafts.take(entry.draft);
  const program = validated(entry.program);
  return program && { program, unsaved: [] };
}

async function flush(): Promise<void> {
  const program = due;
  const fragment = program && (await toFragment(program));
  if (!program || program !== due) return;
  history.replaceState(history.state, "", fragment ?? TOO_LARGE);
  notice("address", fragment ? "" : "This program is too large for a link, so a bookmark will not bring it back. Use Save to keep it as a file.");
}

function schedule(program: Program | undefined, milliseconds: number): void {
  due = program;
  clearTimeout(timer);
  timer = window.setTimeout(flush, milliseconds);
}

/** Chromium forgets an entry if the address changes just as a reload starts, so the tab's storage carries it over too. */
export function guardReloads(): void {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  try {
    const entry: unknown = JSON.parse(sessionStorage.getItem(LAST_ENTRY) ?? "null");
    sessionStorage.removeItem(LAST_ENTRY);
    if (navigation?.type === "reload" && entry) history.replaceState(entry, "");
    window.addEventListener("pagehide", saveEntry);
  } catch {
    // The storage is switched off, and the history alone must do.
  }
}

function saveEntry(): void {
  try {
    sessionStorage.setItem(LAST_ENTRY, JSON.stringify(history.state));
  } catch {
    // The storage is full.
  }
}

/** Gives `show` what the address stands for, unless the reader has gone elsewhere by then. A bare address gives nothing. */
export async function read(show: (found: (Link & Partial<Work>) | undefined) => void): Promise<void> {
  const work = workOfEntry();
  reading = undefined;
  schedule(work?.program, 0);
  notice("address", "");
  if (work || location.hash === "") return show(work);
  if (location.hash === TOO_LARGE) return show({ remark: "This address holds no program, since that was too large for a link. Look under Drafts, or ask for the file." });
  const unpacking = (reading = fromFragment(location.hash));
  const link = await unpacking;
  if (reading !== unpacking) return;
  reading = undefined;
  show(link);
}

export function write(work: Work): void {
  if (reading) return;
  if (work.draft === undefined || work.draft !== (history.state as Entry | null)?.draft) history.replaceState(entryOf(work), "");
  schedule(work.program, PAUSE_MILLISECONDS);
}

/** Makes a new entry in the history, so that the Back button returns to the program that is replaced. */
export function push(work: Work): void {
  reading = undefined;
  notice("address", "");
  history.pushState(entryOf(work), "", location.pathname + location.search);
  schedule(work.program, 0);
}
