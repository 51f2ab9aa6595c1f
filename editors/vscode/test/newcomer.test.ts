// The first five minutes, in a small window and with VS Code's own settings for typing.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { openWorkbench } from "./workbench";

const files = {
  "enter.lam": "",
  "indent.lam": "",
  "complete.lam": "",
  "paste.lam": "    two n =\n      n + n\n    two 4\none = 1\n",
  "greek.lam": "",
  "stray.lam": "f n =\n  if iszero n then 0\n  else f (pred n)\n\n  f 3\n",
  "values.lam": "fact n = if iszero n then 1 else mul n (fact (pred n))\nfact 5\n(λx. succ x) 1\n\n",
  "loop 100%.lam": "eager n = iszero n 0 (eager (pred n))\nspin a b c =\n  if iszero a then 0\n  else succ (spin (succ (pred a)) c b)\n",
  "colours.lam": "expect add 1 2 is 3\nexpect [1, 2] terminates\nthis = (1 + 2, 3)\n",
};

let workbench: Awaited<ReturnType<typeof openWorkbench>>;
before(async () => (workbench = await openWorkbench(files)));
after(() => workbench.close());

const suggestions = () => workbench.page.locator(".suggest-widget.visible .monaco-list-row.focused");

test("Enter starts a new line while a suggestion is shown", async () => {
  const { keyboard } = workbench.page;
  await workbench.open("enter.lam");
  await workbench.status(/^\s*Descent\s*$/);
  await keyboard.type("ident = \\x. x");
  // A letter that is typed before the server has started asks for no suggestions.
  for (let tries = 0; tries < 10; tries++) {
    await suggestions().waitFor({ timeout: 5000 }).catch(() => undefined);
    if (await suggestions().isVisible()) break;
    await keyboard.press("Backspace");
    await keyboard.type("x");
  }
  await suggestions().waitFor();
  await keyboard.type("\ntwo = 2");
  const expected = "ident = \\x. x\ntwo = 2";
  assert.equal(await workbench.saved("enter.lam", expected), expected);
});

test("Enter on a blank line goes back to the first column", async () => {
  await workbench.open("indent.lam");
  await workbench.page.keyboard.type("f n =\nif iszero n then 0\nelse f (pred n)\n");
  // VS Code follows the rules for Enter only once it has coloured the line above.
  await workbench.line(/^f\sn.*terminates/).waitFor();
  await workbench.page.keyboard.type("\nf 3");
  const expected = "f n =\n  if iszero n then 0\n  else f (pred n)\n\nf 3";
  assert.equal(await workbench.saved("indent.lam", expected), expected);
  await workbench.line(/^f\s3.*=\s0/).waitFor();
});

test("the indent ends with a complete item, and a comment starts none", async () => {
  await workbench.open("complete.lam");
  await workbench.page.keyboard.type("fac n =\nif n == 0 then 1\nelse n * fac (n - 1)\nfac 5 -- It is 120.\nfac 3", { delay: 30 });
  const expected = "fac n =\n  if n == 0 then 1\n  else n * fac (n - 1)\nfac 5 -- It is 120.\nfac 3";
  assert.equal(await workbench.saved("complete.lam", expected), expected);
  await workbench.line(/^fac\s3.*=\s6/).waitFor();
});

test("items that are pasted with an indent lose it", async () => {
  await workbench.open("paste.lam");
  await workbench.line(/two\sn.*diverges/).waitFor();
  await workbench.goTo(1, 1);
  for (const key of ["Shift+ArrowDown", "Shift+ArrowDown", "Shift+ArrowDown", "Control+x"]) await workbench.page.keyboard.press(key);
  // VS Code cuts a moment after the key.
  await workbench.line(/two\sn/).waitFor({ state: "detached" });
  for (const key of ["Control+End", "Control+v"]) await workbench.page.keyboard.press(key);
  const expected = "one = 1\ntwo n =\n  n + n\ntwo 4\n";
  assert.equal(await workbench.saved("paste.lam", expected), expected);
});

test("a stray indent has a quick fix", async () => {
  await workbench.open("stray.lam");
  await workbench.status("Descent: 1 diverges");
  await workbench.goTo(5, 3);
  await workbench.quickFix("Unindent line 5");
  await workbench.line(/^f\s3.*=\s0/).waitFor();
});

test("\\lambda becomes λ after a space or Tab, but not in a comment", async () => {
  const { keyboard } = workbench.page;
  await workbench.open("greek.lam");
  await keyboard.type("a = \\lambda x. \\lam y. x\n", { delay: 30 });
  await workbench.line(/^a\s=\sλx\.\sλy\.\sx/).waitFor();
  await keyboard.type("b = \\lam");
  await suggestions().filter({ hasText: "\\lam" }).waitFor();
  await keyboard.press("Tab");
  await workbench.line(/^b\s=\sλ/).waitFor();
  await keyboard.type("x. x\nc = \\");
  await keyboard.press("Tab");
  await workbench.line(/^c\s=\sλ/).waitFor();
  await keyboard.type("x. x -- \\lambda x");
  const expected = "a = λx. λy. x\nb = λx. x\nc = λx. x -- \\lambda x";
  assert.equal(await workbench.saved("greek.lam", expected), expected);
});

test("the words of an expectation are coloured as keywords", async () => {
  await workbench.open("colours.lam");
  await workbench.line(/^expect\sadd.*holds/).waitFor();
  const colour = (text: string) =>
    workbench.page.locator(".view-line span span").filter({ hasText: new RegExp(`^\\s*${text}\\s*$`) }).first().evaluate((token) => getComputedStyle(token).color);
  const keyword = await colour("expect");
  assert.deepEqual([await colour("is"), await colour("terminates")], [keyword, keyword]);
  assert.notEqual(await colour("this"), keyword);
});

test("a value stands beside its check, whose steps go forward, back and to the end", async () => {
  const { page, explorer: panel } = workbench;
  const current = (part: string, text: string) => panel.locator(`[aria-current] ${part}`, { hasText: text }).waitFor();
  await workbench.open("values.lam");
  await workbench.line(/^fact\s5.*=\s120/).waitFor();
  await workbench.lens("Steps").nth(1).click();
  await current("mark", "(λx. succ x) 1");
  await panel.getByRole("button", { name: "Forward" }).click();
  await current(".steps-rule", "succ 1 is 2");
  await page.keyboard.press("ArrowLeft");
  await current(".steps-rule", "put 1 for x");
  await workbench.lens("Steps").first().click();
  await panel.getByRole("button", { name: "All steps" }).click();
  await current("mark", "fact 5");
  await panel.getByRole("button", { name: "End" }).click();
  await panel.locator("[aria-current] .steps-term", { hasText: /^120$/ }).waitFor();
  await page.locator('.monaco-editor[data-uri$="values.lam"] .view-lines').click();
  await workbench.goTo(2, 7);
  await page.keyboard.press("Backspace");
  await page.keyboard.type("3");
  await panel.locator(".steps-heading", { hasText: "fact 3" }).waitFor();
});

test("a call opens into its steps, in any order, and they are saved for LaTeX", async () => {
  const { page, explorer: panel } = workbench;
  await workbench.lens("Steps").first().click();
  await panel.getByRole("button", { name: "fact 2 = 2" }).click();
  await panel.locator("[aria-current] mark", { hasText: "fact 2" }).waitFor();
  await panel.locator(".export-bar select").selectOption("elsa");
  await panel.getByRole("button", { name: "Copy" }).click();
  await panel.getByText("fact uses the built-in if").waitFor();
  await panel.locator(".export-bar select").selectOption("latex");
  await panel.getByRole("button", { name: "Save" }).click();
  await page.locator(".quick-input-widget").getByText("..", { exact: true }).waitFor();
  await page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
  await panel.getByText("Saved descent.tex.").waitFor();
  await panel.getByRole("button", { name: "All calls" }).click();
  await panel.getByRole("button", { name: "fact 3 = 6" }).waitFor();
  const count = await panel.locator(".steps-total").innerText();
  await panel.getByLabel("Order of evaluation").selectOption("by-name");
  await panel.locator(".steps-total", { hasText: "β-steps", hasNotText: count }).waitFor();
  await page.locator('.monaco-editor[data-uri$="values.lam"] .view-lines').click();
});

test("the explorer folds the prelude's loops, and is cleared on a blank line", async () => {
  const { page, explorer } = workbench;
  await workbench.command("View: Close Editors in Other Groups");
  await workbench.lens("Explain loops").first().click();
  await explorer.locator("summary", { hasText: "mul and add" }).click();
  await explorer.locator(".call", { hasText: "mul (pred m) n" }).waitFor();
  await page.locator('.monaco-editor[data-uri$="values.lam"] .view-lines').click();
  await workbench.goTo(5, 1);
  await workbench.command("Descent: Explore the Loops of This Definition");
  await explorer.getByText("There is no verdict here yet").waitFor();
  assert.equal(await explorer.locator(".loops-verdict, svg").count(), 0);
  await page.locator(".tab .label-name", { hasText: /^Loops$/ }).waitFor();
  await workbench.command("View: Close Editors in Other Groups");
});

test("a hover over an underlined call shows its whole picture, and links to the witness going round", async () => {
  const { page, explorer: panel } = workbench;
  await workbench.open("loop 100%.lam");
  await workbench.status("Descent: 2 diverges");
  const hover = await workbench.hover(4, 15);
  const image = hover.locator("img");
  await image.evaluate((picture: HTMLImageElement) => picture.decode());
  const [box, picture] = [await hover.boundingBox(), await image.boundingBox()];
  assert.ok(box && picture && picture.height > 80 && picture.y + picture.height <= box.y + box.height, JSON.stringify([box, picture]));
  assert.equal((await hover.innerText()).split("never finishes").length, 2);
  await page.keyboard.press("Escape");
  await (await workbench.hover(1, 24)).getByText("See it go wrong").click();
  await panel.locator(".steps-end", { hasText: "is back before it has given a result" }).waitFor();
  assert.deepEqual(await panel.locator(".calls .steps-repeated").allInnerTexts(), ["eager 0", "eager 0"]);
  // A hover that a key has opened stays, and covers the button.
  await panel.getByRole("button", { name: "All steps" }).press("Enter");
  await panel.locator(".steps-end", { hasText: "goes round for ever" }).waitFor();
  assert.deepEqual(await panel.locator(".steps-list .steps-repeated").allInnerTexts(), ["eager 0", "eager 0"]);
});

test("the walkthrough opens a first program, and the tour is in the package", async () => {
  const { page } = workbench;
  await workbench.command("View: Join All Editor Groups");
  await workbench.command("Descent: Get Started");
  await page.locator(".gettingStartedContainer").getByText("Open a First Program").click();
  await workbench.line(/^twice\ssucc\s5.*=\s7/).waitFor();
  await workbench.command("Descent: Open the Tour");
  await workbench.line(/A\stour\sof\sDescent/).waitFor();
  await workbench.line(/^COUNTDOWN.*✓/).waitFor();
});
