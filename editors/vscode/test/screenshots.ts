// Takes pictures of hints, hovers and panels in both themes, in a small window: npx tsx test/screenshots.ts FOLDER

import { join } from "node:path";
import { openWorkbench } from "./workbench";

const files = {
  "first.lam": [
    "-- The factorial.",
    "fact n = if iszero n then 1 else mul n (fact (pred n))",
    "fact 5",
    "",
    "down n = if iszero n then 0 else down n",
    "",
    "ONE = λf x. f x",
    "SUCC = λn f x. f (n f x)",
    "THREE = SUCC (SUCC ONE)",
    "twice = λf x. f (f x)",
    "twice succ 5",
    "expect map succ [1, 2] is [2, 3]",
    "both = (1 + 2 * 3, 4 <= 5)",
  ].join("\n"),
  "doubt.lam": "\nchain n =\n  if n <= 1 then nil\n  else cons n (chain (if n % 2 == 0 then n / 2 else 3 * n + 1))\n\neager n = iszero n 0 (eager (pred n))\n",
  "ack.lam": "-- Ackermann's function.\nack m n =\n  if iszero m then succ n\n  else if iszero n then ack (pred m) 1\n  else ack (pred m) (ack m (pred n))\n\nack 2 3\n\ndown n = if iszero n then 0 else down n\n",
};

async function main(folder: string) {
  for (const theme of ["Dark", "Light"]) {
    const workbench = await openWorkbench(files, { "workbench.colorTheme": `Default ${theme} Modern`, "editor.hover.above": false });
    const { page, explorer: panel } = workbench;
    const path = (name: string) => join(folder, `${name}-${theme.toLowerCase()}.png`);
    const shoot = (name: string) => page.screenshot({ path: path(name), animations: "disabled" });
    const hover = async (name: string, line: number, column: number) => {
      await (await workbench.hover(line, column)).locator("img").first().evaluate((picture: HTMLImageElement) => picture.decode());
      await shoot(name);
      await page.keyboard.press("Escape");
    };
    try {
      await workbench.open("first.lam");
      await workbench.line(/=\s120/).waitFor();
      await workbench.lens("See it go wrong").waitFor();
      await hover("underline", 5, 35);
      await workbench.lens("Steps").nth(1).click();
      await panel.getByRole("button", { name: "End" }).click();
      await shoot("steps");
      await workbench.command("View: Close All Editors");
      await workbench.open("doubt.lam");
      await workbench.lens("See it go wrong").waitFor();
      await hover("doubt", 4, 17);
      await workbench.lens("Explain loops").nth(1).click();
      await panel.getByText("It goes round").waitFor();
      await shoot("explorer");
      await panel.getByText("See it go wrong").click();
      await page.locator(".tab.active", { hasText: "Steps of eager" }).waitFor();
      await panel.getByText("is back before").waitFor();
      await shoot("witness");
      await workbench.command("View: Close All Editors");
      await workbench.open("ack.lam");
      await workbench.lens("See it go wrong").waitFor();
      await workbench.lens("Explain loops").first().click();
      await panel.locator(".call").first().waitFor();
      await workbench.command("View: Toggle Primary Side Bar Visibility");
      await shoot("ackermann");
      await hover("name", 2, 1);
      await workbench.command("View: Close All Editors");
      await workbench.command("Descent: Get Started");
      await page.getByText("Find a loop", { exact: true }).first().click();
      await panel.locator("table").waitFor();
      await shoot("walkthrough");
    } finally {
      await workbench.close();
    }
  }
}

void main(process.argv[2] ?? ".");
