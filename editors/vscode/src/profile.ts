// Loads a heap profile into the server, and shows its chart. The findings arrive as diagnostics.

import * as vscode from "vscode";
import type { Connection } from "./connection";
import { Panel } from "./panel";

export class ProfileView implements vscode.Disposable {
  private readonly panel = new Panel("whnf.profile", "whnf: heap profile");
  private readonly disposables: vscode.Disposable[];

  constructor(private readonly connection: Connection) {
    this.disposables = [
      this.panel,
      connection.onDidChangeProfile((report) => this.panel.update(report.html)),
      connection.onDidStart(() => this.panel.dispose()),
    ];
  }

  /** Asks for the file if none is given. */
  async load(given?: vscode.Uri): Promise<void> {
    const eventlog = given ?? (await chooseEventlog());
    if (eventlog === undefined) {
      return;
    }
    try {
      const report = await this.connection.loadProfile(eventlog);
      if (report !== null) {
        this.panel.open(report.html);
      }
    } catch (error) {
      void vscode.window.showErrorMessage(error instanceof Error ? error.message : String(error));
    }
  }

  async clear(): Promise<void> {
    this.panel.dispose();
    await this.connection.loadProfile(undefined);
  }

  dispose(): void {
    vscode.Disposable.from(...this.disposables).dispose();
  }
}

/** A program writes its eventlog to the folder that it runs in, so those at the top come first. */
async function chooseEventlog(): Promise<vscode.Uri | undefined> {
  const choices: { label: string; uri?: vscode.Uri }[] = [];
  for (const folder of vscode.workspace.workspaceFolders ?? []) {
    for (const [name] of await vscode.workspace.fs.readDirectory(folder.uri)) {
      if (name.endsWith(".eventlog")) {
        const uri = vscode.Uri.joinPath(folder.uri, name);
        choices.push({ label: vscode.workspace.asRelativePath(uri), uri });
      }
    }
  }
  choices.push({ label: "Browse…" });
  const placeHolder = "An eventlog from a run with +RTS -hi -l-au. In a terminal, “whnf profile” says how to record one.";
  const choice = await vscode.window.showQuickPick(choices, { placeHolder });
  if (choice === undefined || choice.uri !== undefined) {
    return choice?.uri;
  }
  const browsed = await vscode.window.showOpenDialog({ filters: { "GHC eventlog": ["eventlog"] }, openLabel: "Load" });
  return browsed?.[0];
}
