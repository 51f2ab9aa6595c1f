// The editor: CodeMirror, with every feature answered by the engine.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorSelection, EditorState } from "@codemirror/state";
import { EditorView, highlightActiveLineGutter, highlightSpecialChars, keymap, lineNumbers, placeholder, type ViewUpdate } from "@codemirror/view";
import { sentence } from "../../../vscode/src/dom";
import { element } from "../dom";
import type { Diagnostic, Range } from "../engine/protocol";
import { annotate, annotations } from "./annotations";
import { openFixMenu } from "./fixes";
import type { Host } from "./host";
import { hovers } from "./hover";
import { placeOf, spanOf } from "./places";
import { popups } from "./popup";
import { typing } from "./typing";

/** What is this many characters off the screen is coloured too, so that scrolling seldom shows plain text. */
const MARGIN = 5000;

export class Editor {
  readonly view: EditorView;
  /** The part of the text for which colours were last asked. */
  private annotated = { from: 0, to: Infinity };

  constructor(parent: HTMLElement, private readonly host: Host) {
    this.view = new EditorView({ parent, state: this.stateOf("", true) });
  }

  stateOf(text: string, isProgram: boolean): EditorState {
    const { host } = this;
    const run = (action: (view: EditorView) => Promise<void>) => (view: EditorView) => {
      void action(view);
      return true;
    };
    const goToDefinition = run((view) => this.goToDefinition(view.state.selection.main.head));
    const extensions = [
      lineNumbers(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      history(),
      placeholder("Write a definition, such as  twice f x = f (f x)"),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The program" }),
      annotations,
      hovers(host),
      popups,
      isProgram ? typing(host) : [],
      keymap.of([
        { key: "F12", run: goToDefinition },
        { key: "Mod-b", run: goToDefinition },
        { key: "Mod-.", run: run((view) => openFixMenu(view, host)) },
        // After Escape, Tab leaves the editor.
        indentWithTab,
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap.filter(({ key }) => key === "F8"),
      ]),
      EditorView.domEventHandlers({ mousedown: (event) => this.followClick(event) }),
      EditorView.updateListener.of((update) => this.follow(update)),
    ];
    return EditorState.create({ doc: text, extensions });
  }

  enter(state: EditorState): void {
    this.view.setState(state);
    this.view.dispatch({ effects: EditorView.scrollIntoView(state.selection.main.head, { y: "center" }) });
  }

  /** What colours and hints are wanted for. */
  visible(): Range {
    const { viewport, state } = this.view;
    this.annotated = { from: Math.max(0, viewport.from - MARGIN), to: Math.min(state.doc.length, viewport.to + MARGIN) };
    return [placeOf(state.doc, this.annotated.from), placeOf(state.doc, this.annotated.to)];
  }

  underline(diagnostics: Diagnostic[]): void {
    const { state } = this.view;
    const marks = diagnostics.map(({ range, severity, message }) => ({
      ...spanOf(state.doc, range),
      severity,
      message,
      renderMessage: () => element("span", "", ...sentence(message)),
    }));
    this.view.dispatch(setDiagnostics(state, marks));
  }

  select(range: Range): void {
    const { from, to } = spanOf(this.view.state.doc, range);
    this.view.dispatch({ selection: { anchor: to, head: from }, effects: EditorView.scrollIntoView(from, { yMargin: 60 }) });
    this.focus();
  }

  /** Puts the cursor there, and its whole line on the screen. */
  pointAt(anchor: number): void {
    const { to } = this.view.state.doc.lineAt(anchor);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(EditorSelection.range(to, anchor), { yMargin: 30 }) });
  }

  focus(): void {
    // On a touch screen, focus would raise the keyboard over the text.
    if (matchMedia("(hover: hover)").matches) this.view.focus();
  }

  async goToDefinition(offset: number): Promise<void> {
    const location = await this.host.ask("definition", { at: placeOf(this.view.state.doc, offset) });
    if (location) this.host.goTo(location);
    else if (location === null) this.host.remark("There is no definition to go to from here.");
  }

  private followClick(event: MouseEvent): boolean {
    const offset = event.button === 0 && (event.ctrlKey || event.metaKey) ? this.view.posAtCoords(event) : null;
    if (offset !== null) void this.goToDefinition(offset);
    return offset !== null;
  }

  private follow({ docChanged, selectionSet, view }: ViewUpdate): void {
    if (docChanged) return this.host.edited();
    if (selectionSet) this.host.cursorMoved();
    if (view.viewport.from < this.annotated.from || view.viewport.to > this.annotated.to) {
      void this.host.ask("annotations", { range: this.visible() }).then((found) => found && annotate(view, found, this.host));
    }
  }
}
