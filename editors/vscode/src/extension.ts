import * as vscode from "vscode";
import { firstSteps } from "./first-steps";
import { mendIndents } from "./indenting";
import { Panel } from "./panel";
import type { Item } from "./protocol";
import { Server } from "./server";
import { showStatus } from "./status";
import { replaceAbbreviations } from "./typing";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = new Server(context);
  const explorer = new Panel("loops", server, context);
  const steps = new Panel("steps", server, context);
  running = server;
  context.subscriptions.push(
    showStatus(server),
    replaceAbbreviations(),
    mendIndents(),
    firstSteps(context),
    vscode.commands.registerCommand("descent.restart", () => server.restart()),
    vscode.commands.registerCommand("descent.explore", (item?: Item) => explorer.open(item)),
    vscode.commands.registerCommand("descent.showSteps", (item?: Item) => steps.open(item)),
    vscode.commands.registerCommand("descent.insertLambda", () => vscode.commands.executeCommand("type", { text: "λ" })),
    vscode.window.onDidChangeActiveColorTheme(() => server.sendSettings().then(() => explorer.refresh())),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (event.affectsConfiguration("descent.serverPath")) await server.restart();
      else if (event.affectsConfiguration("descent")) await server.sendSettings();
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
