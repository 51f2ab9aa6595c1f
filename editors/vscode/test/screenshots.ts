// Takes pictures of hovers and the explorer in both themes: npx tsx test/screenshots.ts FOLDER

import { join } from "node:path";
import { openWorkbench } from "./workbench";

const programs = {
  ack: "-- Ackermann's function.\nack m n =\n  if iszero m then succ n\n  else if iszero n then ack (pred m) 1\n  else ack (pred m) (ack m (pred n))\n\ncheck ack Nat Nat\n\ndown n = if iszero n then 0 else down n\n",
  min: "\nmin = Z (λm x y.\n  if iszero x then 0\n  else if iszero y then 0\n  else succ (m (pred x) (pred y)))\n",
  Y: "\nY = λf. (λx. f (x x)) (λx. f (x x))\n",
  collatz:
    "\ncollatz n =\n  if iszero (pred n) then 1\n  else if even n then collatz (half n)\n  else collatz (succ (mul 3 n))\n\n" +
    "even n = if iszero n then true else not (even (pred n))\nhalf n = if iszero (pred n) then 0 else succ (half (pred (pred n)))\n",
  nine: "\nspin a b c d e f g h i =\n  if iszero a then 0\n  else add (spin b c d e f g h i (pred a))\n    (spin b (pred a) c d e f g h i)\n",
  mutual: "\neven n = if iszero n then true else odd (pred n)\nodd n = if iszero n then false else if true then even (succ n) else odd (pred n)\n",
};

async function main(folder: string) {
  const files = Object.fromEntries(Object.entries(programs).map(([name, text]) => [`${name}.lam`, text]));
  for (const theme of ["Dark", "Light"]) {
    const workbench = await openWorkbench(files, { "workbench.colorTheme": `Default ${theme} Modern`, "editor.hover.above": false, "workbench.activityBar.location": "hidden" });
    const { page, explorer } = workbench;
    await page.setViewportSize({ width: 1700, height: 560 });
    for (const name of Object.keys(programs)) {
      await workbench.open(`${name}.lam`);
      await page.locator(".codelens-decoration a", { hasText: "Explain loops" }).first().click();
      await explorer.locator(".loops-headline code", { hasText: { nine: "spin", mutual: "even" }[name] ?? name }).first().waitFor();
      await page.keyboard.press("Control+B");
      await (await workbench.hover(2, 1)).locator("img").first().waitFor();
      await page.waitForTimeout(400);
      await page.screenshot({ path: join(folder, `${name}-${theme.toLowerCase()}.png`) });
      await page.keyboard.press("Escape");
      await page.keyboard.press("Control+B");
    }
    await workbench.close();
  }
}

void main(process.argv[2] ?? ".");
