import assert from "node:assert/strict";
import { renameSync } from "node:fs";
import { test } from "node:test";
import { archive, scratch, unpack } from "./packages";

test("the packed playground finds a loop in Chromium", async (context) => {
  const { startSite, settled } = await import("../../../web/test/browser");
  // The site is served from `dist` in the current folder.
  process.chdir(scratch);
  renameSync(unpack(archive), "dist");
  const site = await startSite();
  context.after(site.close);
  const { page, faults } = await site.newTab();
  await page.goto(await site.linkTo("down n = if iszero n then 0 else down n"));
  await settled(page);
  assert.match(await page.innerText("#status"), /1 diverges/);
  assert.deepEqual(faults, []);
});
