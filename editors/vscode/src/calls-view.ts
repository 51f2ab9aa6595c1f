// The calls of a run, nested. Each is a button, and the arrow keys move among them.

import { button, element, sentence } from "./dom";
import type { Call, Calls } from "./steps-answer";

export class CallsView {
  private buttons: HTMLButtonElement[] = [];
  /** The one button that Tab stops at. */
  private current = 0;
  private readonly list = element("ol", "calls-list");
  private readonly end = element("p", "steps-end");
  private readonly advice = element("p", "calls-advice", "Choose a call to see its steps.");
  readonly root = element("div", "steps-scroller calls", this.list, this.end, this.advice);

  constructor(private readonly open: (call: Call) => void) {
    this.list.ariaLabel = "Calls";
  }

  show({ lines, end }: Calls): void {
    const hadFocus = this.list.contains(document.activeElement);
    const again = lines.filter((line) => line.isRepeated)[1];
    this.buttons = [];
    this.list.replaceChildren(...lines.map((line, index) => (line.id === null && index > 0 ? this.gap(line) : this.row(line, line === again))));
    this.list.style.setProperty("--deepest", String(Math.max(1, ...lines.map((line) => line.depth))));
    this.end.replaceChildren(...sentence(end.text ?? ""));
    this.end.dataset.kind = end.kind;
    this.choose(this.current);
    if (hadFocus) this.focus();
  }

  /** The next calls are shown from their first. */
  forget(): void {
    this.current = 0;
    this.root.scrollTop = 0;
  }

  focus(): void {
    this.buttons[this.current]?.focus();
  }

  /** Whether the key has a meaning here. */
  press(key: string): boolean {
    const stride = this.list.contains(document.activeElement) ? 1 : 0;
    const target = { ArrowUp: this.current - stride, ArrowDown: this.current + stride, Home: 0, End: Infinity }[key];
    if (target === undefined) return false;
    this.choose(target);
    this.focus();
    return true;
  }

  private choose(target: number): void {
    this.current = Math.max(0, Math.min(target, this.buttons.length - 1));
    for (const [index, control] of this.buttons.entries()) control.tabIndex = index === this.current ? 0 : -1;
  }

  private row(line: Call, isAgain: boolean): HTMLElement {
    const index = this.buttons.length;
    const control = button("", () => {
      this.choose(index);
      this.open(line);
    });
    control.title = "Show its steps";
    control.append(element("span", line.isRepeated ? "calls-call steps-repeated" : "calls-call", line.call));
    if (line.result !== null) control.append(element("span", "calls-result", ` = ${line.result}`));
    if (isAgain) control.append(" ", element("span", "calls-again", "again"));
    this.buttons.push(control);
    const item = this.item(line, control);
    if (line.note) item.append(element("span", "calls-note", ...sentence(line.note)));
    return item;
  }

  private gap(line: Call): HTMLElement {
    return this.item(line, element("span", "steps-gap", line.call));
  }

  private item({ depth }: Call, content: HTMLElement): HTMLElement {
    const item = element("li", "", content);
    item.ariaLevel = String(depth + 1);
    item.style.setProperty("--depth", String(depth));
    return item;
  }
}
