// A panel beside the editor that shows the loops or the steps of one item, and follows edits.

import * as vscode from "vscode";
import { deliver } from "./export";
import { type Export, NOT_READY } from "./export-bar";
import type { Answer, FromPanel, Item, Question, ToPanel } from "./protocol";
import type { Server } from "./server";
import type { Choice } from "./steps-answer";

/** It asks the server `descent/loops` or `descent/steps`. */
type View = "loops" | "steps";

const titles = { loops: "Loops", steps: "Steps" };

function page(webview: vscode.Webview, root: vscode.Uri, view: View): string {
  const uri = (path: string) => webview.asWebviewUri(vscode.Uri.joinPath(root, path)).toString();
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource};">
<link rel="stylesheet" href="${uri("media/panel.css")}">
<link rel="stylesheet" href="${uri("media/export-bar.css")}">
<link rel="stylesheet" href="${uri(view === "loops" ? "media/explorer.css" : "media/steps.css")}">
</head>
<body data-view="${view}"><script src="${uri("dist/webview.js")}"></script></body>
</html>`;
}

function itemAtCursor(): Item | undefined {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.languageId !== "lambda") return undefined;
  const { line, character } = editor.selection.active;
  return { textDocument: { uri: editor.document.uri.toString() }, position: { line, character } };
}

export class Panel {
  private panel: vscode.WebviewPanel | undefined;
  private item: Item | undefined;
  private shown: Answer | null = null;
  private isNew = true;
  private latestRequest = 0;

  constructor(private readonly view: View, private readonly server: Server, private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      server.status.event((status) => status && this.isAbout(vscode.Uri.parse(status.uri)) && this.follows(status.busy) && this.refresh("automatic")),
      vscode.workspace.onDidChangeTextDocument((event) => this.follow(event)),
    );
  }

  async open(item: Item | undefined): Promise<void> {
    this.item = item ?? itemAtCursor();
    this.shown = null;
    this.isNew = true;
    // The steps take the keyboard, for their arrow keys.
    const preserveFocus = this.view === "loops";
    if (this.panel) this.panel.reveal(undefined, preserveFocus);
    else this.panel = this.createPanel(preserveFocus);
    await this.refresh();
  }

  async refresh(trigger?: "automatic"): Promise<void> {
    if (!this.panel) return;
    const request = ++this.latestRequest;
    const answer = await this.ask(this.view === "steps" && trigger ? { trigger } : undefined);
    if (request !== this.latestRequest || !this.panel) return;
    // While the item is being worked out or has an error, the last answer stays and is dimmed.
    if (answer && this.item) {
      this.item = { ...this.item, name: answer.name, position: answer.position };
      this.shown = answer;
    }
    this.panel.title = titles[this.view] + (this.shown ? ` of ${this.shown.name ?? "a check"}` : "");
    const { isNew } = this;
    this.isNew = false;
    await this.panel.webview.postMessage({ answer: this.shown, isStale: !answer && this.shown !== null, isNew } satisfies ToPanel);
  }

  private async ask(choice?: Choice, format?: string): Promise<Answer | null | undefined> {
    // It is refused if the document has been closed.
    return this.item && this.server.client?.sendRequest<Answer | null>(`descent/${this.view}`, { ...this.item, ...choice, format }).catch(() => null);
  }

  private async export(wanted: Export, choice: Choice): Promise<string> {
    const answer = await this.ask(choice, wanted.format.id);
    if (!answer?.export || !this.item) return answer?.exportError ?? NOT_READY;
    const source = vscode.Uri.parse(this.item.textDocument.uri);
    return deliver(wanted, answer.export, answer.name, source).catch((error: Error) => error.message);
  }

  private async reply(id: number, { choice, wanted }: Question): Promise<void> {
    const reply = wanted ? await this.export(wanted, choice) : await this.ask(choice);
    await this.panel?.webview.postMessage({ id, reply: reply ?? null } satisfies ToPanel);
  }

  /** The steps wait for the whole analysis anyway. */
  private follows(isBusy: boolean): boolean {
    return this.view === "loops" || !isBusy;
  }

  private isAbout(uri: vscode.Uri): boolean {
    return this.item !== undefined && vscode.Uri.parse(this.item.textDocument.uri).toString() === uri.toString();
  }

  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (!this.item || !this.isAbout(document.uri)) return;
    const { position } = this.item;
    for (const { range, text } of contentChanges) {
      if (range.end.isBeforeOrEqual(new vscode.Position(position.line, position.character))) {
        position.line += text.split("\n").length - 1 - (range.end.line - range.start.line);
      }
    }
  }

  /** The editor of the item. */
  private column(): vscode.ViewColumn {
    return vscode.window.visibleTextEditors.find(({ document }) => this.isAbout(document.uri))?.viewColumn ?? vscode.ViewColumn.One;
  }

  private createPanel(preserveFocus: boolean): vscode.WebviewPanel {
    const root = this.context.extensionUri;
    const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: ["media", "dist"].map((folder) => vscode.Uri.joinPath(root, folder)) };
    // Beside the item, so that the two panels share a column.
    const panel = vscode.window.createWebviewPanel(`descent.${this.view}`, titles[this.view], { viewColumn: this.column() + 1, preserveFocus }, options);
    panel.webview.html = page(panel.webview, root, this.view);
    panel.webview.onDidReceiveMessage((message: FromPanel) => this.receive(message));
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }

  private async receive(message: FromPanel): Promise<void> {
    if (message === "ready") return this.refresh();
    if (message === "steps") return vscode.commands.executeCommand("descent.showSteps", structuredClone(this.item));
    if (typeof message === "object") return this.reply(message.id, message.question);
    const target = this.shown?.targets?.[message];
    const location = target && this.server.client?.protocol2CodeConverter.asLocation(target);
    if (location) await vscode.window.showTextDocument(location.uri, { selection: location.range, viewColumn: this.column() });
  }
}
