// What a reader does with the page. A test fails if its tabs have had an error, or have asked another host for anything.

import assert from "node:assert/strict";
import { after, afterEach } from "node:test";
import type { BrowserContextOptions, Page } from "playwright-core";
import type { Program } from "../src/program";
import { settled, startSite } from "./browser";

export const DOWN = "down n = if iszero n then 0 else down n";
export const FACT = "fact n = if n == 0 then 1 else n * fact (n - 1)";
export const PHONE = { viewport: { width: 320, height: 568 }, isMobile: true, hasTouch: true };
/** With this budget the search for a square root of 2 goes on and on. */
export const ENDLESS = { "main.lam": "Z (λseek n. if n * n == 2 then n else seek (n + 1)) 0", "descent.toml": "budget = 1000000" };

export const site = await startSite();
const tabs: { page: Page; faults: string[] }[] = [];
after(site.close);
afterEach(async () => {
  const closing = tabs.splice(0);
  for (const { page } of closing) await page.context().close();
  assert.deepEqual(closing.flatMap(({ faults }) => faults), []);
});

export async function visit(address: string, options?: BrowserContextOptions): Promise<Page> {
  const tab = await site.newTab(options);
  tabs.push(tab);
  await tab.page.goto(address);
  return tab.page;
}

export async function open(program: Program | string, options?: BrowserContextOptions): Promise<Page> {
  const page = await visit(await site.linkTo(program), options);
  await settled(page);
  return page;
}

export async function press(page: Page, ...keys: string[]): Promise<void> {
  for (const key of keys) await page.keyboard.press(key);
}

export async function replaceText(page: Page, text: string): Promise<void> {
  await page.focus(".cm-content");
  await press(page, "Control+a");
  await page.keyboard.insertText(text);
}

export function word(page: Page, text: string) {
  return page.locator(".cm-content").getByText(text, { exact: true });
}

export function file(name: string, content: string | Buffer) {
  return { name, mimeType: "text/plain", buffer: Buffer.from(content) };
}

export async function shows(page: Page, hint: string): Promise<void> {
  await page.waitForSelector(`.hints .hint[aria-label='${hint}']`);
}

/** The id of what has the keyboard's focus, or else its label. */
export function focused(page: Page): Promise<string | null | undefined> {
  return page.evaluate(() => document.activeElement?.id || document.activeElement?.ariaLabel);
}
