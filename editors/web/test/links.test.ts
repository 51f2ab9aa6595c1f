// Links, and the clipboard that they go to.

import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import { programOf } from "../src/program";
import { hints, settled, textOf } from "./browser";
import { FACT, open, replaceText, shows, site, visit, word } from "./reader";

/** The page made it at commit 4d21b48. Links are a stored format, so it must never be changed. */
const OLD_LINK = "#program=eJxNjUEKwjAQRa8y_JVCLHYlBHqT2SQ4lmASSxKxpfRAPYPL7j2TpLhw-95__BnRBIHGS-RObeNNgMLNecnQ8z_VcGF4pEIM7yyDE8fD5z02tK1HyoOLlUBV-wu2lTq6cKySun2DRSGXZIr0EzTsdNr_Fezz2kuBbs_LF2H-MZk";

function packed(json: string): string {
  return `#program=${deflateSync(json).toString("base64url")}`;
}

test("a link from an earlier version opens, with its files and settings", async () => {
  const page = await visit(site.address + OLD_LINK);
  assert.deepEqual(await hints(page), ["= 7"]);
  assert.equal(await textOf(page), 'import "lib"\n(λx. é) spin\n');
  assert.deepEqual(await Promise.all(["#file", "#strategy", "#budget"].map((menu) => page.inputValue(menu))), ["week 1.lam", "by-name", "10"]);
});

test("a link opens with the punctuation of a sentence after it, or broken over lines", async () => {
  const page = await open("");
  const damages = [...[".", ")", ").", ",", "!", ">", '"', "”", "==", "%29"].map((end) => (link: string) => link + end), (link: string) => `${link.slice(0, 30)}%0A%20${link.slice(30)}`];
  for (const [number, damage] of damages.entries()) {
    await page.goto(site.address + damage(packed(JSON.stringify(programOf(`add ${number} 0`)))));
    await shows(page, `= ${number}`);
  }
});

test("a link may have any budget, and a setting that cannot be read is named", async () => {
  const page = await open({ ...programOf(FACT), budget: 50 });
  await page.waitForSelector("#budget:visible");
  assert.equal(await page.inputValue("#budget"), "50");
  assert.equal(await page.textContent("#notice"), "");
  await page.goto(site.address + packed(JSON.stringify({ ...programOf("add 1 2"), budget: -1, strategy: "lazy" })));
  await shows(page, "= 3");
  assert.match(await page.innerText("#notice"), /strategy is not by-value.*budget is not a number above 0/);
});

test("every Copy writes within its click, as Safari demands", async () => {
  const page = await open(`${FACT}\nfact 2`);
  await page.evaluate(`
    const write = navigator.clipboard.write.bind(navigator.clipboard);
    navigator.clipboard.writeText = undefined;
    navigator.clipboard.write = (items) => (window.event?.type === "click" ? write(items) : Promise.reject(new Error("too late")));
  `);
  await page.click("#copy-link");
  await page.waitForSelector("#remark:has-text('Copied')");
  await page.locator(".hints .terminates").first().click();
  await page.locator("#why").getByRole("button", { name: "Copy" }).click();
  await page.getByText("Copied as SVG.").waitFor();
  await page.locator(".lens").click();
  await page.waitForSelector(".calls li");
  await page.locator("#steps").getByRole("button", { name: "Copy" }).click();
  await page.getByText("Copied as text.").waitFor();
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

test("a damaged link gets a notice and an empty editor", async () => {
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
