// Holds the program, and keeps the editor, the analysis, the panel and the address in step with it.

import type { EditorState } from "@codemirror/state";
import * as address from "./address";
import { byId } from "./dom";
import { annotate } from "./editor/annotations";
import { Editor } from "./editor/editor";
import type { Host } from "./editor/host";
import { cursorOf, offsetOf } from "./editor/places";
import { Analysis, type Findings, type Listener } from "./engine/analysis";
import type { Annotations, Ask, Death, Location, Range, Report } from "./engine/protocol";
import { Panel } from "./panel/panel";
import { showPrelude } from "./panel/prelude";
import { counted, summary } from "./panel/verdicts";
import { isSettingsFile, type Program, programOf } from "./program";
import { deathNotice, notice, remark, setState } from "./status";

const NO_ANNOTATIONS: Annotations = { colours: [], hints: [] };

export class Playground implements Host, Listener {
  readonly ask: Ask = async (name, parameters) => this.analysis?.ask(name, parameters);
  readonly remark = remark;
  readonly editor = new Editor(byId("editor"), this);
  readonly panel = new Panel(this.editor, this);
  program = programOf("");
  onEdit: (() => void) | undefined;
  private analysis: Analysis | undefined;
  /** Of the files that were in the editor before, with their cursors and what can be undone. */
  private readonly states = new Map<string, EditorState>();
  /** The reader has not yet placed the cursor in this program. */
  private isUntouched = true;
  /** The notice is about the analysis of this text, and goes with it. */
  private hasDied = false;

  startEngine(module: WebAssembly.Module): void {
    this.analysis = new Analysis(module, this);
    this.analyse();
  }

  load(program: Program): void {
    this.program = program;
    this.states.clear();
    this.isUntouched = true;
    const options = Object.keys(program.files).map((name) => Object.assign(new Option(name, name), { disabled: isSettingsFile(name) }));
    byId("file").replaceChildren(...options);
    byId("file-field").hidden = options.length < 2;
    byId<HTMLSelectElement>("strategy").value = program.strategy;
    byId<HTMLSelectElement>("budget").value = String(program.budget);
    this.enterFile();
    this.analyse();
  }

  change(part: Partial<Program>): void {
    this.program = { ...this.program, ...part };
    address.write(this.program);
    this.analyse();
  }

  switchTo(name: string): void {
    this.states.set(this.program.name, this.editor.view.state);
    this.program = { ...this.program, name };
    this.enterFile();
    this.change({});
  }

  edited(): void {
    this.isUntouched = false;
    if (this.analysis) notice("");
    this.onEdit?.();
    this.change({ files: { ...this.program.files, [this.program.name]: this.editor.view.state.doc.toString() } });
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
    this.panel.tabs.open(name);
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
    const overruled = report.strategy === this.program.strategy ? "" : ` The program itself asks for ${report.strategy}.`;
    if (left > 0) setState("busy", `Checking: ${counted(left, "verdict")} to go…`);
    else setState("done", summary(report) + overruled);
  }

  died(deaths: Death[], isFinal: boolean): void {
    this.hasDied = true;
    notice(deathNotice(deaths, isFinal));
    if (!isFinal) return setState("busy");
    annotate(this.editor.view, NO_ANNOTATIONS, this);
    this.editor.underline([]);
    this.panel.show(undefined);
    setState("stopped", "Not checked.");
  }

  private enterFile(): void {
    const { name, files } = this.program;
    byId<HTMLSelectElement>("file").value = name;
    this.editor.enter(this.states.get(name) ?? this.editor.stateOf(files[name] ?? ""));
  }

  private analyse(): void {
    if (!this.analysis) return;
    const { name, files, strategy, budget } = this.program;
    if (this.hasDied) notice("");
    this.hasDied = false;
    setState("busy");
    this.panel.outdate();
    this.analysis.start({ name, files, settings: { strategy, budget }, cursor: cursorOf(this.editor.view.state) });
  }

  /** So that the panel has something to show at first: the first error, or else the last item. */
  private pointAtSomething({ diagnostics, results }: Report): void {
    const { view } = this.editor;
    const error = diagnostics.find(({ severity }) => severity === "error");
    const anchor = offsetOf(view.state.doc, error?.range[0] ?? [(results.at(-1)?.line ?? 1) - 1, 0]);
    if (anchor > 0) view.dispatch({ selection: { anchor } });
  }
}
