// Opening, editing and saving files.

import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { withFiles } from "../src/adding";
import { programOf } from "../src/program";
import { settled, textOf } from "./browser";
import { FACT, file, open, press, replaceText, shows } from "./reader";

const WEEK = 'import "lib/booleans.lam"\nyes 1 2';
const BOOLEANS = "yes a b = a";

function listed(page: Page): Promise<string[]> {
  return page.locator("#file option").allTextContents();
}

async function saved(page: Page, save: () => Promise<void>): Promise<string[]> {
  const [download] = await Promise.all([page.waitForEvent("download"), save()]);
  return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
}

test("files open in their own encoding, with their imports and descent.toml", async () => {
  const page = await open("");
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

test("an edited file is marked, and saved with its name and its line ends, even after a reload", async () => {
  const page = await open("");
  const ends = { "dos é.lc": "\r\n", "mac.lam": "\r", "unix.lam": "\n" };
  await page.setInputFiles("#picker", Object.entries(ends).map(([name, end]) => file(name, `a = 1${end}b = 2${end}`)));
  for (const [name, end] of Object.entries(ends)) {
    await page.selectOption("#file", name);
    await page.focus(".cm-content");
    await press(page, "Control+End", "7", "Enter");
    await page.reload();
    await settled(page);
    assert.deepEqual((await listed(page)).filter((label) => label.includes("edited")), [`${name} (edited)`]);
    const save = () => (end === "\n" ? page.click("#save.edited") : press(page, "Control+s"));
    assert.deepEqual(await saved(page, save), [name, `a = 1${end}b = 2${end}7${end}`]);
    assert.deepEqual(await listed(page), Object.keys(ends));
  }
});

test("a folder opens with its paths, at the program that no other imports", async (context) => {
  const folder = join(mkdtempSync(join(tmpdir(), "descent-")), "course");
  context.after(() => rmSync(dirname(folder), { recursive: true }));
  const files = { "week.lam": WEEK, "lib/booleans.lam": BOOLEANS, "notes.pdf": "\0", ".git/old.lam": "", "bad.lam": "\0\0\0x" };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const page = await open("");
  await page.setInputFiles("#folder-picker", folder);
  await shows(page, "= 1");
  assert.deepEqual(await listed(page), ["course/lib/booleans.lam", "course/week.lam"]);
  assert.match(await page.innerText("#notice"), /^course\/bad.lam .*binary data and not text\.$/);
  await page.selectOption("#file", "course/lib/booleans.lam");
  assert.deepEqual(await saved(page, () => page.click("#save")), ["booleans.lam", BOOLEANS]);
});

test("a second Open adds a file where the import looks for it, and Back returns to a text that it replaces", async () => {
  const page = await open("");
  await page.setInputFiles("#picker", file("week.lam", WEEK));
  await page.waitForSelector("#problems-here [data-code=import]:has-text('use Open… or Open folder…')");
  await page.setInputFiles("#picker", file("booleans.lam", BOOLEANS));
  await page.selectOption("#file", "lib/booleans.lam");
  await replaceText(page, "yes a b = b");
  await page.selectOption("#file", "week.lam");
  await shows(page, "= 2");
  await page.setInputFiles("#picker", [file("week.lam", WEEK), file("booleans.lam", BOOLEANS)]);
  await shows(page, "= 1");
  await page.goBack();
  await shows(page, "= 2");
});

test("single files go where the imports look for them, in whatever order they come", () => {
  const paths = (...openings: Record<string, string>[]) => {
    let work = { program: programOf(""), unsaved: [] as string[] };
    for (const opened of openings) work = withFiles(work, new Map(Object.entries(opened))).work;
    return Object.keys(work.program.files).sort();
  };
  assert.deepEqual(paths({ "booleans.lam": "" }, { "week.lam": WEEK }), ["lib/booleans.lam", "week.lam"]);
  assert.deepEqual(paths({ "a.lam": 'import "./x/b"', "b.lam": "import c", "c.lam": 'import "../y/d.lc"', "d.lc": "" }), ["a.lam", "x/b.lam", "x/c.lam", "y/d.lc"]);
  assert.deepEqual(paths({ "descent.toml": 'imports = ["lib/b.lam"]', "b.lam": "" }), ["descent.toml", "lib/b.lam"]);
  assert.deepEqual(paths({ "a.lam": 'import "b"\nimport "lib/b"', "b.lam": "" }), ["a.lam", "b.lam"]);
  assert.deepEqual(paths({ "a.lam": 'import "../b"', "b.lam": "" }), ["a.lam", "b.lam"]);
  assert.deepEqual(paths({ "course/a.lam": "1" }, { "a.lam": "2" }), ["course/a.lam"]);
  assert.deepEqual(paths({ "descent.toml": "" }), ["descent.toml", "main.lam"]);
});

test("descent.toml says when it overrules a menu, and can be edited and mended", async () => {
  const page = await open({ ...programOf(""), budget: 10, files: { "main.lam": FACT, "descent.toml": 'strategy = "by-name"\nbudget = 2' } });
  assert.match(await page.innerText("#status"), /descent.toml asks for by-name\. descent.toml sets the budget to 2\.$/);
  await page.waitForSelector("#budget-note:has-text('sets it to 2')");
  assert.ok(await page.isDisabled("#budget"));
  await page.selectOption("#file", "descent.toml");
  await replaceText(page, "# Ours.\nbudget = 0");
  await page.waitForSelector("#problems-here [data-code=settings]:has-text('line 2: budget must be a number above 0')");
  assert.deepEqual(await page.locator(".cm-lintRange-error").allTextContents(), ["budget = 0"]);
  await page.selectOption("#file", "main.lam");
  await page.waitForSelector("#notice:has-text('descent.toml, line 2: budget must be')");
  await page.selectOption("#file", "descent.toml");
  await replaceText(page, "# Ours.");
  await page.selectOption("#file", "main.lam");
  await settled(page);
  assert.deepEqual([await page.innerText("#status"), await page.innerText("#notice")], ["1 terminates; 0 errors, 0 warnings.", ""]);
  assert.ok(await page.isEnabled("#budget"));
});
