// Holds the program, and keeps the editor, the analysis, the panel and the address in step with it.

import type { EditorState } from "@codemirror/state";
import * as address from "./address";
import { byId } from "./dom";
import * as drafts from "./drafts";
import type { Work } from "./drafts";
import { annotate } from "./editor/annotations";
import { Editor } from "./editor/editor";
import type { Host } from "./editor/host";
import { cursorOf, offsetOf } from "./editor/places";
import { Analysis, type Findings, type Listener } from "./engine/analysis";
import type { Annotations, Ask, Death, Location, Range, Report } from "./engine/protocol";
import { showFiles, showOverruling, showSettings } from "./menus";
import { download } from "./outlets";
import { Panel } from "./panel/panel";
import { showPrelude } from "./panel/prelude";
import { counted, summary } from "./panel/verdicts";
import { baseName, isSettingsFile, lineEndOf, type Program, programOf } from "./program";
import { deathNotice, notice, remark, setState } from "./status";

const NO_ANNOTATIONS: Annotations = { colours: [], hints: [] };

function warnOfRisk(): void {
  const warning = "This browser has no room to keep your latest changes, or does not allow it. Use Save before you leave the page, or delete old drafts.";
  notice("storage", drafts.isAnyAtRisk() ? warning : "");
}

export class Playground implements Host, Listener {
  readonly ask: Ask = async (name, parameters) => this.analysis?.ask(name, parameters);
  readonly remark = remark;
  readonly editor = new Editor(byId("editor"), this);
  readonly panel = new Panel(this.editor, this);
  work: Work = { program: programOf(""), unsaved: [] };
  private analysis: Analysis | undefined;
  private lacksEngine = false;
  /** Of the files that were in the editor before, with their cursors and what can be undone. */
  private readonly states = new Map<string, EditorState>();
  /** The editor knows only one kind of line end, so each file's own is put back. */
  private lineEnds = new Map<string, string>();
  /** The reader has not yet placed the cursor in this program. */
  private isUntouched = true;

  get program(): Program {
    return this.work.program;
  }

  startEngine(module: WebAssembly.Module): void {
    this.analysis = new Analysis(module, this);
    this.analyse();
  }

  doWithoutEngine(): void {
    this.lacksEngine = true;
    this.analyse();
  }

  /** For what the address stands for already. */
  load(work: Work): void {
    this.work = work;
    this.states.clear();
    this.lineEnds = new Map(Object.entries(work.program.files).map(([name, text]) => [name, lineEndOf(text)]));
    this.isUntouched = true;
    this.forgetOrigin();
    showSettings(work.program);
    this.enterFile();
    this.analyse();
  }

  /** Back returns to what was there before, unless it is the same draft. */
  replace(work: Work): void {
    const kept = drafts.keep(work);
    if (kept.draft !== undefined && kept.draft === this.work.draft) address.write(kept);
    else address.push(kept);
    this.load(kept);
    warnOfRisk();
  }

  /** Brings the draft, the address and the marks of edited files up to date. */
  keep(): void {
    this.work = drafts.keep(this.work);
    address.write(this.work);
    showFiles(this.work);
    warnOfRisk();
  }

  change(part: Partial<Program>): void {
    this.work = { ...this.work, program: { ...this.program, ...part } };
    this.keep();
    this.analyse();
  }

  switchTo(name: string): void {
    this.states.set(this.program.name, this.editor.view.state);
    this.work = { ...this.work, program: { ...this.program, name } };
    this.enterFile();
    this.change({});
  }

  save(): void {
    const { name, files } = this.program;
    download(baseName(name), files[name] ?? "");
    remark(`${baseName(name)} goes to your browser's downloads.`);
    this.work = { ...this.work, unsaved: this.work.unsaved.filter((other) => other !== name) };
    this.keep();
  }

  edited(): void {
    const { name, files } = this.program;
    const { doc } = this.editor.view.state;
    this.isUntouched = false;
    this.forgetOrigin();
    this.work = { ...this.work, draft: this.work.draft ?? drafts.newId(), unsaved: [...new Set([...this.work.unsaved, name])] };
    this.change({ files: { ...files, [name]: doc.sliceString(0, doc.length, this.lineEnds.get(name)) } });
  }

  cursorMoved(): void {
    this.isUntouched = false;
    this.panel.refresh();
  }

  goTo(location: Location): void {
    if ("prelude" in location) return showPrelude(location.prelude, location.range);
    if (location.file !== this.program.name) this.switchTo(location.file);
    this.editor.select(location.range);
  }

  openTab(name: "why" | "steps"): void {
    if (name === "steps") return this.panel.openSteps();
    this.panel.tabs.open(name);
    this.editor.focus();
  }

  visible(): Range {
    return this.editor.visible();
  }

  show({ report, annotations, left }: Findings): void {
    // If the analysis died of the new hints, the old ones must still go: they are about another text.
    annotate(this.editor.view, annotations ?? NO_ANNOTATIONS, this);
    if (!report) return;
    this.editor.underline(report.diagnostics);
    if (left === 0 && this.isUntouched) this.pointAtSomething(report);
    if (left === 0 || !this.isUntouched) this.panel.show(report);
    const overruled = showOverruling(report, this.program);
    const fault = isSettingsFile(this.program.name) ? undefined : report.diagnostics.find(({ code }) => code === "settings");
    notice("settings", fault ? `${fault.message}. Choose that file above the editor to mend it.` : "");
    if (left > 0) setState("busy", `Checking: ${counted(left, "verdict")} to go…`);
    else setState("done", [summary(report), ...overruled].join(" "));
  }

  died(deaths: Death[], isFinal: boolean): void {
    notice("analysis", deathNotice(deaths, isFinal));
    if (!isFinal) return setState("busy");
    annotate(this.editor.view, NO_ANNOTATIONS, this);
    this.editor.underline([]);
    this.showUnchecked();
  }

  private showUnchecked(): void {
    this.panel.show(undefined);
    setState("stopped", "Not checked.");
  }

  /** The menu of examples, and a notice about a link or an Open, hold only for the text as it came. */
  private forgetOrigin(): void {
    byId<HTMLSelectElement>("examples").value = "";
    notice("action", "");
  }

  private enterFile(): void {
    const { name, files } = this.program;
    showFiles(this.work);
    this.editor.enter(this.states.get(name) ?? this.editor.stateOf(files[name] ?? "", !isSettingsFile(name)));
    this.panel.clear();
    notice("settings", "");
    if (this.analysis) setState("busy", "Checking…");
  }

  private analyse(): void {
    if (this.lacksEngine) return this.showUnchecked();
    if (!this.analysis) return;
    const { name, files, strategy, budget } = this.program;
    notice("analysis", "");
    setState("busy");
    this.panel.outdate();
    this.analysis.start({ name, files, settings: { strategy, budget }, cursor: cursorOf(this.editor.view.state) });
  }

  /** So that the panel has something to show at first: the first error, or else the last item. */
  private pointAtSomething({ diagnostics, results }: Report): void {
    const { view } = this.editor;
    const error = diagnostics.find(({ severity }) => severity === "error");
    const anchor = offsetOf(view.state.doc, error?.range[0] ?? [(results.at(-1)?.line ?? 1) - 1, 0]);
    if (anchor > 0) this.editor.pointAt(anchor);
  }
}
