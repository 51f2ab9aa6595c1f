// The tabs of the side panel. The arrow keys move between them, as in any tab list.

import { byId } from "../dom";

const NAMES = ["why", "steps", "verdicts", "help"] as const;
export type TabName = (typeof NAMES)[number];

export class Tabs {
  current: TabName = "why";

  constructor(private readonly onOpen: () => void) {
    for (const [index, name] of NAMES.entries()) {
      const tab = byId(`${name}-tab`);
      tab.addEventListener("click", () => this.open(name));
      tab.addEventListener("keydown", (event) => {
        const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
        const next = step && NAMES.at((index + step) % NAMES.length);
        if (!next) return;
        this.open(next);
        byId(`${next}-tab`).focus();
      });
    }
  }

  open(wanted: TabName): void {
    this.current = wanted;
    for (const name of NAMES) {
      byId(name).hidden = name !== wanted;
      byId(`${name}-tab`).ariaSelected = String(name === wanted);
      byId(`${name}-tab`).tabIndex = name === wanted ? 0 : -1;
    }
    this.onOpen();
  }
}
