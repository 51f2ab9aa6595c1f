// The terms of a reduction, up to the step that the reader has come to.

import { button, element, sentence } from "./dom";
import type { Step, Steps } from "./steps-answer";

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

export class TermsView {
  private steps: Steps | undefined;
  private current = 0;
  private readonly count = element("span", "steps-count");
  private readonly list = element("ol", "steps-list");
  private readonly end = element("p", "steps-end");
  private readonly scroller = element("div", "steps-scroller", this.list, this.end);
  private readonly back = [button("Start", () => this.goTo(0)), button("← Back", () => this.goTo(this.current - 1))];
  private readonly forward = [button("Forward →", () => this.goTo(this.current + 1)), button("End", () => this.goTo(Infinity))];
  private readonly under = button("Continue under λ", () => this.goUnderLambda());
  readonly root = element("div", "steps-body", element("div", "steps-bar", ...this.back, ...this.forward, this.under, this.count), this.scroller);

  constructor(private readonly goUnderLambda: () => void) {
    this.count.role = "status";
  }

  /** The next steps are shown as new ones. */
  forget(): void {
    this.steps = undefined;
  }

  /**
   * After an edit the same term keeps its place. A new loop is shown once round, and all else at its start.
   * With `goesOn`, the steps continue the ones before, and the first that is new is shown.
   */
  show(steps: Steps, goesOn: boolean): void {
    let target = steps.end.kind === "repeats" ? Infinity : 0;
    if (goesOn) target = this.last() + 1;
    else if (steps.title === this.steps?.title) target = this.current > 0 && this.current === this.last() ? Infinity : this.current;
    this.steps = steps;
    this.under.hidden = !steps.canGoUnderLambda;
    this.goTo(target);
  }

  focus(): void {
    this.forward[0]?.focus();
    this.root.scrollIntoView({ block: "nearest" });
  }

  /** Whether the key has a meaning here. */
  press(key: string): boolean {
    const target = { ArrowLeft: this.current - 1, ArrowRight: this.current + 1, Home: 0, End: Infinity }[key];
    if (target !== undefined) this.goTo(target);
    return target !== undefined;
  }

  private last(): number {
    return (this.steps?.steps.length ?? 1) - 1;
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
    this.count.textContent = `step ${this.current} of ${this.last()}${this.steps?.isPartial ? " so far" : ""}`;
    // A button that is really disabled loses the focus, and the keys with it.
    for (const control of this.back) control.setAttribute("aria-disabled", String(this.current === 0));
    for (const control of this.forward) control.setAttribute("aria-disabled", String(isAtEnd));
    this.scroller.scrollTop = this.scroller.scrollHeight;
    // On a phone the whole tab scrolls too.
    if (this.root.contains(document.activeElement)) this.root.scrollIntoView({ block: "nearest" });
  }
}
