// The commands of the walkthrough. Each opens a copy that has no file yet, so nothing is overwritten.

import * as vscode from "vscode";

const firstProgram = `-- Change anything: the answers follow as you type.
twice = λf x. f (f x)
twice succ 5

down n = if iszero n then 0 else down n
`;

async function openCopy(content: string): Promise<void> {
  await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: "lambda", content }));
}

export function firstSteps(context: vscode.ExtensionContext): vscode.Disposable {
  const openTour = async () => {
    const tour = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(context.extensionUri, "dist/tour.lam"));
    await openCopy(new TextDecoder().decode(tour));
  };
  return vscode.Disposable.from(
    vscode.commands.registerCommand("descent.openTour", openTour),
    vscode.commands.registerCommand("descent.openExample", () => openCopy(firstProgram)),
    vscode.commands.registerCommand("descent.getStarted", () => vscode.commands.executeCommand("workbench.action.openWalkthrough", `${context.extension.id}#start`)),
  );
}
