// The loop explorer: a panel that shows the server's picture of one definition, and follows edits.

import * as vscode from "vscode";
import type { Item, Loops } from "./protocol";
import type { Server } from "./server";

function page(webview: vscode.Webview, root: vscode.Uri): string {
  const [style, script] = ["media/explorer.css", "dist/webview.js"].map((path) => webview.asWebviewUri(vscode.Uri.joinPath(root, path)).toString());
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource};">
<link rel="stylesheet" href="${style}">
</head>
<body><span id="verdict"></span><p id="headline"></p><div id="picture"></div><div id="notes"></div><script src="${script}"></script></body>
</html>`;
}

export class Explorer {
  private panel: vscode.WebviewPanel | undefined;
  private item: Item | undefined;
  private shown: Loops | undefined;
  private latestRequest = 0;

  constructor(private readonly server: Server, private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      server.status.event((status) => status && this.isAbout(vscode.Uri.parse(status.uri)) && this.refresh()),
      vscode.workspace.onDidChangeTextDocument((event) => this.follow(event)),
    );
  }

  async open(item: Item | undefined): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const cursor = editor?.selection.active;
    this.item = item ?? (editor && cursor && { textDocument: { uri: editor.document.uri.toString() }, position: { line: cursor.line, character: cursor.character } });
    this.shown = undefined;
    this.panel ??= this.createPanel();
    this.panel.reveal(undefined, true);
    await this.refresh();
  }

  async refresh(): Promise<void> {
    if (!this.panel || !this.item) return;
    const request = ++this.latestRequest;
    const loops = await this.server.client?.sendRequest<Loops | null>("descent/loops", this.item);
    if (request !== this.latestRequest || !this.panel) return;
    // While a verdict is being worked out, the last picture stays and is dimmed.
    if (loops) {
      this.item = { ...this.item, name: loops.name, position: loops.position };
      this.shown = loops;
      this.panel.title = `Loops of ${loops.name ?? "a check"}`;
    }
    await this.panel.webview.postMessage({ loops: this.shown, isStale: !loops });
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

  private createPanel(): vscode.WebviewPanel {
    const root = this.context.extensionUri;
    const options = { enableScripts: true, localResourceRoots: ["media", "dist"].map((folder) => vscode.Uri.joinPath(root, folder)) };
    const panel = vscode.window.createWebviewPanel("descent.loops", "Loops", { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true }, options);
    panel.webview.html = page(panel.webview, root);
    panel.webview.onDidReceiveMessage((message: number | "ready") => (message === "ready" ? this.refresh() : this.jump(message)));
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }

  private async jump(index: number): Promise<void> {
    const target = this.shown?.targets[index];
    const location = target && this.server.client?.protocol2CodeConverter.asLocation(target);
    if (!location) return;
    const editor = vscode.window.visibleTextEditors.find(({ document }) => this.isAbout(document.uri));
    await vscode.window.showTextDocument(location.uri, { selection: location.range, viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One });
  }
}
