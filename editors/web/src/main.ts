// Starts the page, and connects its controls.

import "../../vscode/media/explorer.css";
import "../../vscode/media/export-bar.css";
import "../../vscode/media/steps.css";
import "./page.css";
import "./editor/editor.css";
import * as address from "./address";
import { byId, element } from "./dom";
import { insertLambda } from "./editor/typing";
import { loadEngine } from "./engine/client";
import { EXAMPLES, FIRST_EXAMPLE } from "./examples";
import { readFiles } from "./files";
import { Playground } from "./playground";
import { type Program, programOf } from "./program";
import { notice, remark, setState } from "./status";
import { watchTheme } from "./theme";

const playground = new Playground();
let visits = 0;

async function followAddress(): Promise<void> {
  const visit = ++visits;
  const found = await address.read();
  if (visit !== visits) return;
  if (typeof found === "object") playground.load(found);
  else playground.load(programOf(found === "none" ? FIRST_EXAMPLE : ""));
  notice(found === "damaged" ? "This link holds no program that can be read. Perhaps only a part of it was copied." : "");
}

async function replaceProgram(program: Program): Promise<void> {
  await address.push(program);
  notice("");
  playground.load(program);
}

async function copyLink(): Promise<void> {
  // The first example has no fragment until now, and a later version of the page may start with another.
  address.write(playground.program);
  if (!(await address.flush())) return notice("This program is too large for a link.");
  try {
    await navigator.clipboard.writeText(location.href);
    remark("Copied. The link holds the whole program.");
  } catch {
    remark("Copy the address from the address bar. It holds the whole program.");
  }
}

async function openFiles(input: HTMLInputElement): Promise<void> {
  const picked = [...(input.files ?? [])];
  input.value = "";
  const read = await readFiles(picked, playground.ask);
  if (typeof read === "string") notice(read);
  else await replaceProgram({ ...playground.program, ...read });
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
  onChoice("examples", (title) => replaceProgram(programOf(texts.get(title) ?? "")));
  // The menu names the example only while the editor holds it.
  const forget = () => (byId<HTMLSelectElement>("examples").value = "");
  playground.onEdit = forget;
  window.addEventListener("popstate", forget);
  byId("picker").addEventListener("change", forget);
}

function connectControls(): void {
  const { view } = playground.editor;
  onChoice("strategy", (strategy) => playground.change({ strategy }));
  onChoice("budget", (budget) => playground.change({ budget: Number(budget) }));
  onChoice("file", (name) => playground.switchTo(name));
  byId("copy-link").addEventListener("click", copyLink);
  byId("open").addEventListener("click", () => byId("picker").click());
  byId("picker").addEventListener("change", () => openFiles(byId("picker")));
  byId("lambda").addEventListener("click", () => insertLambda(view) && view.focus());
  byId("definition").addEventListener("click", () => playground.editor.goToDefinition(view.state.selection.main.head));
  window.addEventListener("popstate", followAddress);
}

async function start(): Promise<void> {
  watchTheme(() => playground.panel.refresh());
  connectExamples();
  connectControls();
  const [engine] = await Promise.allSettled([loadEngine(), followAddress()]);
  if (engine.status === "fulfilled") return playground.startEngine(engine.value);
  setState("stopped", "Not checked.");
  if (location.protocol === "file:") notice("A browser runs the analysis only in a page that comes from a web server. Run `npm start` in `editors/web`.");
  else notice(`The analysis could not be loaded. Reload the page to try again. (${String(engine.reason)})`);
}

void start();
