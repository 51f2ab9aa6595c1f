// Keeps the program in the address bar.
//
// Browsers limit how often a page may change its address, so that waits for a pause in the typing. Until then the
// tab's own storage holds the program, and a reload loses nothing.

import { fromFragment, toFragment } from "./link";
import { type Program, validated } from "./program";

const PAUSE_MILLISECONDS = 400;
const KEY = "descent.unsaved";

let unsaved: Program | undefined;
let timer: number | undefined;

function store(program: Program | undefined): void {
  try {
    sessionStorage.removeItem(KEY);
    if (program) sessionStorage.setItem(KEY, JSON.stringify({ fragment: location.hash, program }));
  } catch {
    // The storage is full or switched off, and the address alone must do.
  }
}

function stored(): Program | undefined {
  try {
    const { fragment, program } = JSON.parse(sessionStorage.getItem(KEY) ?? "{}") as Record<string, unknown>;
    return fragment === location.hash ? validated(program) : undefined;
  } catch {
    return undefined;
  }
}

/** The program that the address stands for. */
export async function read(): Promise<Program | "none" | "damaged"> {
  const program = stored();
  unsaved = undefined;
  if (program) {
    write(program);
    return program;
  }
  if (location.hash === "") return "none";
  return (await fromFragment(location.hash)) ?? "damaged";
}

export function write(program: Program): void {
  unsaved = program;
  store(program);
  clearTimeout(timer);
  timer = window.setTimeout(flush, PAUSE_MILLISECONDS);
}

/** Brings the address up to date. False if the program is too large for it. */
export async function flush(): Promise<boolean> {
  while (unsaved) {
    const program = unsaved;
    const fragment = await toFragment(program);
    if (program !== unsaved) continue;
    if (!fragment) return false;
    history.replaceState(null, "", fragment);
    unsaved = undefined;
    store(undefined);
  }
  return true;
}

/** Makes a new entry in the history, so that the Back button returns to the program that is replaced. */
export async function push(program: Program): Promise<void> {
  await flush();
  history.pushState(null, "", (await toFragment(program)) ?? "#");
  write(program);
}
