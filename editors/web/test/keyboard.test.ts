// Keys, indents and the focus.

import assert from "node:assert/strict";
import { test } from "node:test";
import { hints, textOf } from "./browser";
import { DOWN, FACT, focused, open, press, shows } from "./reader";

test("Enter ends a line even over a suggestion, and a blank line ends a definition", async () => {
  const page = await open("");
  await page.click(".cm-content");
  await page.keyboard.type("keep = \\lambda item. item");
  await page.waitForSelector(".cm-tooltip-autocomplete");
  await page.keyboard.type("\nf n =\nif iszero n then 0\nelse f (pred n)\n\nf 3\nlengt");
  await page.waitForSelector(".cm-tooltip-autocomplete li[aria-selected]:has-text('length')");
  // The list takes no key in its first moments.
  await page.waitForTimeout(200);
  await press(page, "Tab");
  assert.equal(await textOf(page), "keep = λitem. item\nf n =\n  if iszero n then 0\n  else f (pred n)\n\nf 3\nlength");
});

test("Tab goes through the page and, after Escape, out of the editor, and arrows choose a tab", async () => {
  const page = await open("1");
  const reached: unknown[] = [];
  for (let count = 0; count < 13; count++) {
    if (reached.at(-1) === "The program") await press(page, "Escape");
    await press(page, "Tab");
    reached.push(await focused(page));
  }
  assert.deepEqual(reached, ["examples", "strategy", "open", "open-folder", "save", "show-drafts", "copy-link", "theme", "The program", "lambda", "definition", "edge", "why-tab"]);
  await press(page, "ArrowLeft");
  assert.ok(await page.isVisible("#help"));
});

test("the indent ends with a complete item, and a comment starts none", async () => {
  const page = await open("");
  await page.click(".cm-content");
  await page.keyboard.type("fac n =\nif n == 0 then 1\nelse n * fac (n - 1)\nfac 5 -- It is 120.\nfac 3");
  assert.deepEqual(await hints(page), ["✓ terminates", "= 120", "= 6"]);
  assert.equal(await textOf(page), "fac n =\n  if n == 0 then 1\n  else n * fac (n - 1)\nfac 5 -- It is 120.\nfac 3");
});

test("items that are pasted with an indent lose it", async () => {
  const page = await open("one = 1\n");
  await page.evaluate(() => navigator.clipboard.writeText("    two n =\n      n + n\n\n    two 4\n"));
  await page.focus(".cm-content");
  await press(page, "Control+End", "Control+v");
  await shows(page, "= 8");
  await press(page, "5");
  assert.equal(await textOf(page), "one = 1\ntwo n =\n  n + n\n\ntwo 4\n5");
});

test("Tab indents, and Shift+Tab takes the indent away", async () => {
  const page = await open("");
  await page.click(".cm-content");
  await press(page, "Tab", "Space", "1");
  assert.equal(await textOf(page), "   1");
  await press(page, "Shift+Tab");
  assert.equal(await textOf(page), " 1");
});

test("after a click on a hint the keyboard is in the editor, or at the steps", async () => {
  const page = await open(`${FACT}\n(λx. succ x) 1`);
  await page.locator(".hints .hint").first().click();
  assert.equal(await focused(page), "The program");
  await page.locator(".lens").click();
  assert.equal(await focused(page), "steps-view");
  await page.waitForSelector("#steps[data-state=fresh] .steps-redex");
  await press(page, "End");
  assert.equal(await page.textContent("#steps [aria-current] .steps-term"), "2");
});

test("Ctrl+I gives the message of an underline, and a popup closes when the editor is left", async () => {
  const page = await open(`${DOWN}\nlenght []`);
  const openPopup = async (keys: string[], content: string) => {
    await page.focus(".cm-content");
    await press(page, ...keys);
    await page.waitForSelector(`.cm-tooltip${content}`);
  };
  const leave = async () => {
    await page.click("#help-tab");
    await page.waitForSelector(".cm-tooltip", { state: "detached" });
  };
  await openPopup(["Control+Home", "End", "ArrowLeft", "ArrowLeft", "ArrowLeft", "Control+i"], " .cm-diagnostic-error:has-text('never finishes')");
  assert.equal(await page.locator(".cm-tooltip img").count(), 1);
  await leave();
  await openPopup(["Control+End", "Home", "Control+i"], " .cm-diagnostic-error:has-text('lenght')");
  await leave();
  await openPopup(["Control+."], " .fix:focus");
  await leave();
  await openPopup(["Control+End", "Space", "Control+Space"], "-autocomplete");
  await leave();
});
