// The side panel. Its first two tabs follow the cursor, so they need no pointer to hover with.

import { type Export, exportBar, hasPicture, NOT_READY, PICTURE_FORMATS } from "../../../vscode/src/export-bar";
import { renderLoops } from "../../../vscode/src/loops-view";
import { byId } from "../dom";
import type { Editor } from "../editor/editor";
import { fixButtons } from "../editor/fixes";
import type { Host } from "../editor/host";
import { cursorOf } from "../editor/places";
import type { Location, Range, Report } from "../engine/protocol";
import { theme } from "../theme";
import { deliver } from "./export";
import { StepsTab } from "./steps";
import { Tabs } from "./tabs";
import { problem, showVerdicts } from "./verdicts";

const CURSOR_PAUSE_MILLISECONDS = 60;
/** Each fix is tried out before it is offered, which is too much work for every keystroke. */
const FIXES_PAUSE_MILLISECONDS = 300;
/** The picture and its headline say all that these say. */
const ABOUT_LOOPS = ["diverges", "may-not-terminate"];

/** Each is `empty`, `stale` or `fresh`. The style sheet shows a sign of work on the first two. */
const RESULT_TABS = ["why", "steps", "verdicts"];

function markStale(tab: string): void {
  if (byId(tab).dataset.state === "fresh") byId(tab).dataset.state = "stale";
}

export class Panel {
  readonly tabs = new Tabs(() => this.refresh());
  private readonly steps: StepsTab;
  private readonly select = (range: Range) => this.editor.select(range);
  private readonly pictureBar = exportBar(PICTURE_FORMATS, (wanted) => this.exportPicture(wanted));
  /** Of the definition that Why shows. */
  private name: string | null | undefined;
  private report: Report | undefined;
  private targets: Location[] = [];
  private timer: number | undefined;
  private latest = 0;
  /** No report on this program has come yet. */
  private isWaiting = true;

  constructor(private readonly editor: Editor, private readonly host: Host) {
    this.steps = new StepsTab(host);
    this.pictureBar.hidden = true;
    byId("fixes").after(this.pictureBar);
  }

  /** Undefined if the text could not be analysed. */
  show(report: Report | undefined): void {
    this.report = report;
    this.isWaiting = false;
    this.refresh();
  }

  /** Another program or file is in the editor, so nothing that the panel shows is about it. */
  clear(): void {
    this.outdate();
    this.report = undefined;
    this.isWaiting = true;
    this.steps.view.reset();
    for (const name of RESULT_TABS) byId(name).dataset.state = "empty";
    byId("problems-here").replaceChildren();
    byId("loops").replaceChildren();
    this.steps.view.show(null);
    showVerdicts(undefined, this.select);
  }

  /** The text has changed, so the places in the picture no longer hold. */
  outdate(): void {
    this.latest++;
    this.targets = [];
    clearTimeout(this.timer);
    byId("fixes").replaceChildren();
    for (const name of RESULT_TABS) markStale(name);
  }

  refresh(): void {
    if (this.isWaiting) return;
    const request = ++this.latest;
    clearTimeout(this.timer);
    markStale("why");
    markStale("steps");
    if (this.tabs.current === "verdicts") {
      showVerdicts(this.report, this.select);
      byId("verdicts").dataset.state = "fresh";
    }
    if (this.tabs.current === "why") this.timer = window.setTimeout(() => this.showWhy(request), CURSOR_PAUSE_MILLISECONDS);
    if (this.tabs.current === "steps") this.timer = window.setTimeout(() => this.showSteps(request), CURSOR_PAUSE_MILLISECONDS);
  }

  private async showWhy(request: number): Promise<void> {
    const at = cursorOf(this.editor.view.state);
    const loops = await this.host.ask("loops", { at, theme: theme() });
    if (request !== this.latest) return;
    byId("why").dataset.state = "fresh";
    this.targets = loops?.targets ?? [];
    byId("loops").hidden = !loops;
    // A larger budget can only help here. Once raised, it must be within reach to be lowered again.
    if (loops?.verdict === "unknown" || byId<HTMLSelectElement>("budget").value !== "1") byId("budget-field").hidden = false;
    else if (document.activeElement !== byId("budget")) byId("budget-field").hidden = true;
    renderLoops(byId("loops"), loops ?? null, { jump: (index) => this.jump(index), showSteps: () => this.openWitness() });
    this.name = loops?.name;
    this.pictureBar.hidden = !hasPicture(byId("loops"));
    const explained = loops?.isStuck ? [...ABOUT_LOOPS, "stuck"] : ABOUT_LOOPS;
    const here = (this.report?.diagnostics ?? []).filter(({ range, code }) => range[0][0] <= at[0] && at[0] <= range[1][0] && !explained.includes(code));
    byId("problems-here").replaceChildren(...here.map((diagnostic) => problem(diagnostic, this.select)));
    byId("nothing-here").hidden = Boolean(loops) || here.length > 0;
    byId("fixes").replaceChildren();
    this.timer = window.setTimeout(async () => {
      const fixes = await this.host.ask("fixes", { at });
      if (fixes && request === this.latest) byId("fixes").replaceChildren(...fixButtons(this.editor.view, fixes));
    }, FIXES_PAUSE_MILLISECONDS);
  }

  private async exportPicture(wanted: Export): Promise<string> {
    const answer = this.host.ask("exportLoops", { at: cursorOf(this.editor.view.state), format: wanted.format.id });
    return (await deliver(wanted, answer.then((text) => text || undefined), this.name)) ?? NOT_READY;
  }

  private async showSteps(request: number): Promise<void> {
    const at = cursorOf(this.editor.view.state);
    const steps = (await this.host.ask("steps", { at, trigger: "automatic" })) ?? null;
    if (request !== this.latest) return;
    byId("steps").dataset.state = "fresh";
    this.steps.show(steps, at);
  }

  /** The keyboard goes there too. */
  openSteps(): void {
    this.tabs.open("steps");
    byId("steps-view").focus({ preventScroll: true });
  }

  private openWitness(): void {
    this.steps.view.reset();
    this.openSteps();
  }

  private jump(index: number): void {
    const target = this.targets[index];
    if (target) this.host.goTo(target);
  }
}
