// What the page says about itself: the line under the editor, and notices above it.

import { sentence } from "../../vscode/src/dom";
import { byId, element } from "./dom";
import type { Death } from "./engine/protocol";

const REMARK_MILLISECONDS = 4000;
let remarkTimer: number | undefined;

export function setState(state: "busy" | "done" | "stopped", text?: string): void {
  byId("status").dataset.state = state;
  if (text !== undefined && byId("status").textContent !== text) byId("status").textContent = text;
}

/** A notice about an action lasts until the next edit. The others last as long as their cause. */
type Topic = "engine" | "storage" | "address" | "settings" | "analysis" | "action";
const notices = new Map<Topic, string>();

/** It replaces the one on the same topic. An empty text removes that. */
export function notice(topic: Topic, text: string): void {
  if ((notices.get(topic) ?? "") === text) return;
  if (text) notices.set(topic, text);
  else notices.delete(topic);
  byId("notice").replaceChildren(...[...notices.values()].map((shown) => element("p", "", ...sentence(shown))));
}

export function remark(text: string): void {
  byId("remark").textContent = text;
  clearTimeout(remarkTimer);
  remarkTimer = window.setTimeout(() => byId("remark").replaceChildren(), REMARK_MILLISECONDS);
}

export function deathNotice(deaths: Death[], isFinal: boolean): string {
  const { cause, message } = deaths.at(-1) ?? { cause: "fault", message: "" };
  const why = {
    stack: "a term is nested too deeply for the browser",
    memory: "the browser gave it too little memory",
    fault: `Descent has a bug (${message.replaceAll("`", "'").slice(0, 300)})`,
  }[cause];
  const placed = deaths.flatMap(({ line, file }) => (line === null ? [] : [{ line, file }])).sort((a, b) => a.line - b.line);
  const lines = placed.map(({ line, file }) => (file === undefined ? `${line + 1}` : `${line + 1} of \`${file}\``));
  let next = "It has started again.";
  if (isFinal) next = "It starts again when you edit the text.";
  else if (lines.length > 0) next = `It has started again, and leaves out ${lines.length === 1 ? "line" : "lines"} ${lines.join(", ")}.`;
  const advice = cause === "fault" ? "" : " The `descent` command, installed on your computer, can take more.";
  return `The analysis stopped, because ${why}. ${next} Your text is safe.${advice}`;
}
