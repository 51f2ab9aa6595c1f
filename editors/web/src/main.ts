// Starts the page, and connects its controls.

import "../../vscode/media/explorer.css";
import "../../vscode/media/export-bar.css";
import "../../vscode/media/steps.css";
import "./page.css";
import "./editor/editor.css";
import { withFiles } from "./adding";
import * as address from "./address";
import { byId, element } from "./dom";
import * as drafts from "./drafts";
import { showDrafts } from "./drafts-dialog";
import { insertLambda } from "./editor/typing";
import { loadEngine } from "./engine/client";
import { EXAMPLES, FIRST_EXAMPLE } from "./examples";
import { readFiles } from "./files";
import { toFragment } from "./link";
import { copy } from "./outlets";
import { connectPanelSize } from "./panel/size";
import { Playground } from "./playground";
import { programOf } from "./program";
import { notice, remark } from "./status";
import { watchTheme } from "./theme";

const MOST_FAULTS = 3;

const playground = new Playground();
const engine = loadEngine();

function followAddress(): Promise<void> {
  return address.read((found) => {
    const { program = programOf(found ? "" : FIRST_EXAMPLE), unsaved = [], draft, remark = "" } = found ?? {};
    playground.load({ program, unsaved, draft });
    notice("action", remark);
  });
}

async function copyLink(): Promise<void> {
  // The first example has no fragment until now, and a later version of the page may start with another.
  address.write(playground.work);
  const link = toFragment(playground.program).then((fragment) => fragment && new URL(fragment, location.href).href);
  if (await copy(link)) remark("Copied. The link holds the whole program.");
  else if (await link) remark("Copy the address from the address bar. It holds the whole program.");
  else remark("This program is too large for a link.");
}

async function openFiles(input: HTMLInputElement): Promise<void> {
  const picked = [...(input.files ?? [])];
  input.value = "";
  const module = await engine.catch(() => undefined);
  if (!module) return notice("action", "Nothing was opened: files are read by the analysis, which could not be loaded.");
  const { files, faults } = await readFiles(picked, module);
  if (files.size > 0) {
    const { work, replaced } = withFiles(playground.work, files);
    // Where a text is replaced, the draft that has it stays as it is.
    playground.replace({ ...work, draft: work.draft === undefined || replaced.length > 0 ? drafts.newId() : work.draft });
    if (replaced.length > 0) remark(`Back returns to the ${replaced[0]} that was here before.`);
  }
  const more = faults.length > MOST_FAULTS ? [`And ${faults.length - MOST_FAULTS} more could not be opened.`] : [];
  notice("action", [...faults.slice(0, MOST_FAULTS), ...more].join(" "));
}

function onClick(id: string, act: () => unknown): void {
  byId(id).addEventListener("click", act);
}

function onChoice(id: string, choose: (value: string) => unknown): void {
  const select = byId<HTMLSelectElement>(id);
  select.addEventListener("change", () => choose(select.value));
}

function connectExamples(): void {
  const texts = new Map<string, string>();
  for (const [label, examples] of Object.entries(EXAMPLES)) {
    const options = Object.keys(examples).map((title) => new Option(title));
    byId("examples").append(Object.assign(element("optgroup", "", ...options), { label }));
    for (const [title, text] of Object.entries(examples)) texts.set(title, text);
  }
  onChoice("examples", (title) => {
    if (playground.work.draft !== undefined) remark("Your own text is kept under Drafts.");
    playground.replace({ program: programOf(texts.get(title) ?? ""), unsaved: [] });
    byId<HTMLSelectElement>("examples").value = title;
  });
}

function connectFiles(): void {
  onChoice("file", (name) => playground.switchTo(name));
  for (const [opener, picker] of [["open", "picker"], ["open-folder", "folder-picker"]] as const) {
    onClick(opener, () => byId(picker).click());
    byId(picker).addEventListener("change", () => openFiles(byId(picker)));
  }
  onClick("save", () => playground.save());
  window.addEventListener("keydown", (event) => {
    if (event.key.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey) return;
    event.preventDefault();
    playground.save();
  });
}

function connectDrafts(): void {
  const open = (id: string) => {
    const draft = drafts.take(id);
    if (draft) playground.replace(draft);
    else remark("That draft has been deleted in another tab.");
  };
  // A deletion may have made room for what is in the editor.
  onClick("show-drafts", () => showDrafts({ current: () => playground.work.draft, open, deleted: () => playground.keep() }));
  // This tab goes on with a copy of its own when another changes its draft.
  window.addEventListener("storage", () => {
    const { draft } = playground.work;
    if (draft !== undefined && drafts.isChangedElsewhere(draft)) playground.keep();
  });
  window.addEventListener("beforeunload", (event) => {
    if (drafts.isAnyAtRisk()) event.preventDefault();
  });
  window.addEventListener("popstate", followAddress);
}

function connectControls(): void {
  const { view } = playground.editor;
  onChoice("strategy", (strategy) => playground.change({ strategy }));
  onChoice("budget", (budget) => playground.change({ budget: Number(budget) }));
  onClick("copy-link", copyLink);
  onClick("lambda", () => insertLambda(view) && view.focus());
  onClick("definition", () => playground.editor.goToDefinition(view.state.selection.main.head));
  onClick("menu", () => (byId("menu").ariaExpanded = String(byId("menu").ariaExpanded !== "true")));
}

async function start(): Promise<void> {
  watchTheme(() => playground.panel.refresh());
  connectExamples();
  connectFiles();
  connectDrafts();
  connectControls();
  connectPanelSize();
  address.guardReloads();
  const [loaded] = await Promise.allSettled([engine, followAddress()]);
  if (loaded.status === "fulfilled") return playground.startEngine(loaded.value);
  playground.doWithoutEngine();
  if (location.protocol === "file:") notice("engine", "A browser runs the analysis only in a page that comes from a web server. Run `npm start` in `editors/web`.");
  else notice("engine", `The analysis could not be loaded. Reload the page to try again. (${String(loaded.reason)})`);
}

void start();
