// Beside Git, another extension, and a server of the user's own.

import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { openWorkbench } from "./workbench";

const loop = "down n = if iszero n then 0 else down n\n";

/** It claims `.lc`, as Elsa's does, and shows a virtual document. Of two claims VS Code takes the last by name. */
const rival = {
  name: "rival",
  publisher: "zzz",
  version: "1.0.0",
  engines: { vscode: "^1.91.0" },
  main: "main.js",
  contributes: { languages: [{ id: "rival", aliases: ["Rival"], extensions: [".lc"] }], commands: [{ command: "rival.show", title: "Show a Virtual Document" }] },
};
const rivalCode = `const { commands, window, workspace, Uri } = require("vscode");
exports.activate = () => {
  workspace.registerTextDocumentContentProvider("rival", { provideTextDocumentContent: () => "virtual = 1" });
  commands.registerCommand("rival.show", () => window.showTextDocument(Uri.parse("rival:/virtual.lam")));
};`;

function prepare(folder: string, extensions: string): void {
  mkdirSync(join(extensions, "zzz.rival-1.0.0"), { recursive: true });
  writeFileSync(join(extensions, "zzz.rival-1.0.0/package.json"), JSON.stringify(rival));
  writeFileSync(join(extensions, "zzz.rival-1.0.0/main.js"), rivalCode);
  mkdirSync(join(folder, "tools"));
  writeFileSync(join(folder, "tools/server"), `#!/bin/sh\nexec "${extensions}"/descent.*/bin/descent "$@"\n`, { mode: 0o755 });
  for (const args of [["init", "-q"], ["add", "."], ["-c", "user.name=Ada", "-c", "user.email=ada@example.org", "commit", "-qm", "Start"]]) execFileSync("git", args, { cwd: folder });
  writeFileSync(join(folder, "a.lam"), loop);
}

let workbench: Awaited<ReturnType<typeof openWorkbench>>;
before(async () => (workbench = await openWorkbench({ "a.lam": "old = 1\n", "elsa.lc": `${loop}spin n = spin n\n` }, {}, prepare)));
after(() => workbench.close());

test("a file that another extension claims too is Descent's, until the user says otherwise", async () => {
  await workbench.open("elsa.lc");
  await workbench.status("Descent: 2 diverges");
  workbench.configure({ "files.associations": { "*.lc": "rival" } });
  await workbench.status("Rival");
  await workbench.page.locator(".statusbar-item:visible", { hasText: "Descent" }).waitFor({ state: "detached" });
});

test("the status says that an old version and a virtual document are not checked", async () => {
  for (const [command, text] of [["Git: Open File (HEAD)", /old\s=\s1/], ["Show a Virtual Document", /virtual\s=\s1/]] as const) {
    await workbench.open("a.lam");
    await workbench.status("Descent: 1 diverges");
    await workbench.command(command);
    await workbench.line(text).waitFor();
    await workbench.status("Descent: not checked");
  }
});

test("a relative serverPath starts at the workspace's folder", async () => {
  await workbench.open("a.lam");
  workbench.configure({ "descent.serverPath": "tools/none" });
  await workbench.page.locator(".notification-toast", { hasText: "course/tools/none" }).waitFor();
  await workbench.status("Descent: stopped");
  workbench.configure({ "descent.serverPath": "tools/server" });
  await workbench.status("Descent: 1 diverges");
});
