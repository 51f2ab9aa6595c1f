// The loops of one definition. It needs only the DOM and media/explorer.css, so a web page can use it too.

import { button, element, sentence } from "./dom";

interface Folded {
  summary: string;
  svg: string;
}

/** The answer to `descent/loops`, without its positions. */
export interface Loops {
  verdict: string;
  /** It terminates, but only with an error. */
  isStuck?: boolean;
  /** For one of Elsa's reductions: `holds`, `fails` or `undecided`. */
  reduction?: string;
  headline: string;
  notes: string[];
  svg: string;
  /** The prelude's loops that descend, which are not in `svg`. */
  prelude?: Folded | null;
  /** The same for the file's other functions. */
  helpers?: Folded | null;
  /** Paragraphs on what the cards rest on, or on what they lack. */
  account?: string[];
  hasWitness?: boolean;
}

export interface LoopsActions {
  /** A part of a picture was chosen, which stands for the answer's target with this index. */
  jump(index: number): void;
  showSteps(): void;
}

/** A picture shrinks no further, and scrolls instead. Its smallest text then has 9 pixels. */
export const LEAST_SCALE = 0.86;

function picture(svg: string, actions: LoopsActions): HTMLElement {
  const drawing = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  const created = element("div", "loops-picture", drawing);
  created.style.setProperty("--least-width", `${LEAST_SCALE * Number(drawing.getAttribute("width"))}px`);
  const activate = ({ target }: Event) => {
    const index = target instanceof Element ? target.closest("[data-target]")?.getAttribute("data-target") : undefined;
    if (index) actions.jump(Number(index));
  };
  created.addEventListener("click", activate);
  created.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    // The jump may move the focus to an editor, which would then get the key.
    event.preventDefault();
    activate(event);
  });
  return created;
}

/** A picture that is drawn again stays where it was scrolled to. A new one shows the first box of its top row. */
function scroll(shown: HTMLElement, before: { drawing: string; left: number }): void {
  const boxes = Array.from(shown.querySelectorAll("rect"), (rect) => rect.getBoundingClientRect());
  const [highest] = boxes.sort((a, b) => a.top - b.top);
  const [first] = boxes.filter((box) => highest && box.top < highest.bottom).sort((a, b) => a.left - b.left);
  const frame = shown.getBoundingClientRect();
  if (shown.innerHTML === before.drawing) shown.scrollLeft = before.left;
  else if (first && first.right > frame.right) shown.scrollLeft = first.left - frame.left - Math.max(0, frame.width - first.width) / 2;
}

/** Replaces all that is in `root`. */
export function renderLoops(root: HTMLElement, loops: Loops | null, actions: LoopsActions): void {
  const unfolded = Array.from(root.querySelectorAll("details[open]"), (details) => details.className);
  const old = root.querySelector(".loops-picture");
  const before = { drawing: old?.innerHTML ?? "", left: old?.scrollLeft ?? 0 };
  root.classList.add("loops");
  const verdict = loops?.reduction ?? (loops?.isStuck ? "stuck" : (loops?.verdict ?? ""));
  root.dataset.verdict = verdict;
  if (!loops) return root.replaceChildren(element("p", "loops-headline", "There is no verdict here yet. The explorer shows a definition or a check."));
  root.replaceChildren(element("span", "loops-verdict", verdict), element("p", "loops-headline", ...sentence(loops.headline)));
  if (loops.hasWitness) root.append(element("p", "loops-link", button("See it go wrong, step by step", () => actions.showSteps())));
  root.append(...(loops.account ?? []).map((paragraph) => element("p", "loops-account", ...sentence(paragraph))));
  scroll(root.appendChild(picture(loops.svg, actions)), before);
  for (const [name, folded] of [["loops-helpers", loops.helpers], ["loops-prelude", loops.prelude]] as const) {
    if (!folded) continue;
    const details = element("details", name, element("summary", "", ...sentence(folded.summary)), picture(folded.svg, actions));
    details.toggleAttribute("open", unfolded.includes(name));
    root.append(details);
  }
  root.append(...loops.notes.map((note) => element("p", "loops-note", ...sentence(note))));
}
