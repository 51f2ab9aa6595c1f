// Runs inside a panel, and joins its view to the extension.

import { type Export, exportBar, hasPicture, PICTURE_FORMATS } from "./export-bar";
import { type Loops, renderLoops } from "./loops-view";
import type { FromPanel, ToPanel } from "./protocol";
import { type Steps, StepsView } from "./steps-view";

declare function acquireVsCodeApi(): { postMessage(message: FromPanel): void };

const host = acquireVsCodeApi();
const root = document.body.appendChild(document.createElement("main"));
const stepsView = document.body.dataset.view === "steps" ? new StepsView(root) : undefined;
const actions = { jump: (index: number) => host.postMessage(index), showSteps: () => host.postMessage("steps") };

let reportExport: ((outcome: string) => void) | undefined;
function requestExport(wanted: Export): Promise<string> {
  host.postMessage(wanted);
  return new Promise((resolve) => (reportExport = resolve));
}
const bar = exportBar(PICTURE_FORMATS, requestExport);
bar.hidden = true;
if (!stepsView) document.body.append(bar);

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  if (typeof data === "string") return reportExport?.(data);
  document.body.classList.toggle("stale", data.isStale);
  if (stepsView) stepsView.show(data.answer as Steps | null);
  else renderLoops(root, data.answer as Loops | null, actions);
  bar.hidden = !hasPicture(root);
});
// The arrow keys then work without a click.
window.addEventListener("focus", () => document.activeElement === document.body && root.focus());
if (document.hasFocus()) root.focus();
host.postMessage("ready");
