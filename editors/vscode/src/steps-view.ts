// A reduction, step by step. It needs only the DOM and media/steps.css, so a web page can use it too.

import { button, element, sentence } from "./dom";

/** From and to, in UTF-16 units. */
type Part = [number, number];

export interface Step {
  term: string;
  /** The part that the next step changes. */
  redex: Part | null;
  /** The part that comes up twice, in the two terms that have it. */
  repeated: Part | null;
  rule: string;
}

/** The answer to `descent/steps`. */
export interface Steps {
  title: string;
  strategy: "by-value" | "by-name" | "normal-order";
  isWitness: boolean;
  steps: Step[];
  end: { kind: "value" | "repeats" | "stuck" | "cut"; text: string };
}

const strategies = { "by-value": "call-by-value", "by-name": "call-by-name", "normal-order": "normal order" };
/** Earlier terms are left out, but for the first and the one that repeats. */
const MOST_ROWS = 100;

/** The redex lies inside the repeated part, where a term has both. */
function marked({ term, redex, repeated }: Step): (Node | string)[] {
  const withRedex = (from: number, to: number) =>
    redex ? [term.slice(from, redex[0]), element("mark", "steps-redex", term.slice(...redex)), term.slice(redex[1], to)] : [term.slice(from, to)];
  if (!repeated) return withRedex(0, term.length);
  return [term.slice(0, repeated[0]), element("span", "steps-repeated", ...withRedex(...repeated)), term.slice(repeated[1])];
}

function row(step: Step, number: number): HTMLElement {
  const body = element("div", "", element("div", "steps-term", ...marked(step)), element("div", "steps-rule", ...sentence(step.rule)));
  return element("li", "", element("span", "steps-number", String(number)), body);
}

export class StepsView {
  private steps: Steps | null = null;
  private current = 0;
  private readonly heading = element("p", "steps-heading");
  private readonly count = element("span", "steps-count");
  private readonly list = element("ol", "steps-list");
  private readonly end = element("p", "steps-end");
  private readonly scroller = element("div", "steps-scroller", this.list, this.end);
  private readonly back = [button("Start", () => this.goTo(0)), button("← Back", () => this.goTo(this.current - 1))];
  private readonly forward = [button("Forward →", () => this.goTo(this.current + 1)), button("End", () => this.goTo(Infinity))];
  private readonly bar = element("div", "steps-bar", ...this.back, ...this.forward, this.count);

  /** Give `root` a height, and the buttons stay in sight while the terms scroll. */
  constructor(root: HTMLElement) {
    root.classList.add("steps");
    root.tabIndex = 0;
    root.replaceChildren(this.heading, this.bar, this.scroller);
    root.addEventListener("keydown", (event) => this.press(event));
    this.count.setAttribute("role", "status");
    this.show(null);
  }

  /** After an edit the same term keeps its place. A new loop is shown once round, and all else at its start. */
  show(steps: Steps | null): void {
    const isSame = steps?.title === this.steps?.title;
    const wasAtEnd = this.current > 0 && this.current === this.last();
    this.steps = steps;
    this.bar.hidden = !steps;
    if (steps) {
      const title = element("code", "", steps.title);
      this.heading.replaceChildren(steps.isWitness ? "It goes wrong on " : "", title, ` · ${strategies[steps.strategy]}`);
    } else {
      this.heading.replaceChildren(...sentence("There are no steps here. Choose an expression without errors, such as `add 1 2`."));
    }
    const showsAll = isSame ? wasAtEnd : steps?.end.kind === "repeats";
    this.goTo(showsAll ? Infinity : isSame ? this.current : 0);
  }

  private last(): number {
    return (this.steps?.steps.length ?? 1) - 1;
  }

  private press(event: KeyboardEvent): void {
    const target = { ArrowLeft: this.current - 1, ArrowRight: this.current + 1, Home: 0, End: Infinity }[event.key];
    if (target === undefined || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    this.goTo(target);
  }

  private goTo(target: number): void {
    this.current = Math.max(0, Math.min(target, this.last()));
    const isAtEnd = this.current === this.last();
    const rows: HTMLElement[] = [];
    let next = 0;
    for (const [number, step] of (this.steps?.steps ?? []).slice(0, this.current + 1).entries()) {
      if (number > 0 && number < this.current - MOST_ROWS && !step.repeated) continue;
      if (number > next) rows.push(element("li", "steps-gap", `… ${number - next} more`));
      rows.push(row(isAtEnd ? step : { ...step, repeated: null }, number));
      next = number + 1;
    }
    rows.at(-1)?.setAttribute("aria-current", "step");
    this.list.replaceChildren(...rows);
    this.end.replaceChildren(...sentence(isAtEnd ? (this.steps?.end.text ?? "") : ""));
    this.end.dataset.kind = this.steps?.end.kind;
    this.count.textContent = `step ${this.current} of ${this.last()}`;
    // A button that is really disabled loses the focus, and the keys with it.
    for (const control of this.back) control.setAttribute("aria-disabled", String(this.current === 0));
    for (const control of this.forward) control.setAttribute("aria-disabled", String(isAtEnd));
    this.scroller.scrollTop = this.scroller.scrollHeight;
  }
}
