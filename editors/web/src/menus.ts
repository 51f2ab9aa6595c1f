// What the page's menus say of the program, and of the settings that win over them.

import { sentence } from "../../vscode/src/dom";
import { byId } from "./dom";
import type { Work } from "./drafts";
import type { Report } from "./engine/protocol";
import { isPlain, type Program } from "./program";

export function showFiles({ program, unsaved }: Work): void {
  const option = (name: string) => new Option(unsaved.includes(name) ? `${name} (edited)` : name, name);
  const menu = byId<HTMLSelectElement>("file");
  menu.replaceChildren(...Object.keys(program.files).sort().map(option));
  menu.value = program.name;
  byId("file-field").hidden = isPlain(program);
  byId("save").classList.toggle("edited", unsaved.includes(program.name));
}

export function showSettings({ strategy, budget }: Program): void {
  byId<HTMLSelectElement>("strategy").value = strategy;
  const menu = byId<HTMLSelectElement>("budget");
  // A link may have any budget.
  if (![...menu.options].some(({ value }) => value === String(budget))) menu.append(new Option(`${budget} times the steps`, String(budget)));
  menu.value = String(budget);
}

/** Turns the budget's menu off while it has no say. The result is a sentence for each menu that is overruled. */
export function showOverruling({ strategy, settingsFile }: Report, program: Program): string[] {
  const sentences = [];
  if (strategy !== program.strategy) sentences.push(`${settingsFile?.strategy === strategy ? settingsFile.path : "The program itself"} asks for ${strategy}.`);
  const budget = settingsFile?.budgetPermille ? settingsFile.budgetPermille / 1000 : undefined;
  if (budget !== undefined && budget !== program.budget) sentences.push(`${settingsFile?.path} sets the budget to ${budget}.`);
  byId<HTMLSelectElement>("budget").disabled = budget !== undefined;
  byId("budget-note").replaceChildren(...sentence(budget === undefined ? "" : `\`${settingsFile?.path}\` sets it to ${budget}. Choose that file above the editor to change it.`));
  return sentences;
}
