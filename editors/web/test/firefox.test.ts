// The main uses of the page in Firefox, if it is installed.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { FIREFOX, hints, settled, startSite, textOf } from "./browser";

test("in Firefox", { skip: FIREFOX === undefined && "Firefox is not on PATH" }, async (context) => {
  const site = await startSite("firefox");
  context.after(site.close);
  const { page, faults } = await site.newTab();
  const shows = (hint: string) => page.waitForSelector(`.hints .hint[aria-label='${hint}']`);
  const program = "fac n =\n  if n == 0 then 1\n  else n * fac (n - 1)\nfac 5";

  await context.test("the first example has its verdicts, its picture and its calls", async () => {
    await page.goto(site.address);
    assert.deepEqual(await hints(page), ["✓ terminates", "= 120", "= 2", "✗ diverges"]);
    await page.waitForSelector("#loops[data-verdict=diverges] svg");
    await page.locator(".lens").first().click();
    await page.getByRole("button", { name: "fact 0 = 1" }).waitFor();
  });

  await context.test("typed text is indented and checked, and survives a reload, an example and Back", async () => {
    await page.selectOption("#examples", "An empty page");
    await page.click(".cm-content");
    await page.keyboard.type(program.replaceAll("\n  ", "\n"));
    await page.reload();
    await shows("= 120");
    await page.selectOption("#examples", "Quicksort");
    await shows("✗ diverges");
    await page.evaluate(() => history.back());
    await shows("= 120");
    assert.equal(await textOf(page), program);
  });

  await context.test("a copied link opens in a tab with no storage", async () => {
    await page.click("#copy-link");
    await page.waitForSelector("#remark:has-text('Copied')");
    await page.focus(".cm-content");
    for (const key of ["Control+a", "Control+v"]) await page.keyboard.press(key);
    await page.locator(".cm-line", { hasText: "#program=" }).waitFor();
    const { page: other } = await site.newTab();
    await other.goto(await textOf(page));
    await settled(other);
    assert.equal(await textOf(other), program);
    await other.context().close();
  });

  await context.test("a file is opened, edited and saved with its line ends", async () => {
    await page.setInputFiles("#picker", { name: "week.lam", mimeType: "text/plain", buffer: Buffer.from("\ufeffone = 1\r\nadd one 2", "utf16le") });
    await shows("= 3");
    await page.focus(".cm-content");
    for (const key of ["Control+End", "0"]) await page.keyboard.press(key);
    const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Control+s")]);
    assert.deepEqual([download.suggestedFilename(), readFileSync(await download.path(), "utf8")], ["week.lam", "one = 1\r\nadd one 20"]);
  });

  await context.test("a line that is too deep is left out", async () => {
    await page.goto(await site.linkTo(`add 2 2\n${"(".repeat(19_000)}1${")".repeat(19_000)}`));
    await shows("= 4");
    assert.match(await page.innerText("#notice"), /nested too deeply.* leaves out line 2\./);
  });

  await context.test("the theme changes", async () => {
    await page.click("#theme");
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(31, 31, 31)");
  });

  assert.deepEqual(faults, []);
});
