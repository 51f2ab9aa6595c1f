// Runs inside a panel, and joins its view to the extension.

import { exportBar, hasPicture, PICTURE_FORMATS } from "./export-bar";
import { type Loops, renderLoops } from "./loops-view";
import type { FromPanel, Question, ToPanel } from "./protocol";
import type { Steps } from "./steps-answer";
import { type StepsHost, StepsView } from "./steps-view";

declare function acquireVsCodeApi(): { postMessage(message: FromPanel): void };

const host = acquireVsCodeApi();
const root = document.body.appendChild(document.createElement("main"));
const actions = { jump: (index: number) => host.postMessage(index), showSteps: () => host.postMessage("steps") };

const waiting = new Map<number, (reply: never) => void>();
let questions = 0;
function ask<Reply>(question: Question): Promise<Reply> {
  const id = ++questions;
  host.postMessage({ id, question });
  return new Promise((resolve) => waiting.set(id, resolve));
}

const stepsHost: StepsHost = { ask: (choice) => ask({ choice }), export: (wanted, choice) => ask({ choice, wanted }) };
const stepsView = document.body.dataset.view === "steps" ? new StepsView(root, stepsHost) : undefined;
const bar = exportBar(PICTURE_FORMATS, (wanted) => ask({ choice: {}, wanted }));
bar.hidden = true;
if (!stepsView) document.body.append(bar);

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  if ("reply" in data) {
    waiting.get(data.id)?.(data.reply as never);
    waiting.delete(data.id);
    return;
  }
  document.body.classList.toggle("stale", data.isStale);
  if (data.isNew) stepsView?.reset();
  // While the item has an error, the server has none of the steps that the reader has chosen either.
  if (!stepsView) renderLoops(root, data.answer as Loops | null, actions);
  else if (!data.isStale) stepsView.show(data.answer as Steps | null);
  bar.hidden = !hasPicture(root);
});
// The arrow keys then work without a click.
window.addEventListener("focus", () => document.activeElement === document.body && root.focus());
if (document.hasFocus()) root.focus();
host.postMessage("ready");
