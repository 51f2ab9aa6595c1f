// Takes pictures of the page at a desktop's and a phone's size, in both themes: `npx tsx test/screenshots.ts FOLDER`.

import { join } from "node:path";
import { settled, startSite } from "./browser";

const folder = process.argv[2] ?? "../../target/screenshots";
const devices = {
  desktop: { viewport: { width: 1366, height: 768 } },
  phone: { viewport: { width: 375, height: 667 }, deviceScaleFactor: 1.5, isMobile: true, hasTouch: true },
};

const FILES = { "week 3.lam": "length (5 3 (cons 0) nil)", "descent.toml": "budget = 2" };

const site = await startSite();

/** The title of the example that opens with the widest picture. */
async function widestExample(): Promise<string> {
  const { page } = await site.newTab();
  await page.goto(site.address);
  let widest = { title: "", width: 0 };
  for (const title of await page.locator("#examples optgroup option").allTextContents()) {
    await page.selectOption("#examples", title);
    await page.waitForSelector("#why[data-state=fresh]");
    const width = await page.evaluate(() => Number(document.querySelector("#loops svg")?.getAttribute("width")));
    if (width > widest.width) widest = { title, width };
  }
  await page.context().close();
  return widest.title;
}

try {
  const widest = await widestExample();
  for (const [device, options] of Object.entries(devices)) {
    for (const colorScheme of ["light", "dark"] as const) {
      const { page, faults } = await site.newTab({ ...options, colorScheme });
      const shoot = async (name: string) => {
        await page.waitForTimeout(1000);
        await page.screenshot({ path: join(folder, `${device}-${colorScheme}-${name}.png`) });
      };
      await page.goto(site.address);
      await page.waitForSelector(".loops-picture svg");
      await shoot("first");
      await page.locator(".lens").nth(1).click();
      await page.getByRole("button", { name: "End" }).click();
      await shoot("steps");
      await page.click("#help-tab");
      await shoot("help");
      await page.selectOption("#examples", "The tour");
      await page.waitForSelector("text=Church numerals and lists");
      await settled(page);
      await page.click("#verdicts-tab");
      if (device === "desktop") await page.locator(".cm-lintRange-error").first().hover();
      await shoot("tour");
      await page.click("#why-tab");
      await page.selectOption("#examples", widest);
      await page.waitForSelector("#why[data-state=fresh] svg");
      await shoot("widest");
      await page.click("#enlarge");
      await page.locator(".loops-picture").first().scrollIntoViewIfNeeded();
      await shoot("widest-large");
      await page.click("#enlarge");
      await page.setInputFiles("#picker", Object.entries(FILES).map(([name, text]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) })));
      await page.getByText("sets the budget").waitFor();
      await page.locator(".lens").click();
      await page.getByRole("button", { name: "Work out the rest" }).waitFor();
      await shoot("rest");
      await page.focus(".cm-content");
      await page.keyboard.type(" 1");
      if (device === "phone") await page.click("#menu");
      await shoot("files");
      await page.click("#show-drafts");
      await shoot("drafts");
      for (const fault of faults) console.error(fault);
      await page.context().close();
    }
  }
} finally {
  await site.close();
}
