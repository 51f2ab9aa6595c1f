// The status item, which counts the verdicts of the file in the active editor.

import * as vscode from "vscode";
import type { Status } from "./protocol";
import { isServed, type Server } from "./server";

type Look = Pick<vscode.StatusBarItem, "text" | "tooltip" | "command">;

const NOT_SERVED: Look = { text: "$(circle-slash) Descent: not checked", tooltip: "Descent checks only files on a disk, and new ones.", command: undefined };
const STOPPED: Look = { text: "$(debug-disconnect) Descent: stopped", tooltip: "Restart the server", command: "descent.restart" };

function allCounts(status: Status | undefined): Record<string, number> {
  return { ...status?.counts, ...status?.reductions };
}

function summary(status: Status): string {
  const [{ busy, byName, strategy }, counts] = [status, allCounts(status)];
  const problems = ["diverges", "unknown", "unchecked", "fails", "undecided"].filter((verdict) => counts[verdict]).map((verdict) => `${counts[verdict]} ${verdict}`);
  const icon = busy ? "sync~spin" : counts.diverges || counts.unchecked || counts.fails ? "error" : counts.unknown || counts.undecided ? "warning" : "check";
  const order = strategy === "normal-order" ? " (normal order)" : byName ? " (by name)" : "";
  return `$(${icon}) Descent${order}${problems.length > 0 ? ": " : ""}${problems.join(", ")}`;
}

function progress(status: Status | undefined): Look {
  const counts = Object.entries(allCounts(status)).map(([verdict, count]) => `${count} ${verdict}`);
  return { text: status ? summary(status) : "$(sync~spin) Descent", tooltip: counts.join(", "), command: "workbench.actions.view.problems" };
}

export function showStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("descent.status", vscode.StatusBarAlignment.Left);
  const statuses = new Map<string, Status>();
  let isStopped = false;
  item.name = "Descent";
  const update = (): void => {
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId !== "lambda") return item.hide();
    Object.assign(item, !isServed(document) ? NOT_SERVED : isStopped ? STOPPED : progress(statuses.get(document.uri.toString())));
    item.show();
  };
  const record = (status: Status | undefined): void => {
    isStopped = status === undefined;
    if (status) statuses.set(vscode.Uri.parse(status.uri).toString(), status);
    update();
  };
  update();
  return vscode.Disposable.from(
    item,
    server.status.event(record),
    vscode.window.onDidChangeActiveTextEditor(update),
    // A document whose language changes is opened anew.
    vscode.workspace.onDidOpenTextDocument(update),
    vscode.workspace.onDidCloseTextDocument((document) => statuses.delete(document.uri.toString())),
  );
}
