// The built page in a real Chromium, served on loopback under a path that is not the root.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { serve } from "../scripts/serve";
import { toFragment } from "../src/link";
import { type Program, programOf } from "../src/program";

export function onPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.flatMap((folder) => names.map((name) => join(folder, name))).find((path) => existsSync(path));
}

function browserPath(): string {
  const path = process.env.CHROMIUM ?? onPath("chromium", "chromium-browser", "google-chrome");
  if (!path) throw new Error("Chromium is not on PATH. Install it, or set CHROMIUM to where it is.");
  return path;
}

export async function startSite() {
  if (!existsSync("dist/index.html")) throw new Error("Run `npm run build` first.");
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-gpu"];
  const browser = await chromium.launch({ executablePath: browserPath(), args });
  const { server, address } = await serve(0, "/course/week-3/");

  /** A new tab, with no storage. `faults` gathers its uncaught errors, and any request for something outside the site. */
  const newTab = async (options: BrowserContextOptions = {}) => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, permissions: ["clipboard-read", "clipboard-write"], ...options });
    const faults: string[] = [];
    await context.route((url) => url.protocol !== "blob:" && !url.href.startsWith(address), (route) => {
      faults.push(`a request for ${route.request().url()}`);
      return route.abort();
    });
    const page = await context.newPage();
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    return { page, faults };
  };

  const linkTo = async (program: Program | string) => address + (await toFragment(typeof program === "string" ? programOf(program) : program));

  const close = async () => {
    await browser.close();
    server.close();
  };
  return { address, newTab, linkTo, close };
}

export async function settled(page: Page): Promise<void> {
  await page.waitForSelector('#status[data-state="done"]');
}

/** The text in the editor. It must fit on the screen. */
export function textOf(page: Page): Promise<string> {
  return page.$$eval(".cm-line", (lines) => {
    const copies = lines.map((line) => line.cloneNode(true) as Element);
    for (const copy of copies) for (const extra of copy.querySelectorAll(".cm-placeholder")) extra.remove();
    return copies.map((copy) => copy.textContent).join("\n");
  });
}

export async function hints(page: Page): Promise<string[]> {
  await settled(page);
  return page.$$eval(".hints .hint", (found) => found.map((hint) => hint.ariaLabel ?? ""));
}

/** What the open tab "All verdicts" shows. */
export async function verdictTable(page: Page) {
  await settled(page);
  const results = await page.$$eval("#results tr", (rows) =>
    rows.map((row) => ({
      line: Number(row.querySelector("button")?.textContent),
      question: row.querySelector(".question")?.getAttribute("title"),
      verdict: row.querySelector(".verdict")?.textContent,
      reason: row.querySelector(".witness, .method")?.textContent,
    })),
  );
  const problems = await page.$$eval("#problems li", (items) => items.map((item) => `${item.querySelector("button")?.textContent}: ${item.className} ${item.dataset.code}`));
  return { results, problems };
}
