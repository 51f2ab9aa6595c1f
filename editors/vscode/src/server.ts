// Starts the server and keeps it supplied with the settings.

import { chmodSync, existsSync } from "node:fs";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient, type Middleware, State } from "vscode-languageclient/node";
import { bundledBinary, chosenBinary } from "./binary";
import type { Status } from "./protocol";

/** Other schemes show something that cannot be edited, such as the old side of a diff, or that has no folder for its imports. */
const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "lambda" }));

export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(documentSelector, document) > 0;
}

function settings(): Record<string, unknown> {
  const configuration = vscode.workspace.getConfiguration("descent");
  const names = ["strategy", "inputs", "budget", "images", "inlayHints", "codeLens"];
  const isDark = [vscode.ColorThemeKind.Dark, vscode.ColorThemeKind.HighContrast].includes(vscode.window.activeColorTheme.kind);
  return { ...Object.fromEntries(names.map((name) => [name, configuration.get(name)])), theme: isDark ? "dark" : "light", explorer: true, stepper: true };
}

function binary(context: vscode.ExtensionContext): string {
  const folder = vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === "file")?.uri.fsPath;
  const chosen = chosenBinary(vscode.workspace.getConfiguration("descent").get("serverPath", ""), folder, vscode.workspace.isTrusted);
  if (chosen !== undefined) return chosen;
  const bundled = context.asAbsolutePath(bundledBinary(process.platform));
  if (!existsSync(bundled)) return "descent";
  try {
    chmodSync(bundled, 0o755);
  } catch {
    // A read-only installation has kept the mode that it was packed with.
  }
  return bundled;
}

async function explainMissing(command: string, cause: string): Promise<void> {
  const choice = await vscode.window.showErrorMessage(
    `Descent cannot run its server, "${command}" (${cause}). Set descent.serverPath to a descent binary, or clear it to use the one inside the extension.`,
    "Open the Setting",
  );
  if (choice !== undefined) await vscode.commands.executeCommand("workbench.action.openSettings", "descent.serverPath");
}

/** VS Code lists related places above a hover's picture. Of the way round a loop, where it starts is enough. */
const middleware: Middleware = {
  handleDiagnostics(uri, diagnostics, next) {
    for (const diagnostic of diagnostics.filter(({ code }) => code === "diverges" || code === "may-not-terminate")) {
      const isElsewhere = ({ location }: vscode.DiagnosticRelatedInformation) =>
        location.uri.toString() !== uri.toString() || location.range.start.line !== diagnostic.range.start.line;
      diagnostic.relatedInformation = diagnostic.relatedInformation?.slice(0, 1).filter(isElsewhere);
    }
    next(uri, diagnostics);
  },
};

export class Server {
  client: LanguageClient | undefined;
  /** Fires with `undefined` when the server has stopped. */
  readonly status = new vscode.EventEmitter<Status | undefined>();
  private readonly log = vscode.window.createOutputChannel("Descent", { log: true });
  private lastRestart: Promise<void> = Promise.resolve();

  constructor(private readonly context: vscode.ExtensionContext) {}

  restart(): Promise<void> {
    this.lastRestart = this.lastRestart.then(() => this.stop()).then(() => this.start());
    return this.lastRestart;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => this.log.warn(String(error)));
  }

  async sendSettings(): Promise<void> {
    await this.client?.sendNotification("workspace/didChangeConfiguration", { settings: { descent: settings() } });
  }

  private async start(): Promise<void> {
    const command = binary(this.context);
    try {
      await promisify(execFile)(command, ["--version"], { timeout: 10_000 });
      const markdown = { isTrusted: { enabledCommands: ["descent.showSteps"] } };
      const options = { documentSelector, initializationOptions: settings, outputChannel: this.log, markdown, middleware };
      const client = new LanguageClient("descent", "Descent", { command, args: ["lsp"] }, options);
      client.onNotification("descent/status", (status: Status) => this.status.fire(status));
      client.onDidChangeState(({ newState }) => newState === State.Stopped && this.status.fire(undefined));
      await client.start();
      this.client = client;
    } catch (error) {
      this.status.fire(undefined);
      const { code, message } = error as NodeJS.ErrnoException;
      void explainMissing(command, code === "ENOENT" ? "there is no such file" : message);
    }
  }
}
