// What the page says about itself: the line under the editor, and notices above it.

import { sentence } from "../../vscode/src/dom";
import { byId } from "./dom";
import type { Death } from "./engine/protocol";

const REMARK_MILLISECONDS = 4000;
let remarkTimer: number | undefined;

export function setState(state: "busy" | "done" | "stopped", text?: string): void {
  byId("status").dataset.state = state;
  if (text !== undefined && byId("status").textContent !== text) byId("status").textContent = text;
}

/** It stays until it is replaced. An empty text removes it. */
export function notice(text: string): void {
  byId("notice").replaceChildren(...(text ? sentence(text) : []));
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
  const lines = deaths.flatMap(({ line }) => (line === null ? [] : [line + 1])).sort((a, b) => a - b);
  let next = "It has started again.";
  if (isFinal) next = "It starts again when you edit the text.";
  else if (lines.length > 0) next = `It has started again, and leaves out ${lines.length === 1 ? "line" : "lines"} ${lines.join(", ")}.`;
  const advice = cause === "fault" ? "" : " The `descent` command, installed on your computer, can take more.";
  return `The analysis stopped, because ${why}. ${next} Your text is safe.${advice}`;
}
