import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { openWorkbench } from "./workbench";

const files = {
  "loops.lam": readFileSync("../../test-fixtures/editor.lam", "utf8"),
  "fixpoint.lam": "fixed = λf. (λx. f (x x)) (λx. f (x x))\n",
  "lazy.lam": "Y (λself. 0)\n",
  "lists.lam": "NIL = λn c. n\nCONS = λh t n c. c h t\nlen l = l 0 (λh t. succ (len t))\n",
  "course.lam": [
    "Y = λf. (λx. f (x x)) (λx. f (x x))",
    "ISZERO = λn. n (λx t f. f) (λt f. t)",
    "PRED = λn f x. n (λg h. h (g f)) (λu. x) (λu. u)",
    "DOWN = Y (λself n. ISZERO n n (self (PRED n)))",
  ].join("\n"),
  "markup.lam": "-- <img src=x onerror=alert(1)> **bold**\n<= _x_ * = if iszero _x_ then * else <= (pred _x_) *\n",
};

let workbench: Awaited<ReturnType<typeof openWorkbench>>;
before(async () => (workbench = await openWorkbench(files)));
after(() => workbench.close());

test("a loop is underlined and counted", async () => {
  await workbench.open("loops.lam");
  await workbench.page.locator(".squiggly-error").waitFor();
  await workbench.status("Descent: 1 diverges");
  await (await workbench.hover(8, 46)).getByText("this call repeats with `n` unchanged").waitFor();
});

test("a hover draws the graph as a picture", async () => {
  const hover = await workbench.hover(3, 2);
  await hover.getByText("each loop shrinks x").waitFor();
  const image = hover.locator('img[src^="data:image/svg+xml"]');
  assert.ok((await image.evaluate(async (picture: HTMLImageElement) => picture.decode().then(() => picture.naturalWidth))) > 100);
});

test("go to definition opens a combinator of the prelude", async () => {
  await workbench.goTo(3, 7);
  await workbench.page.keyboard.press("F12");
  await workbench.page.locator(".tab.active", { hasText: "prelude.lam" }).waitFor();
  await workbench.line(/^Z\s=\sλf/).waitFor();
});

test("the explorer marks the guilty call, jumps to it, and follows the edit that fixes it", async () => {
  const { page, explorer } = workbench;
  await workbench.open("loops.lam");
  await workbench.line(/down\sn/).waitFor();
  await page.locator(".codelens-decoration a", { hasText: "Explain loops" }).nth(1).click();
  await explorer.locator(".call.guilty").click();
  await workbench.status("(6 selected)");
  await page.keyboard.type("down (pred n)");
  await explorer.getByText("each loop shrinks n").waitFor();
  assert.equal(await explorer.locator(".guilty").count(), 0);
  await page.locator(".squiggly-error").waitFor({ state: "detached" });
});

test("the explorer saves its picture beside the program", async () => {
  const { page, explorer } = workbench;
  await explorer.locator(".export-bar select").selectOption("tikz");
  await explorer.getByText("Save", { exact: true }).click();
  await page.locator(".quick-input-widget").getByText("..", { exact: true }).waitFor();
  await page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
  await explorer.getByText("Saved down.tex.").waitFor();
  await workbench.command("View: Focus First Editor Group");
});

test("rename changes every use", async () => {
  const { page, explorer } = workbench;
  await workbench.goTo(8, 10);
  await page.keyboard.press("F2");
  await page.locator(".rename-input").fill("fall");
  await page.keyboard.press("Enter");
  await workbench.line(/fall\s=.*else\sfall\s\(pred/).waitFor();
  await explorer.locator(".loops-headline code", { hasText: "fall" }).waitFor();
});

test("names and comments stay text", async () => {
  const { page, explorer } = workbench;
  await workbench.open("markup.lam");
  await workbench.line("✓").waitFor();
  const hover = await workbench.hover(2, 2);
  await hover.getByText("<img src=x onerror=alert(1)> **bold**").waitFor();
  await hover.getByText("each loop shrinks _x_").waitFor();
  assert.equal(await hover.locator("img, em, strong").count(), 1);
  await page.keyboard.press("Escape");
  await workbench.command("Descent: Explore the Loops of This Definition");
  await explorer.locator(".call", { hasText: "<= (pred _x_) *" }).waitFor();
});

test("a quick fix makes a fixpoint combinator call-by-value", async () => {
  const { page } = workbench;
  await workbench.open("fixpoint.lam");
  await workbench.status("Descent: 1 diverges");
  await workbench.goTo(1, 36);
  await workbench.quickFix("call-by-value form");
  await workbench.line(/\(λx\.\sf\s\(λv\.\sx\sx\sv\)\)\s\(λx\.\sf\s\(λv\.\sx\sx\sv\)\)/).waitFor();
  await page.locator(".squiggly-warning, .squiggly-error").waitFor({ state: "detached" });
});

test("a hint names the inferred inputs, and a code action writes them down", async () => {
  await workbench.open("lists.lam");
  const inferred = workbench.line(/^len.*✓\sterminates\son\s\{NIL\s\|\sCONS\sAny\s…\}/);
  await inferred.waitFor();
  workbench.configure({ "descent.inputs": "any" });
  await inferred.waitFor({ state: "detached" });
  workbench.configure({});
  await inferred.waitFor();
  await workbench.goTo(3, 1);
  await workbench.quickFix("check len Lists");
  await workbench.line(/^Lists\s::=\sNIL\s\|\sCONS\sAny\sLists/).waitFor();
  await workbench.line(/^check\slen\sLists.*terminates/).waitFor();
});

test("a lazy file gets one warning, whose quick fix asks about normal order", async () => {
  const { page } = workbench;
  await workbench.open("course.lam");
  await workbench.status("Descent: 2 diverges");
  await page.locator(".squiggly-warning").waitFor();
  assert.equal(await page.locator(".squiggly-warning, .squiggly-error").count(), 1);
  await workbench.goTo(1, 1);
  await workbench.quickFix("descent: normal-order");
  await workbench.line(/^--\sdescent:\snormal-order/).waitFor();
  await workbench.status(/Descent \(normal order\)\s*$/);
  await workbench.line(/^DOWN.*terminates\son\sChurch/).waitFor();
  await page.locator(".squiggly-warning").waitFor({ state: "detached" });
});

test("a setting applies at once, and a key types λ", async () => {
  const { page } = workbench;
  await workbench.open("lazy.lam");
  await workbench.status("Descent: 1 diverges");
  workbench.configure({ "descent.strategy": "normal-order" });
  await workbench.status(/Descent \(normal order\)\s*$/);
  workbench.configure({ "descent.strategy": "by-name" });
  await workbench.status(/Descent \(by name\)\s*$/);
  await workbench.goTo(2, 1);
  await page.keyboard.press("Alt+L");
  await workbench.line(/^λ/).waitFor();
});

test("a missing server is explained, and the extension recovers", async () => {
  workbench.configure({ "descent.serverPath": "/no/such/descent" });
  await workbench.page.locator(".notification-toast", { hasText: "there is no such file" }).waitFor();
  await workbench.status("Descent: stopped");
  workbench.configure({});
  await workbench.status("Descent: 1 diverges");
  await workbench.command("Descent: Restart the Server");
  await workbench.status("Descent: 1 diverges");
});
