// A run: its calls, the steps of one call, or all its steps. It needs only the DOM, media/steps.css and
// media/export-bar.css, so a web page can use it too.

import { CallsView } from "./calls-view";
import { button, element, sentence } from "./dom";
import { type Export, exportBar, STEPS_FORMATS } from "./export-bar";
import type { Call, Choice, Steps, Strategy } from "./steps-answer";
import { TermsView } from "./terms-view";

/** Both are about the item that was last given to `show`. */
export interface StepsHost {
  ask(choice: Choice): Promise<Steps | null>;
  /** It answers with a few words on what has happened. */
  export(wanted: Export, choice: Choice): Promise<string>;
}

const strategies: Record<Strategy, string> = { "by-value": "by value", "by-name": "by name", "normal-order": "normal order" };

function counted({ betaSteps, isPartial }: Steps): string {
  if (!betaSteps) return isPartial ? "only the start of a long run" : "";
  return `${betaSteps.isAll ? "" : "more than "}${betaSteps.count.toLocaleString("en")} β-step${betaSteps.count === 1 ? "" : "s"}`;
}

/** An edit or another order gives the calls new numbers, so a call is sought by its text first. */
function idOf(open: Call, steps: Steps | null): number | undefined {
  const alike = (steps?.calls?.lines ?? []).filter(({ id, call }) => id !== null && call === open.call);
  return (alike.find(({ id }) => id === open.id) ?? alike[0])?.id ?? undefined;
}

export class StepsView {
  /** With nothing chosen. */
  private given: Steps | null = null;
  private strategy: Strategy | undefined;
  private underLambda = false;
  private wantsTheRest = false;
  /** A run with no calls shows all its steps, whatever this says. */
  private place: "calls" | "steps" | Call = "calls";
  /** What the steps in sight were asked for with. */
  private choice: Choice = {};
  private latest = 0;
  private readonly heading = element("p", "steps-heading");
  private readonly toCalls = button("Calls", () => this.goTo("calls"));
  private readonly toSteps = button("All steps", () => this.goTo("steps"));
  private readonly places = element("span", "steps-places", this.toCalls, this.toSteps);
  private readonly order = document.createElement("select");
  private readonly total = element("span", "steps-total");
  private readonly rest = button("Work out the rest", () => this.askForTheRest());
  private readonly choices = element("div", "steps-choices", this.places, this.order, this.total, this.rest);
  private readonly calls = new CallsView((call) => this.goTo(call.id === null ? "steps" : call));
  private readonly terms = new TermsView(() => this.goUnderLambda());
  private readonly exports = exportBar(STEPS_FORMATS, (wanted) => this.export(wanted));

  /** Give `root` a height, and the buttons stay in sight while the lines scroll. */
  constructor(root: HTMLElement, private readonly host: StepsHost) {
    root.classList.add("steps");
    root.tabIndex = 0;
    root.replaceChildren(this.heading, this.choices, this.calls.root, this.terms.root, this.exports);
    root.addEventListener("keydown", (event) => this.press(event));
    this.heading.ariaLive = "polite";
    this.order.ariaLabel = "Order of evaluation";
    this.order.append(...Object.entries(strategies).map(([value, label]) => new Option(label, value)));
    this.order.addEventListener("change", () => this.reorder(this.order.value as Strategy));
    this.show(null);
  }

  /** What the reader has chosen is kept, as after an edit. */
  show(steps: Steps | null): void {
    this.given = steps;
    void this.update();
  }

  /** Forgets what the reader has chosen, before another item is shown. */
  reset(): void {
    this.strategy = undefined;
    this.underLambda = false;
    this.wantsTheRest = false;
    this.place = "calls";
    this.calls.forget();
    this.terms.forget();
  }

  private inSight(): CallsView | TermsView {
    return this.calls.root.hidden ? this.terms : this.calls;
  }

  private async goTo(place: "calls" | "steps" | Call): Promise<void> {
    if (place !== this.place) {
      this.place = place;
      this.underLambda = false;
      this.terms.forget();
    }
    if (await this.update()) this.inSight().focus();
  }

  private reorder(strategy: Strategy): void {
    this.strategy = strategy === this.given?.strategy ? undefined : strategy;
    this.underLambda = false;
    this.terms.forget();
    void this.update();
  }

  private goUnderLambda(): void {
    this.underLambda = true;
    // The button is about to go.
    this.terms.focus();
    void this.update(true);
  }

  private async askForTheRest(): Promise<void> {
    this.wantsTheRest = true;
    this.total.textContent = "working…";
    // The button is about to go.
    if (await this.update()) this.inSight().focus();
  }

  /** False if a later update has overtaken it. */
  private async update(goesOn = false): Promise<boolean> {
    const request = ++this.latest;
    const { given, strategy, underLambda, place } = this;
    const choice: Choice = { strategy, underLambda };
    // A reader who has opened a call must not lose it to a partial answer.
    const needsTheRest = given?.isPartial && (this.wantsTheRest || typeof place === "object");
    const whole = given && (strategy || underLambda || needsTheRest) ? ((await this.host.ask(choice)) ?? given) : given;
    const call = typeof place === "object" ? idOf(place, whole) : undefined;
    const part = call === undefined ? null : await this.host.ask({ ...choice, call });
    if (request !== this.latest) return false;
    if (whole && !part && typeof place === "object") this.place = "calls";
    this.choice = part ? { ...choice, call } : choice;
    this.draw(whole, part, goesOn);
    return true;
  }

  /** `part` has the steps of the open call. */
  private draw(whole: Steps | null, part: Steps | null, goesOn: boolean): void {
    const steps = part ?? whole;
    const calls = this.place === "calls" ? whole?.calls : undefined;
    const isOldServer = steps?.canGoUnderLambda === undefined;
    this.choices.hidden = !steps;
    this.calls.root.hidden = !calls;
    this.terms.root.hidden = !steps || Boolean(calls);
    this.exports.hidden = this.order.disabled = isOldServer;
    if (!steps) return this.heading.replaceChildren(...sentence("There are no steps here. Choose an expression without errors, such as `add 1 2`."));
    // In another order, the same input may not go wrong.
    const lead = part ? "The call " : steps.isWitness && steps.strategy === this.given?.strategy ? "It goes wrong on " : "";
    this.heading.replaceChildren(lead, element("code", "", steps.title));
    this.places.hidden = !whole?.calls;
    this.rest.hidden = !whole?.isPartial;
    this.toCalls.textContent = part ? "← All calls" : "Calls";
    this.toCalls.ariaPressed = part ? null : String(Boolean(calls));
    this.toSteps.ariaPressed = String(!part && !calls);
    this.order.value = steps.strategy;
    this.total.textContent = [this.underLambda ? "then under λ" : "", counted(steps)].filter(Boolean).join(" · ");
    if (calls) this.calls.show(calls);
    else this.terms.show(steps, goesOn);
  }

  private export({ action, format }: Export): Promise<string> {
    const id = format.id === "text" && !this.calls.root.hidden ? "calls" : format.id;
    return this.host.export({ action, format: { ...format, id } }, this.choice);
  }

  private press(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey || event.target instanceof HTMLSelectElement) return;
    if (event.key === "Escape" && !this.places.hidden && this.calls.root.hidden) void this.goTo("calls");
    else if (!this.inSight().press(event.key)) return;
    event.preventDefault();
  }
}
