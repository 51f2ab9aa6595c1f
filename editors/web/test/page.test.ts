// The page as a reader uses it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { programOf } from "../src/program";
import { hints, settled, textOf } from "./browser";
import { DOWN, FACT, open, press, replaceText, word } from "./reader";

test("colours, underlines, verdicts and values follow the typing", async () => {
  const page = await open("");
  await page.click(".cm-content");
  await page.keyboard.type(`${DOWN}\nmul 6 7`);
  assert.deepEqual(await hints(page), ["✗ diverges", "= 42"]);
  assert.equal((await page.locator(".cm-lintRange-error").allTextContents()).join(""), "down n");
  assert.deepEqual(await page.locator(".is-keyword").allTextContents(), ["if", "then", "else"]);
  await press(page, "Control+Home", "End", "Backspace");
  await page.keyboard.type("(pred n)");
  assert.deepEqual(await hints(page), ["✓ terminates", "= 42"]);
  assert.equal(await page.locator(".cm-lintRange-error").count(), 0);
  assert.equal(await page.textContent("#status"), "2 terminates; 0 errors, 0 warnings.");
});

test("typing over several lines takes no hint into the text", async () => {
  const page = await open("one = 1\nadd 1 2");
  await page.focus(".cm-content");
  await press(page, "Control+a", "7");
  assert.deepEqual(await hints(page), ["✓ terminates"]);
  assert.equal(await textOf(page), "7");
});

test("a hover shows the size-change picture, under the pointer or by a key", async () => {
  const page = await open(`-- Multiplies <b>1</b> to *n*.\n${FACT}`);
  await word(page, "fact").first().hover();
  await page.waitForSelector(".hover img");
  assert.ok(await page.$eval(".hover img", (image: HTMLImageElement) => image.naturalWidth > 50));
  assert.match(await page.innerText(".hover"), /Multiplies <b>1<\/b> to \*n\*\./);
  await page.mouse.move(600, 600);
  await page.waitForSelector(".hover", { state: "detached" });
  await page.focus(".cm-content");
  await press(page, "Control+End", "Home", "Control+i");
  await page.waitForSelector(".hover img");
  await press(page, "Escape");
  await page.waitForSelector(".hover", { state: "detached" });
});

test("go to definition reaches the file, an import and the prelude", async () => {
  const files = { "main.lam": 'import "lib/more"\none = 1\ndouble (mul one 2)', "lib/more.lam": "\ndouble n = n + n" };
  const page = await open({ ...programOf(""), files });
  const selected = (text: string, line: string) =>
    page.waitForFunction(([text, line]) => String(getSelection()) === text && document.querySelector(".cm-activeLineGutter")?.textContent === line, [text, line]);
  await word(page, "one").last().click();
  await press(page, "F12");
  await selected("one", "2");
  await word(page, "mul").click({ modifiers: ["Control"] });
  assert.equal(await page.textContent("#prelude[open] mark"), "mul");
  await press(page, "Escape");
  await word(page, "double").click();
  await page.click("#definition");
  await selected("double", "2");
  assert.equal(await page.inputValue("#file"), "lib/more.lam");
  await replaceText(page, "double n = n * 10");
  assert.equal(await textOf(page), "double n = n * 10");
  await page.selectOption("#file", "main.lam");
  assert.equal((await hints(page)).at(-1), "= 20");
});

test("a quick fix works from the keyboard and from the panel, and can be undone", async () => {
  const page = await open("lenght [1, 2]");
  await page.focus(".cm-content");
  await press(page, "Control+.");
  await page.waitForSelector(".cm-tooltip .fix:focus");
  await press(page, "Enter");
  assert.equal(await textOf(page), "length [1, 2]");
  assert.deepEqual(await hints(page), ["= 2"]);
  await press(page, "Control+z");
  await page.waitForSelector("#problems-here [data-code=unbound]");
  await page.click("#fixes .fix");
  assert.equal(await textOf(page), "length [1, 2]");
});

test("a picture is copied as TikZ and saved as SVG", async () => {
  const page = await open(FACT);
  const bar = page.locator("#why .export-bar");
  const download = page.waitForEvent("download");
  await bar.getByText("Save").click();
  assert.equal((await download).suggestedFilename(), "fact.svg");
  await bar.locator("select").selectOption("tikz");
  await bar.getByText("Copy", { exact: true }).click();
  await bar.getByText("Copied as TikZ.").waitFor();
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), /\\begin\{tikzpicture\}/);
});

test("the panel explains the line of the cursor, and its picture leads to the call", async () => {
  const page = await open(`${FACT}\n${DOWN}`);
  await page.waitForSelector("#loops[data-verdict=diverges] svg");
  await page.locator(".hints .hint").first().click();
  await page.waitForSelector("#loops[data-verdict=terminates] svg");
  await page.locator("#loops [data-target]", { hasText: "fact (n - 1)" }).press("Enter");
  await page.waitForFunction(() => String(getSelection()) === "fact (n - 1)");
});

test("the steps view goes forward, back and to the end, and round a witness's loop", async () => {
  const page = await open(`(λx. succ x) 1\n${DOWN}`);
  const current = () => page.textContent("#steps [aria-current] .steps-term");
  await page.locator(".lens").first().click();
  await page.waitForSelector("#steps .steps-redex:text-is('(λx. succ x) 1')");
  await page.getByRole("button", { name: "Forward" }).click();
  assert.equal(await current(), "succ 1");
  await press(page, "End");
  assert.equal(await current(), "2");
  await press(page, "ArrowLeft");
  assert.equal(await current(), "succ 1");
  await page.locator(".hints .diverges").click();
  await page.click(".loops-link button");
  await page.waitForSelector(".calls .steps-end[data-kind=repeats]");
  assert.deepEqual(await page.locator(".calls .steps-repeated").allTextContents(), ["down 1", "down 1"]);
  await page.getByRole("button", { name: "All steps" }).click();
  await page.waitForSelector(".steps-body .steps-end[data-kind=repeats]");
  assert.deepEqual(await page.locator(".steps-list .steps-repeated").allTextContents(), ["down 1", "down 1"]);
});

test("the calls come first, open into their steps by keyboard, and follow an edit", async () => {
  const page = await open(`${FACT}\nfact 2`);
  await page.locator(".lens").first().click();
  await page.getByRole("button", { name: "fact 2 = 2" }).focus();
  assert.deepEqual(await page.locator(".calls li").evaluateAll((items) => items.map((item) => [item.ariaLevel, item.textContent])), [
    ["1", "fact 2 = 2"],
    ["2", "fact 1 = 1"],
    ["3", "fact 0 = 1"],
  ]);
  assert.equal(await page.textContent(".steps-total"), "3 β-steps");
  await press(page, "ArrowDown", "Enter");
  await page.waitForSelector(".steps-total:text-is('2 β-steps')");
  await press(page, "End");
  assert.equal(await page.textContent("#steps [aria-current] .steps-term"), "1");
  await press(page, "Escape");
  await page.waitForSelector(".calls button:focus:has-text('fact 1')");
  await press(page, "Enter");
  await page.waitForSelector(".steps-heading:has-text('The call fact 1')");
  await page.focus(".cm-content");
  await press(page, "Control+End", "Backspace", "3");
  await page.waitForSelector(".hints .hint[aria-label='= 6']");
  await page.getByRole("button", { name: "All calls" }).click();
  await page.getByRole("button", { name: "fact 3 = 6" }).waitFor();
});

test("the steps go on under λ, and in another order until another line is chosen", async () => {
  const page = await open("K (λx. id x) 1\nK 1 ((λx. x x) (λx. x x))");
  await page.locator(".lens").first().click();
  await page.getByRole("button", { name: "Continue under λ" }).click();
  await page.waitForSelector(".steps-total:text-is('then under λ · 3 β-steps')");
  assert.equal(await page.textContent("#steps [aria-current] .steps-term"), "λx. x");
  await page.locator(".lens").nth(1).click();
  await page.waitForSelector(".steps-end[data-kind=repeats]");
  await page.getByLabel("Order of evaluation").selectOption("by-name");
  await page.waitForSelector(".steps-total:text-is('2 β-steps')");
  await page.locator(".lens").first().click();
  await page.getByRole("button", { name: "Continue under λ" }).waitFor();
  assert.equal(await page.getByLabel("Order of evaluation").inputValue(), "by-value");
});

test("calls are copied as text, and steps as LaTeX, or for Elsa if it can write them", async () => {
  const page = await open(`${FACT}\nfact 1\nid x`);
  const bar = page.locator("#steps .export-bar");
  const copy = async (format: string, outcome: string) => {
    await bar.locator("select").selectOption(format);
    await bar.getByRole("button", { name: "Copy" }).click();
    await bar.getByText(outcome).waitFor();
    return page.evaluate(() => navigator.clipboard.readText());
  };
  await page.locator(".lens").first().click();
  assert.equal(await copy("text", "Copied as text."), "fact 1 = 1\n  fact 0 = 1\n");
  assert.match(await copy("latex", "Copied as LaTeX."), /\\underline/);
  await copy("elsa", "fact uses the built-in if");
  await page.locator(".lens").nth(1).click();
  await page.waitForSelector(".steps-heading:has-text('id x')");
  assert.match(await copy("elsa", "Copied as Elsa."), /=b> x\n$/);
  const download = page.waitForEvent("download");
  await bar.getByRole("button", { name: "Save" }).click();
  assert.equal((await download).suggestedFilename(), "steps.lc");
});

test("expectations say whether they hold", async () => {
  const page = await open("expect add 1 2 is 3\nexpect add 1 2 is 4\nexpect (λx. x x) (λx. x x) diverges");
  assert.deepEqual(await hints(page), ["✓ holds", "✗ fails", "✓ holds"]);
  assert.equal(await page.textContent("#status"), "2 of 3 expectations met; 1 error, 0 warnings.");
  await page.waitForSelector("#problems-here [data-code=expectation]");
});

test("the budget is offered where a verdict is unknown, and travels in the link", async () => {
  const page = await open(`${FACT}\ngrow n = if n <= 1 then 0 else if n % 2 == 0 then grow (n / 2) else grow (3 * n + 1)`);
  await page.locator(".hints .terminates").click();
  await page.waitForSelector("#loops[data-verdict=terminates]");
  assert.ok(await page.isHidden("#budget"));
  await page.locator(".hints .unknown").click();
  await page.selectOption("#budget", "10");
  await page.reload();
  await page.waitForSelector("#loops[data-verdict=unknown]");
  assert.equal(await page.inputValue("#budget"), "10");
});

test("the strategy changes the verdicts, and a pragma wins over it", async () => {
  const page = await open("(λx. 1) ((λx. x x) (λx. x x))\nλy. (λx. x x) (λx. x x)");
  const diverging = async (strategy: string) => {
    await page.selectOption("#strategy", strategy);
    return (await hints(page)).map((hint) => hint.includes("diverges"));
  };
  assert.deepEqual(await diverging("by-value"), [true, false]);
  assert.deepEqual(await diverging("by-name"), [false, false]);
  assert.deepEqual(await diverging("normal-order"), [false, true]);
  await replaceText(page, "-- descent: by-name\n1");
  await page.waitForSelector("#status:has-text('The program itself asks for by-name.')");
});

test("every example can be read, the slips diverge, and Back returns to one's own program", async () => {
  const page = await open("mine = 1");
  const examples = await page.$$eval("#examples optgroup option", (options) => options.map((option) => [option.parentElement?.getAttribute("label"), option.textContent]));
  assert.ok(examples.length > 12);
  await page.click("#verdicts-tab");
  for (const [group, title] of examples) {
    const before = page.url();
    await page.selectOption("#examples", title ?? "");
    await page.waitForURL((url) => url.href !== before);
    await settled(page);
    assert.equal(await page.locator("#results .unchecked, #problems [data-code=syntax]").count(), 0, title ?? "");
    assert.doesNotMatch(await textOf(page), /-->/);
    if (group === "Find the slip") assert.ok((await page.locator("#results .diverges").count()) > 0, title ?? "");
  }
  await page.evaluate((count) => history.go(-count), examples.length);
  await page.waitForSelector("#results .question:text-is('mine')");
});

test("once it is loaded, the page asks its host for nothing", async () => {
  const page = await open(FACT);
  const requested: string[] = [];
  page.context().on("request", (request) => requested.push(request.url()));
  await replaceText(page, DOWN);
  await page.waitForSelector("#loops[data-verdict=diverges]");
  await page.click("#copy-link");
  assert.deepEqual(requested.filter((url) => !url.startsWith("blob:")), []);
});

test("the end of a long program gets its colours and verdicts when it is scrolled to", async () => {
  const page = await open(`${"-- A line that only takes up room.\n".repeat(2000)}add 20 22`);
  await page.focus(".cm-content");
  await press(page, "Control+End");
  await page.waitForSelector(".hints .hint[aria-label='= 42']");
});

test("Help has the expectations, sets, reductions and pragmas, and what it shows is right", async () => {
  const page = await open("");
  const examples = await page.locator("#help pre").allTextContents();
  const outcomes = [];
  for (const example of examples) {
    await replaceText(page, example);
    await settled(page);
    outcomes.push(await page.textContent("#status"));
  }
  const counts = ["3 of 3 expectations met", "1 terminates", "1 terminates, 1 of 1 reduction right", "1 diverges"];
  assert.deepEqual(outcomes, counts.map((count) => `${count}; 0 errors, 0 warnings.`));
});

test("a long run shows its start, and the rest on request", async () => {
  const page = await open("length (5 3 (cons 0) nil)");
  await page.locator(".lens").click();
  const rest = page.getByRole("button", { name: "Work out the rest" });
  await page.getByText("only the start of a long run").waitFor();
  assert.match(await page.innerText(".steps-count"), /^step 0 of \d+ so far$/);
  await rest.click();
  await rest.waitFor({ state: "hidden" });
  assert.match(await page.innerText(".steps-total"), /^[\d,]+ β-steps$/);
  assert.ok(await page.$eval("#steps", (steps) => steps.contains(document.activeElement)));
});
