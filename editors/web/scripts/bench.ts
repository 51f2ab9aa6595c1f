// Times the tour in the built page and with the command, turn by turn, and prints the ratios of the best times.
// DESCENT names a release binary; without it one is built.

import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import type { Opening, Progress } from "../src/engine/protocol";
import { settled, startSite } from "../test/browser";

const ROUNDS = Number(process.argv[2] ?? 15);
const TOUR = "../../test-fixtures/tour.lam";

function builtCommand(): string {
  execFileSync("cargo", ["build", "--locked", "--release", "--bin", "descent"], { cwd: "../..", stdio: "inherit" });
  return "../../target/release/descent";
}

function timeCommand(descent: string): number {
  const start = performance.now();
  const { status } = spawnSync(descent, ["check", "--format", "json", TOUR], { stdio: "ignore" });
  if (status !== 1) throw new Error(`${descent} did not find the tour's loops`);
  return performance.now() - start;
}

/** Notes the module, the worker's script, when the page starts its worker, and when its verdicts are all on the screen. */
const WATCH = `
  const create = URL.createObjectURL;
  URL.createObjectURL = (blob) => (window.script = create(blob));
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (message) {
    if (message instanceof WebAssembly.Module) window.engine = message;
    window.started ??= performance.now();
    post.call(this, message);
  };
  new MutationObserver(() => {
    if (document.querySelector('#status[data-state="done"]')) window.ended ??= performance.now();
  }).observe(document, { subtree: true, attributeFilter: ["data-state"] });
  // The TypeScript loader wraps the functions that are passed to the page in this.
  window.__name = (named) => named;
`;

/** A new worker has no verdict cached, but shares the code that the browser has optimised by then. */
function timeNewWorker(page: Page, opening: Opening): Promise<number> {
  return page.evaluate(
    async (opening) => {
      const worker = new Worker(Reflect.get(window, "script"));
      const ask = (name: string, parameters: unknown) =>
        new Promise<Progress>((resolve) => {
          worker.onmessage = ({ data }) => resolve(data.result);
          worker.postMessage({ name, parameters });
        });
      const start = performance.now();
      worker.postMessage(Reflect.get(window, "engine"));
      let progress = await ask("open", opening);
      while (progress.left > 0) progress = await ask("settle", null);
      await ask("report", null);
      worker.terminate();
      return performance.now() - start;
    },
    opening,
  );
}

const descent = process.env.DESCENT ?? builtCommand();
const tour = readFileSync(TOUR, "utf8");
const opening: Opening = { name: "tour.lam", files: { "tour.lam": tour }, settings: { strategy: "by-value", budget: 1 }, cursor: [0, 0], skippedLines: [] };
const best = { command: Infinity, first: Infinity, later: Infinity };
const site = await startSite();
try {
  for (let round = 0; round < ROUNDS; round++) {
    const { page } = await site.newTab();
    await page.addInitScript(WATCH);
    await page.goto(await site.linkTo(tour));
    await settled(page);
    best.first = Math.min(best.first, await page.evaluate<number>("ended - started"));
    for (let turn = 0; turn < 4; turn++) {
      await page.waitForTimeout(300);
      best.command = Math.min(best.command, timeCommand(descent));
      best.later = Math.min(best.later, await timeNewWorker(page, opening));
    }
    await page.context().close();
  }
} finally {
  await site.close();
}

const row = (label: string, time: number) => console.log(`| ${label} | ${time.toFixed(0)} ms | ${(time / best.command).toFixed(1)} |`);
console.log("| The tour | Time | ÷ the command |\n|---|---|---|");
row("`descent check`, the whole process", best.command);
row("the page, in a new worker", best.later);
row("the page on a first visit, with compiling and drawing", best.first);
