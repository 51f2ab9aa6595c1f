// The page while the analysis is busy, dies, or cannot be loaded.

import assert from "node:assert/strict";
import { test } from "node:test";
import { programOf } from "../src/program";
import { hints, settled, textOf } from "./browser";
import { DOWN, ENDLESS, FACT, file, open, press, replaceText, shows, site, visit } from "./reader";

const DEPTH = 5000;
const BRACKETS = `${"(".repeat(DEPTH)}1${")".repeat(DEPTH)}`;

test("a long analysis leaves the page alive, and an edit cancels it", async () => {
  const page = await open({ ...programOf(""), files: { ...ENDLESS, "main.lam": "" } });
  await replaceText(page, `nowhere\n${ENDLESS["main.lam"]}`);
  await page.waitForSelector("#status[data-state=busy]:has-text('1 verdict to go')");
  await page.waitForSelector(".cm-lintRange-error");
  await page.waitForTimeout(500);
  assert.equal(await page.getAttribute("#status", "data-state"), "busy");
  const [busy] = page.workers();
  const ended = busy?.waitForEvent("close");
  await replaceText(page, "add 1 2");
  assert.deepEqual(await hints(page), ["= 3"]);
  assert.ok(await ended);
  assert.equal(await page.textContent("#notice"), "");
});

test("if deep nesting kills the worker, the page says so, keeps the text and starts another, even offline", async () => {
  const page = await open("add 1 2");
  await page.context().setOffline(true);
  const depth = 19_000;
  await replaceText(page, `${"(".repeat(depth)}1${")".repeat(depth)}`);
  await page.waitForSelector("#notice:has-text('nested too deeply')");
  await page.waitForSelector("#status:text-is('1 left out; 0 errors, 1 warning.')");
  assert.equal(await page.locator(".hints .hint:not(.unchecked)").count(), 0);
  await press(page, "Control+a", "Control+c");
  assert.equal(await page.evaluate(async () => (await navigator.clipboard.readText()).length), 2 * depth + 1);
  await replaceText(page, "add 2 2");
  assert.deepEqual(await hints(page), ["= 4"]);
  assert.equal(await page.textContent("#notice"), "");
});

test("if one proof kills the worker, the other lines are still checked", async () => {
  const page = await open(`add 1 2\ndeep x = x${" x".repeat(15_000)}\nadd 2 2`);
  assert.match(await page.innerText("#notice"), /nested too deeply.* leaves out line 2\./);
  await page.click("#verdicts-tab");
  assert.deepEqual(await page.locator("#results .question").allTextContents(), ["add 1 2", "add 2 2"]);
  assert.equal(await page.textContent("#status"), "2 terminates, 1 left out; 0 errors, 1 warning.");
});

test("if the analysis cannot be loaded, the page says so and still shows the program", async () => {
  const { page } = await site.newTab();
  await page.route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
  await page.goto(await site.linkTo(FACT));
  await page.waitForSelector("#notice:has-text('The analysis could not be loaded')");
  assert.equal(await textOf(page), FACT);
  await page.setInputFiles("#picker", file("a.lam", "1"));
  await page.waitForSelector("#notice:has-text('Nothing was opened: files are read by the analysis, which could not be loaded.')");
  await replaceText(page, "1");
  assert.match(await page.innerText("#notice"), /^The analysis could not be loaded/);
  await page.waitForSelector("#why[data-state=fresh]");
  await page.context().close();
});

test("a host need not know the type of a WebAssembly file", async () => {
  const page = await visit("about:blank");
  await page.route("**/*.wasm", (route) => route.fulfill({ path: `dist/${route.request().url().split("/").at(-1)}`, contentType: "text/plain" }));
  await page.goto(await site.linkTo("add 1 2"));
  assert.deepEqual(await hints(page), ["= 3"]);
});

test("a line that is too deep to read is named and counted, however it is nested, and the others are checked", async () => {
  const page = await open("");
  await page.click("#verdicts-tab");
  const long = `long = 0${" + 1".repeat(60)}`;
  for (const deep of [BRACKETS, `${"λx. ".repeat(DEPTH)}1`, `${"if true then 1 else ".repeat(DEPTH)}1`, `\n  ${"[".repeat(DEPTH)}\n${"]".repeat(DEPTH)}`]) {
    await replaceText(page, `${long}\nid = ${deep}\nid 1\nadd 2 2`);
    await settled(page);
    assert.match(await page.innerText("#notice"), /nested too deeply.* leaves out line 2\./);
    assert.equal(await page.textContent("#status"), "2 terminates, 1 unchecked, 1 left out; 0 errors, 1 warning.");
    assert.match(await page.innerText("#problems"), /^Warning on line 2: this is left out/);
  }
});

test("a deep line in a file that is opened and imported is named with its file", async () => {
  const page = await open("");
  await page.setInputFiles("#picker", [file("a.lam", 'import "b"\nadd one 1'), file("b.lam", `one = 1 -- Old line ends.\r${BRACKETS}\r`)]);
  await shows(page, "= 2");
  assert.match(await page.innerText("#notice"), /leaves out line 2 of b\.lam\./);
});

test("while another program is being checked, the panel shows nothing of the last, and a sign of work", async () => {
  const page = await open(DOWN);
  await page.waitForSelector("#loops svg");
  await page.click("#steps-tab");
  await page.waitForSelector(".steps-heading:has-text('down')");
  await page.goto(await site.linkTo({ ...programOf(""), files: ENDLESS }));
  await page.waitForSelector("#status:has-text('1 verdict to go')");
  for (const tab of ["why", "steps", "verdicts"]) {
    await page.click(`#${tab}-tab`);
    assert.doesNotMatch(await page.innerText(`#${tab}`), /down/);
    assert.equal(await page.$eval(`#${tab}`, (panel) => getComputedStyle(panel, "::before").content), '"Working…"');
  }
  await page.click("#why-tab");
  await page.selectOption("#examples", "Factorial");
  await page.waitForSelector("#why[data-state=fresh] #loops svg");
});

test("what an edit has outdated is marked until the answer comes", async () => {
  const page = await open({ ...programOf(""), files: { ...ENDLESS, "main.lam": DOWN } });
  await page.waitForSelector("#why[data-state=fresh] #loops svg");
  await replaceText(page, ENDLESS["main.lam"]);
  await page.waitForSelector("#status:has-text('1 verdict to go')");
  await page.waitForFunction(() => getComputedStyle(document.querySelector("#loops") as Element).opacity === "0.4");
});
