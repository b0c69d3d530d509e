// Starts the server and the views, and provides the commands.

import * as vscode from "vscode";
import { Connection } from "./connection";
import { ExplanationView } from "./explanation";
import { ProfileView } from "./profile";
import { findServer } from "./server";
import { ThunkView } from "./thunks";

let running: Connection | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("whnf");
  const connection = new Connection(context, log);
  running = connection;
  const explanation = new ExplanationView(connection);
  const profile = new ProfileView(connection);
  const commands: Record<string, (argument?: unknown) => unknown> = {
    "whnf.showExplanation": () => {
      const editor = vscode.window.activeTextEditor;
      return editor && explanation.show(editor.document, editor.selection.active);
    },
    "whnf.toggleHints": () => toggle("whnf.hints"),
    "whnf.toggleThunks": () => toggle("whnf.thunks"),
    // The explorer's menu passes the file.
    "whnf.loadProfile": (file) => profile.load(file instanceof vscode.Uri ? file : undefined),
    "whnf.clearProfile": () => profile.clear(),
    "whnf.index": () => index(context),
    "whnf.restart": () => connection.restart(),
    "whnf.showLog": () => log.show(),
  };
  context.subscriptions.push(
    log,
    explanation,
    profile,
    new ThunkView(connection),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(name, run)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => connection.restart()),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("whnf.server") && connection.restart()),
  );
  await connection.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** Turns `enabled` in a section of the settings on or off, in the workspace if it is set there. */
async function toggle(section: string): Promise<void> {
  const settings = vscode.workspace.getConfiguration(section);
  const isGlobal = settings.inspect("enabled")?.workspaceValue === undefined;
  await settings.update("enabled", !settings.get("enabled"), isGlobal);
}

/** Runs `whnf index` in each folder. The server notices the new index by itself. */
async function index(context: vscode.ExtensionContext): Promise<void> {
  const command = findServer(context);
  if (command === undefined || !vscode.workspace.isTrusted) {
    return;
  }
  for (const folder of vscode.workspace.workspaceFolders ?? [undefined]) {
    const usesStack = folder && (await exists(vscode.Uri.joinPath(folder.uri, ".stack-work")));
    const execution = new vscode.ProcessExecution(command, usesStack ? ["index", "--stack"] : ["index"], { cwd: folder?.uri.fsPath });
    // VS Code tells tasks apart by their definitions, and runs only one of each at a time.
    const definition = { type: "whnf", folder: folder?.uri.toString() };
    const name = folder ? `index ${folder.name}` : "index";
    await vscode.tasks.executeTask(new vscode.Task(definition, folder ?? vscode.TaskScope.Workspace, name, "whnf", execution));
  }
}

function exists(uri: vscode.Uri): Thenable<boolean> {
  return vscode.workspace.fs.stat(uri).then(() => true, () => false);
}
