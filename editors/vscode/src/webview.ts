// Runs inside the explorer's panel. Text from the program only ever becomes text nodes.

import type { Loops } from "./protocol";

declare function acquireVsCodeApi(): { postMessage(message: number | "ready"): void };

const host = acquireVsCodeApi();

function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const created = document.createElement(tag);
  created.append(...children);
  return created;
}

function sentence(text: string): (Node | string)[] {
  return text.split("`").map((part, index) => (index % 2 === 1 ? element("code", part) : part));
}

function fill(id: string, ...children: (Node | string)[]): void {
  document.getElementById(id)?.replaceChildren(...children);
}

function show({ loops, isStale }: { loops: Loops | undefined; isStale: boolean }): void {
  document.body.classList.toggle("stale", isStale);
  if (!loops) return fill("headline", "There is no verdict here yet. The explorer shows a definition or a check.");
  document.body.dataset.verdict = loops.verdict;
  fill("verdict", loops.verdict);
  fill("headline", ...sentence(loops.headline));
  fill("picture", new DOMParser().parseFromString(loops.svg, "image/svg+xml").documentElement);
  fill("notes", ...loops.notes.map((note) => element("p", ...sentence(note))));
}

function activate({ target }: Event): void {
  const index = target instanceof Element ? target.closest("[data-target]")?.getAttribute("data-target") : undefined;
  if (index) host.postMessage(Number(index));
}

window.addEventListener("message", (event: MessageEvent<Parameters<typeof show>[0]>) => show(event.data));
document.addEventListener("click", activate);
document.addEventListener("keydown", (event) => event.key === "Enter" && activate(event));
host.postMessage("ready");
