// Real VS Code, served by code-server on loopback and driven in Chromium, with the built .vsix installed, or the one that DESCENT_VSIX names.

import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { chromium } from "playwright-core";

const installation = process.env.CODE_SERVER ?? resolve("../../target/tools/code-server");
const entry = join(installation, "node_modules/code-server/out/node/entry.js");

/** None of these is about typing: suggestions, brackets and indents are as a new user has them. */
const quietSettings = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.editor.enablePreview": false,
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "editor.lightbulb.enabled": "off",
  "breadcrumbs.enabled": false,
  "files.autoSave": "off",
  "chat.commandCenter.enabled": false,
};

function browserPath() {
  const candidates = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)));
  return process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
}

/** `prepare` gets the folder of the files and that of the extensions, before VS Code starts. */
export async function openWorkbench(files: Record<string, string>, settings: object = {}, prepare?: (folder: string, extensions: string) => void) {
  const home = mkdtempSync(join(tmpdir(), "descent-vscode-"));
  const folder = join(home, "course");
  mkdirSync(join(folder, ".vscode"), { recursive: true });
  mkdirSync(join(home, "data/User"), { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  writeFileSync(join(home, "data/User/settings.json"), JSON.stringify({ ...quietSettings, ...settings }));
  writeFileSync(join(folder, ".vscode/settings.json"), "{}");
  writeFileSync(join(home, "config.yaml"), "auth: none\n");
  prepare?.(folder, join(home, "extensions"));
  // No Rust, and no other `descent`, is within the extension's reach.
  const env = { PATH: "/usr/bin:/bin", HOME: home, EXTENSIONS_GALLERY: "{}" };
  const common = [entry, "--config", join(home, "config.yaml"), "--user-data-dir", join(home, "data"), "--extensions-dir", join(home, "extensions")];
  execFileSync(process.execPath, [...common, "--install-extension", resolve(process.env.DESCENT_VSIX ?? "descent.vsix")], { env });
  const flags = ["--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check", "--disable-workspace-trust", "--disable-proxy"];
  const server = spawn(process.execPath, [...common, ...flags], { env, detached: true, stdio: ["ignore", "pipe", "inherit"] });
  const address = await new Promise<string>((found, failed) => {
    server.stdout.on("data", (chunk) => /http:\/\/127\.0\.0\.1:\d+/.exec(String(chunk))?.forEach(found));
    server.on("exit", () => failed(new Error("code-server did not start")));
  });
  const browser = await chromium.launch({ executablePath: browserPath(), args: ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-gpu"] });
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 } });
  // The webview's own resources have a made-up host, which its service worker answers.
  await context.route((url) => url.hostname !== "127.0.0.1" && !url.hostname.endsWith("vscode-resource.vscode-cdn.net"), (route) => route.abort());
  const page = await context.newPage();
  page.setDefaultTimeout(60_000);
  await page.goto(`${address}/?folder=${folder}`);

  const quickInput = async (text: string) => {
    const choice = page.locator(".quick-input-list .monaco-list-row.focused", { hasText: text.startsWith(">") ? text.slice(1) : /^Go to line/ });
    // The box closes if a panel takes the focus just after it opens.
    for (let tries = 1; ; tries++) {
      try {
        await page.keyboard.press("F1");
        await page.locator(".quick-input-box input").fill(text, { timeout: 6000 });
        await choice.waitFor({ timeout: 6000 });
        break;
      } catch (error) {
        if (tries === 10) throw error;
      }
    }
    await page.keyboard.press("Enter");
    await page.locator(".quick-input-widget").waitFor({ state: "hidden" });
  };
  const goTo = (line: number, column: number) => quickInput(`:${line}:${column}`);
  return {
    page,
    goTo,
    /** The panel that is in sight. */
    explorer: page.frameLocator("iframe.webview:visible").frameLocator("#active-frame"),
    lens: (title: string) => page.locator(".codelens-decoration a", { hasText: title }),
    /** The text of a file, once what has been typed into it is saved and fits. */
    async saved(name: string, expected: string) {
      const read = () => readFileSync(join(folder, name), "utf8");
      for (let tries = 0; tries < 60 && read() !== expected; tries++) {
        await page.keyboard.press("Control+S");
        await page.waitForTimeout(500);
      }
      return read();
    },
    command: (name: string) => quickInput(`>${name}`),
    configure: (values: object) => writeFileSync(join(folder, ".vscode/settings.json"), JSON.stringify(values)),
    line: (text: string | RegExp) => page.locator(".view-line", { hasText: text }).first(),
    status: (text: string | RegExp) => page.locator(".statusbar-item", { hasText: text }).waitFor(),
    async open(name: string) {
      await page.locator(".explorer-folders-view").getByText(name, { exact: true }).click();
      await page.locator(`.monaco-editor[data-uri$="${encodeURIComponent(name)}"] .view-lines`).click();
    },
    async hover(line: number, column: number) {
      await goTo(line, column);
      await page.keyboard.press("Control+K");
      await page.keyboard.press("Control+I");
      const hover = page.locator(".monaco-hover:visible", { hasText: /\w/ });
      await hover.waitFor();
      return hover;
    },
    /** Takes the fix that the menu selects, which must have `title` in it. */
    async quickFix(title: string) {
      const selected = page.locator(".action-widget .focused");
      // A moment after the cursor moves, VS Code drops the request for the menu if it is still unanswered.
      for (let tries = 0; tries < 10 && !(await selected.isVisible()); tries++) {
        await page.keyboard.press("Control+.");
        await selected.waitFor({ timeout: 3000 }).catch(() => undefined);
      }
      await selected.filter({ hasText: title }).waitFor();
      await page.keyboard.press("Enter");
    },
    async close() {
      await browser.close();
      if (server.pid !== undefined) process.kill(-server.pid, "SIGKILL");
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
