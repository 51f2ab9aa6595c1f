// The main uses of the page in Firefox, if it is installed. Playwright cannot drive an ordinary Firefox, so Puppeteer does.

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { type KeyInput, launch, type Page } from "puppeteer-core";
import { serve } from "../scripts/serve";
import { onPath } from "./browser";

const PROGRAM = "fac n =\n  if n == 0 then 1\n  else n * fac (n - 1)\nfac 5";
const executablePath = process.env.FIREFOX ?? onPath("firefox", "firefox-esr");

function textOf(page: Page): Promise<string> {
  return page.$$eval(".cm-line", (lines) => lines.map((line) => line.textContent).join("\n"));
}

async function shows(page: Page, hint: string): Promise<void> {
  await page.waitForSelector(`.hints .hint[aria-label='${hint}']`);
}

async function pressWithControl(page: Page, ...keys: KeyInput[]): Promise<void> {
  await page.focus(".cm-content");
  await page.keyboard.down("Control");
  for (const key of keys) await page.keyboard.press(key);
  await page.keyboard.up("Control");
}

/** Firefox makes the file first, and fills it later. */
async function downloaded(path: string): Promise<string> {
  for (let tries = 0; tries < 600 && !(existsSync(path) && readFileSync(path).length > 0); tries++) await sleep(100);
  return readFileSync(path, "utf8");
}

test("in Firefox", { skip: executablePath === undefined && "Firefox is not on PATH" }, async (context) => {
  const [picked, downloads] = [mkdtempSync(join(tmpdir(), "descent-")), mkdtempSync(join(tmpdir(), "descent-"))];
  const extraPrefsFirefox = { "browser.download.folderList": 2, "browser.download.dir": downloads, "browser.download.alwaysOpenPanel": false };
  const browser = await launch({ browser: "firefox", executablePath, extraPrefsFirefox, timeout: 120_000, defaultViewport: { width: 1280, height: 720 } });
  const { server, address } = await serve(0, "/course/");
  context.after(async () => {
    await browser.close();
    server.close();
    for (const folder of [picked, downloads]) rmSync(folder, { recursive: true });
  });
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const faults: unknown[] = [];
  page.on("pageerror", (error) => faults.push(error));

  await context.test("the first example has its verdicts, its picture and its calls", async () => {
    await page.goto(address);
    await page.waitForSelector("#loops[data-verdict=diverges] svg");
    assert.deepEqual(await page.$$eval(".hints .hint", (hints) => hints.map((hint) => hint.ariaLabel)), ["✓ terminates", "= 120", "= 2", "✗ diverges"]);
    await page.click(".lens");
    await page.waitForSelector(".calls li");
    assert.equal(await page.$eval(".calls li:last-child", (call) => call.textContent), "fact 0 = 1");
  });

  await context.test("typed text is indented and checked, and survives a reload, an example and Back", async () => {
    await page.select("#examples", "An empty page");
    await page.click(".cm-content");
    await page.keyboard.type(PROGRAM.replaceAll("\n  ", "\n"));
    await page.reload();
    await shows(page, "= 120");
    await page.select("#examples", "Factorial");
    await page.waitForSelector(".hints .diverges");
    await page.evaluate(() => history.back());
    await shows(page, "= 120");
    assert.equal(await textOf(page), PROGRAM);
  });

  await context.test("a copied link opens where there is no draft", async () => {
    await page.click("#copy-link");
    await page.waitForSelector("#remark::-p-text(Copied)");
    await pressWithControl(page, "a", "v");
    await page.waitForSelector(".cm-content ::-p-text(program)");
    const link = await textOf(page);
    const stranger = await browser.createBrowserContext();
    const other = await stranger.newPage();
    await other.goto(link);
    await shows(other, "= 120");
    assert.equal(await textOf(other), PROGRAM);
    await stranger.close();
    await page.bringToFront();
  });

  await context.test("a file in UTF-16 is opened, edited and saved with its line ends", async () => {
    writeFileSync(join(picked, "week.lam"), "\ufeffone = 1\r\nadd one 2", "utf16le");
    await (await page.$("input#picker"))?.uploadFile(join(picked, "week.lam"));
    await shows(page, "= 3");
    await pressWithControl(page, "End");
    await page.keyboard.type("0");
    await pressWithControl(page, "s");
    assert.equal(await downloaded(join(downloads, "week.lam")), "one = 1\r\nadd one 20");
  });

  await context.test("a line that is too deep is left out", async () => {
    await page.goto(`${address}#text=add%202%202%0A${"(".repeat(19_000)}1${")".repeat(19_000)}`);
    await shows(page, "= 4");
    assert.match((await page.$eval("#notice", (notice) => notice.textContent)) ?? "", /nested too deeply.* leaves out line 2\./);
  });

  await context.test("the theme changes", async () => {
    await page.click("#theme");
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(31, 31, 31)");
  });

  assert.deepEqual(faults, []);
});
