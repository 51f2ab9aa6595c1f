// The page as a reader uses it.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import { deflateSync } from "node:zlib";
import type { BrowserContextOptions, Page } from "playwright-core";
import { type Program, programOf } from "../src/program";
import { hints, settled, startSite, textOf } from "./browser";

const DOWN = "down n = if iszero n then 0 else down n";
const FACT = "fact n = if n == 0 then 1 else n * fact (n - 1)";

const site = await startSite();
const tabs: { page: Page; faults: string[] }[] = [];
after(site.close);
afterEach(async () => {
  const closing = tabs.splice(0);
  for (const { page } of closing) await page.context().close();
  assert.deepEqual(closing.flatMap(({ faults }) => faults), []);
});

async function visit(address: string, options?: BrowserContextOptions): Promise<Page> {
  const tab = await site.newTab(options);
  tabs.push(tab);
  await tab.page.goto(address);
  return tab.page;
}

async function open(program: Program | string, options?: BrowserContextOptions): Promise<Page> {
  const page = await visit(await site.linkTo(program), options);
  await settled(page);
  return page;
}

async function press(page: Page, ...keys: string[]): Promise<void> {
  for (const key of keys) await page.keyboard.press(key);
}

async function replaceText(page: Page, text: string): Promise<void> {
  await page.focus(".cm-content");
  await press(page, "Control+a");
  await page.keyboard.insertText(text);
}

function word(page: Page, text: string) {
  return page.locator(".cm-content").getByText(text, { exact: true });
}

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

test("deep calls stay within a small phone's screen", async () => {
  const page = await open(`${FACT}\nfact 18`, { viewport: { width: 320, height: 568 }, isMobile: true, hasTouch: true });
  await page.locator(".lens").first().tap();
  await page.getByRole("button", { name: "fact 0 = 1" }).waitFor();
  assert.deepEqual(await page.$$eval("html, #steps, .calls", (boxes) => boxes.map((box) => box.scrollWidth - box.clientWidth)), [0, 0, 0]);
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

test("the program survives a reload, even one in mid-word, and travels in the link", async () => {
  const page = await visit(site.address);
  await settled(page);
  await page.selectOption("#strategy", "by-name");
  await replaceText(page, "é = 𝜆x. x -- 100% & #1");
  await page.reload();
  await settled(page);
  assert.equal(await textOf(page), "é = 𝜆x. x -- 100% & #1");
  await page.click("#copy-link");
  await page.waitForSelector("#remark:has-text('Copied')");
  const other = await visit(await page.evaluate(() => navigator.clipboard.readText()));
  await settled(other);
  assert.equal(await textOf(other), "é = 𝜆x. x -- 100% & #1");
  assert.equal(await other.inputValue("#strategy"), "by-name");
  await other.goto(`${site.address}#text=${encodeURIComponent("add 1 2")}`);
  await other.waitForSelector(".hints .hint[aria-label='= 3']");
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

test("a damaged link gets a notice and an empty editor", async () => {
  const packed = (json: string) => `#program=${deflateSync(json).toString("base64url")}`;
  const whole = packed(JSON.stringify(programOf(FACT)));
  const fragments = [
    whole.slice(0, -12),
    "#program=%%%",
    "#text=%E0%A4%A",
    "#other",
    packed('{"name": "constructor", "files": {}}'),
    packed('{"name": "a", "files": {"a": 1}}'),
    packed('{"name": "../a", "files": {"../a": ""}}'),
    packed(JSON.stringify(programOf(" ".repeat(20_000_000)))),
  ];
  const page = await open(FACT);
  for (const fragment of fragments) {
    await page.goto(site.address + fragment);
    await page.waitForSelector("#notice:has-text('This link holds no program')");
    assert.equal(await textOf(page), "");
    await page.goto(site.address + whole);
    await page.waitForSelector(".hints .terminates");
  }
});

test("a program from a link is only ever text", async () => {
  const tag = "<img/src=x/onerror=alert(1)>";
  const comment = `-- ${tag} </svg><script>alert(1)</script> [a](javascript:alert(1)) ![b](b.png) \ud800`;
  const name = `${tag.replaceAll("/", " ")}.lam`;
  const text = `${comment}\nloop <b> = loop <b>\nimport "${tag}"\n${tag}`;
  const page = await open({ ...programOf(""), name, files: { [name]: text, ["__proto__"]: "" } });
  await word(page, "loop").first().hover();
  assert.match(await page.innerText(".hover"), /<script>alert\(1\)<\/script> \[a\]\(javascript:alert\(1\)\) !\[b\]\(b\.png\)/);
  await word(page, "loop").first().click();
  await page.waitForSelector("#loops svg");
  for (const tab of ["steps", "verdicts"]) await page.click(`#${tab}-tab`);
  await page.waitForSelector("#problems li");
  assert.equal(await page.locator("body :is(script, b, img[src]:not([src^='data:']), [onerror], a:not([href='licences.txt']))").count(), 0);
});

test("files open in their own encoding, with their imports and descent.toml", async () => {
  const page = await open("");
  const file = (name: string, buffer: Buffer) => ({ name, mimeType: "text/plain", buffer });
  await page.setInputFiles("#picker", [
    file("descent.toml", Buffer.from('strategy = "by-name"\nimports = ["lib.lam"]')),
    file("week.lam", Buffer.from("\ufeff(λx. 7) spin\r\n", "utf16le")),
    file("lib.lam", Buffer.from("spin = spin")),
  ]);
  await page.waitForSelector(".hints .hint[aria-label='= 7']");
  await page.setInputFiles("#picker", file("picture.png", Buffer.from([0x89, 0x50, 0x4e, 0x47, 1, 2, 3, 0, 0, 0, 5, 6, 7, 8, 9, 10])));
  await page.waitForSelector("#notice:has-text('binary data')");
  assert.equal(await textOf(page), "(λx. 7) spin\n");
});

test("a long analysis leaves the page alive, and an edit cancels it", async () => {
  // With this budget the search for a square root of 2 goes on and on.
  const files = { "main.lam": "", "descent.toml": "budget = 1000000" };
  const page = await open({ ...programOf(""), files });
  await replaceText(page, "nowhere\nZ (λseek n. if n * n == 2 then n else seek (n + 1)) 0");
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
  await page.waitForSelector("#status[data-state=stopped]");
  assert.equal(await page.locator(".hints").count(), 0);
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
});

test("if the analysis cannot be loaded, the page says so and still shows the program", async () => {
  const { page } = await site.newTab();
  await page.route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
  await page.goto(await site.linkTo(FACT));
  await page.waitForSelector("#notice:has-text('The analysis could not be loaded')");
  assert.equal(await textOf(page), FACT);
  await page.context().close();
});

test("a host need not know the type of a WebAssembly file", async () => {
  const page = await visit("about:blank");
  await page.route("**/*.wasm", (route) => route.fulfill({ path: `dist/${route.request().url().split("/").at(-1)}`, contentType: "text/plain" }));
  await page.goto(await site.linkTo("add 1 2"));
  assert.deepEqual(await hints(page), ["= 3"]);
});

test("the end of a long program gets its colours and verdicts when it is scrolled to", async () => {
  const page = await open(`${"-- A line that only takes up room.\n".repeat(2000)}add 20 22`);
  await page.focus(".cm-content");
  await press(page, "Control+End");
  await page.waitForSelector(".hints .hint[aria-label='= 42']");
});

test("Tab goes through the page and out of the editor, and arrows choose a tab", async () => {
  const page = await open("1");
  const reached = [];
  for (let count = 0; count < 9; count++) {
    await press(page, "Tab");
    reached.push(await page.evaluate(() => document.activeElement?.id || document.activeElement?.ariaLabel));
  }
  assert.deepEqual(reached, ["examples", "strategy", "open", "copy-link", "theme", "The program", "lambda", "definition", "why-tab"]);
  await press(page, "ArrowLeft");
  assert.ok(await page.isVisible("#help"));
});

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
  const page = await open(`${DOWN}\n${FACT}`, { viewport: { width: 320, height: 568 }, isMobile: true, hasTouch: true });
  await page.locator(".hints .terminates").tap();
  await page.waitForSelector("#loops[data-verdict=terminates]");
  for (const tab of ["why", "steps", "verdicts", "help"]) {
    await page.tap(`#${tab}-tab`);
    const overflows = await page.$$eval(`html, header, .cm-scroller, #${tab}`, (boxes) => boxes.map((box) => box.scrollWidth - box.clientWidth));
    assert.deepEqual(overflows, [0, 0, 0, 0], tab);
  }
});
