// Themes, sizes and small screens.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { programOf } from "../src/program";
import { settled } from "./browser";
import { DOWN, FACT, open, PHONE, press } from "./reader";

function widthOf(page: Page, selector: string): Promise<number> {
  return page.$eval(selector, (box) => box.getBoundingClientRect().width);
}

test("the theme follows the system, pictures and all, until one is chosen", async () => {
  const page = await open(DOWN, { colorScheme: "dark" });
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.equal(await background(), "rgb(31, 31, 31)");
  await page.waitForSelector("#loops rect[fill='#2a2d31']");
  await page.click("#theme");
  await page.waitForSelector("#loops rect[fill='#f6f8fa']");
  await page.reload();
  assert.equal(await background(), "rgb(255, 255, 255)");
});

test("on a small phone nothing reaches past the screen, and a tap explains a line", async () => {
  const page = await open(`${DOWN}\n${FACT}`, PHONE);
  await page.locator(".hints .terminates").tap();
  await page.waitForSelector("#loops[data-verdict=terminates]");
  for (const tab of ["why", "steps", "verdicts", "help"]) {
    await page.tap(`#${tab}-tab`);
    const overflows = await page.$$eval(`html, header, .cm-scroller, #${tab}`, (boxes) => boxes.map((box) => box.scrollWidth - box.clientWidth));
    assert.deepEqual(overflows, [0, 0, 0, 0], tab);
  }
});

test("deep calls stay within a small phone's screen", async () => {
  const page = await open(`${FACT}\nfact 18`, PHONE);
  await page.locator(".lens").first().tap();
  await page.getByRole("button", { name: "fact 0 = 1" }).waitFor();
  assert.deepEqual(await page.$$eval("html, #steps, .calls", (boxes) => boxes.map((box) => box.scrollWidth - box.clientWidth)), [0, 0, 0]);
});

test("no colour needs light-dark(), which Safari lacks before 17.5", () => {
  const sheets = readdirSync("dist").filter((name) => name.endsWith(".css"));
  assert.deepEqual(sheets.map((name) => readFileSync(`dist/${name}`, "utf8").includes("light-dark(")), [false]);
});

test("a wide picture stays legible and scrolls, in the panel and in a hover", async () => {
  const page = await open("");
  await page.selectOption("#examples", "Ackermann on numerals");
  await page.waitForSelector("#loops svg text");
  const smallest = await page.$eval("#loops svg", (svg: SVGSVGElement) => {
    const sizes = [...svg.querySelectorAll("text")].map((text) => Number(text.getAttribute("font-size")));
    return (Math.min(...sizes) * svg.getBoundingClientRect().width) / svg.viewBox.baseVal.width;
  });
  assert.ok(smallest >= 9, `${smallest} px`);
  assert.deepEqual(await page.$$eval("#why, #loops > .loops-picture", (boxes) => boxes.map((box) => box.scrollWidth > box.clientWidth)), [false, true]);
  await page.$eval("#loops > .loops-picture", (picture) => (picture.scrollLeft = 300));
  await page.click("#why-tab");
  await page.waitForSelector("#why[data-state=fresh]");
  assert.equal(await page.$eval("#loops > .loops-picture", (picture) => picture.scrollLeft), 300);
  await page.focus(".cm-content");
  await press(page, "Control+i");
  await page.waitForSelector(".hover img");
  assert.ok(await page.$eval(".hover img", (image: HTMLImageElement) => image.width >= 0.85 * image.naturalWidth));
});

test("the panel is widened by its edge, by keys, and by a button", async () => {
  const page = await open(FACT);
  assert.equal(await widthOf(page, "aside"), 512);
  await page.hover("#edge");
  await page.mouse.down();
  await page.mouse.move(640, 300);
  await page.mouse.up();
  assert.equal(await widthOf(page, "aside"), 640);
  await page.press("#edge", "ArrowLeft");
  assert.equal(await widthOf(page, "aside"), 704);
  await page.click("#enlarge");
  assert.equal(await widthOf(page, "aside"), 1024);
  await page.click("#enlarge");
  assert.equal(await widthOf(page, "aside"), 512);
});

test("on a phone, the line that the panel explains is on the screen in every example", async () => {
  const page = await open("", PHONE);
  for (const title of await page.locator("#examples optgroup option").allTextContents()) {
    await page.selectOption("#examples", title);
    await settled(page);
    await page.waitForFunction(() => {
      const [line, editor] = [".cm-activeLineGutter", ".cm-scroller"].map((box) => document.querySelector(box)?.getBoundingClientRect());
      return line && editor && line.top >= editor.top && line.top + 20 <= editor.bottom;
    });
  }
});

test("on a phone every control has 44 pixels", async () => {
  const page = await open({ ...programOf(""), budget: 10, files: { "main.lam": DOWN, "other.lam": "" } }, PHONE);
  await page.tap("#menu");
  for (const tab of ["why", "steps", "verdicts"]) {
    await page.tap(`#${tab}-tab`);
    await page.waitForSelector(`#${tab}[data-state=fresh]`);
    // What stands within a line of text is as high as that line.
    const controls = page.locator(":is(button, select, summary):visible:not(.hints *, .problems *)");
    const small = await controls.evaluateAll((all: HTMLElement[]) => all.filter((one) => Math.min(one.offsetWidth, one.offsetHeight) < 44).map((one) => one.outerHTML));
    assert.ok((await controls.count()) > 15);
    assert.deepEqual(small, [], tab);
  }
});
