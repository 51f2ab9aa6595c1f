// What the editor needs from the page around it.

import type { Ask, Location } from "../engine/protocol";

export interface Host {
  ask: Ask;
  edited(): void;
  cursorMoved(): void;
  goTo(location: Location): void;
  openTab(name: "why" | "steps"): void;
  /** A passing remark, such as that there is no quick fix. */
  remark(text: string): void;
}
