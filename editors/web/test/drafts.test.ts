// No text is lost unasked.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import type { Page } from "playwright-core";
import { settled, textOf } from "./browser";
import { file, open, press, replaceText, shows, site, visit } from "./reader";

async function openDraft(page: Page, excerpt: string): Promise<void> {
  await page.click("#show-drafts");
  await page.locator(".draft", { hasText: excerpt }).click();
}

async function tabBeside(page: Page): Promise<Page> {
  const other = await page.context().newPage();
  await other.goto(site.address);
  return other;
}

test("an edited example that Back and another example have left is under Drafts, until it is deleted", async () => {
  const page = await open("");
  await page.selectOption("#examples", "Factorial");
  await replaceText(page, "add 20 22");
  await page.goBack();
  await page.selectOption("#examples", "Quicksort");
  await openDraft(page, "add 20 22");
  await shows(page, "= 42");
  await page.selectOption("#examples", "Quicksort");
  await page.click("#show-drafts");
  for (const [answer, left] of [["dismiss", 1], ["accept", 0]] as const) {
    page.once("dialog", (dialog) => dialog[answer]());
    await page.getByRole("button", { name: "Delete" }).click();
    assert.equal(await page.locator(".draft").count(), left);
  }
});

test("a program that is too large for a link has a lasting notice, and its draft outlives the tab", async () => {
  const page = await open("1");
  const noise = randomBytes(900_000).toString("base64").replace(/.{1,200}/g, "-- $&\n");
  await page.evaluate((text) => navigator.clipboard.writeText(text), `${noise}add 20 22`);
  await page.focus(".cm-content");
  await press(page, "Control+a", "Control+v");
  await page.waitForSelector("#notice:has-text('too large for a link')");
  await press(page, "2");
  assert.match(await page.innerText("#notice"), /too large for a link/);
  await page.click("#copy-link");
  await page.waitForSelector("#remark:has-text('too large')");
  const stranger = await visit(page.url());
  await stranger.waitForSelector("#notice:has-text('This address holds no program')");
  await page.selectOption("#examples", "Factorial");
  assert.equal(await page.textContent("#notice"), "");
  const other = await tabBeside(page);
  await page.close();
  await openDraft(other, "add 20 222");
  await shows(other, "= 242");
  await other.waitForSelector("#notice:has-text('too large for a link')");
});

test("a reload gives the latest text even if the address changes while the page is being fetched", async () => {
  const page = await open("1");
  await page.route(site.address, async (route) => {
    await sleep(1000);
    await route.continue();
  });
  await replaceText(page, "add 20 22");
  await page.reload();
  await shows(page, "= 42");
});

test("two tabs with one draft do not write over each other", async () => {
  const page = await open("");
  await replaceText(page, "add 1 1");
  const other = await tabBeside(page);
  await openDraft(other, "add 1 1");
  await replaceText(other, "add 2 2");
  await page.waitForFunction(() => Object.values(localStorage).filter((draft) => /add 1 1|add 2 2/.test(draft)).length >= 2);
  for (const tab of [page, other]) await tab.reload();
  await shows(page, "= 2");
  await shows(other, "= 4");
});

test("if the storage is full, the page says so, keeps the text while it is open, and asks before it is left", async () => {
  const page = await open("");
  await page.evaluate(() => {
    for (let size = 1 << 22; size > 0; size >>= 1) {
      try {
        localStorage.setItem(String(size), "x".repeat(size));
      } catch {
        // A smaller one may fit.
      }
    }
  });
  await page.click(".cm-content");
  await page.keyboard.type("add 20 22");
  await page.waitForSelector("#notice:has-text('no room to keep')");
  await page.selectOption("#examples", "Factorial");
  const asked = page.waitForEvent("dialog");
  await page.close({ runBeforeUnload: true });
  assert.equal((await asked).type(), "beforeunload");
  await (await asked).dismiss();
  await openDraft(page, "add 20 22");
  await shows(page, "= 42");
});

test("a stored draft of version 1 opens, and one that is later or damaged is left alone", async () => {
  const page = await open("");
  const stored = (version: number) =>
    `{"version":${version},"time":1800000000000,"unsaved":["a.lam"],"program":{"name":"a.lam","files":{"a.lam":"add 1 ${version}"},"strategy":"by-name","budget":1}}`;
  const entries = { "descent.draft.a": stored(1), "descent.draft.b": stored(2), "descent.draft.c": "null" };
  await page.evaluate((entries) => Object.assign(localStorage, entries), entries);
  await openDraft(page, "add 1");
  await shows(page, "= 2");
  assert.deepEqual(await page.locator("#file option").allTextContents(), ["a.lam (edited)"]);
  assert.deepEqual(await page.evaluate(() => [localStorage["descent.draft.b"], localStorage["descent.draft.c"]]), [stored(2), "null"]);
});

/** Gives whole numbers below its argument, the same for the same seed. */
function randomNumbers(seed: number): (limit: number) => number {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/** All the text that a new tab gets to, by Drafts and the menu of files. */
async function reachableText(page: Page): Promise<string> {
  let text = "";
  await page.click("#show-drafts");
  const count = await page.locator(".draft").count();
  await press(page, "Escape");
  for (let turn = 0; turn < count; turn++) {
    // An opened draft moves to the top.
    await page.click("#show-drafts");
    await page.locator(".draft").last().click();
    for (const name of await page.$$eval("#file option", (options: HTMLOptionElement[]) => options.map(({ value }) => value))) {
      await page.selectOption("#file", name, { force: true });
      text += await textOf(page);
    }
  }
  return text;
}

for (const seed of (process.env.SEEDS ?? "1 2 7").split(" ").map(Number)) {
  test(`no sequence of typing, examples, Back, Forward, Open and reload loses text: seed ${seed}`, async () => {
    const random = randomNumbers(seed);
    const page = await open("");
    const words: string[] = [];
    const newWord = () => words[words.push(`w${words.length}w`) - 1] ?? "";
    const travel = (way: "back" | "forward") => page.evaluate(`navigation.${way === "back" ? "canGoBack" : "canGoForward"} && navigation.${way}().finished.then(() => true)`);
    const type = async () => {
      await page.focus(".cm-content");
      await press(page, "Control+Home");
      await page.keyboard.insertText(`${newWord()} `);
    };
    const actions: Record<string, () => Promise<unknown>> = {
      type,
      typeAgain: type,
      example: () => page.selectOption("#examples", ["Factorial", "Quicksort", "An empty page"][random(3)] ?? ""),
      back: () => travel("back"),
      forward: () => travel("forward"),
      open: async () => {
        const word = newWord();
        await page.setInputFiles("#picker", file(["main.lam", "a.lam"][random(2)] ?? "", word));
        await page.locator(".cm-line", { hasText: word }).waitFor();
      },
      reload: async () => {
        const typed = (await textOf(page)).match(/w\d+w/g);
        await page.reload();
        await settled(page);
        assert.deepEqual((await textOf(page)).match(/w\d+w/g), typed);
      },
      pause: () => page.waitForTimeout(random(500)),
    };
    const done = [];
    for (let count = 0; count < 30; count++) {
      const name = Object.keys(actions)[random(Object.keys(actions).length)] ?? "";
      done.push(name);
      await actions[name]?.();
    }
    const other = await tabBeside(page);
    await page.close();
    const reachable = await reachableText(other);
    assert.ok(words.length > 3);
    assert.deepEqual(words.filter((word) => !reachable.includes(word)), [], done.join(" "));
  });
}
