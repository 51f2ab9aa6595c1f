// Takes pictures of the page at a desktop's and a phone's size, in both themes: `npx tsx test/screenshots.ts FOLDER`.

import { join } from "node:path";
import { settled, startSite } from "./browser";

const folder = process.argv[2] ?? "../../target/screenshots";
const devices = {
  desktop: { viewport: { width: 1366, height: 768 } },
  phone: { viewport: { width: 375, height: 667 }, deviceScaleFactor: 1.5, isMobile: true, hasTouch: true },
};

const site = await startSite();
try {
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
      for (const fault of faults) console.error(fault);
      await page.context().close();
    }
  }
} finally {
  await site.close();
}
