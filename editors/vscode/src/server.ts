// Finds the whnf binary.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

const BINARY = process.platform === "win32" ? "whnf.exe" : "whnf";

/** The binary from the setting, else the bundled one, else the one on PATH. Says so if there is none. */
export function findServer(context: vscode.ExtensionContext): string | undefined {
  const configured = configuredPath();
  const candidates = configured
    ? resolve(configured)
    : [context.asAbsolutePath(path.join("server", BINARY)), ...onPath(BINARY)];
  const found = candidates.find(isExecutable);
  if (found === undefined) {
    void complain(configured);
  }
  return found;
}

/** A workspace can name any program, so its setting counts only once it is trusted. */
function configuredPath(): string {
  const settings = vscode.workspace.getConfiguration("whnf");
  const value = vscode.workspace.isTrusted
    ? settings.get<string>("server.path")
    : settings.inspect<string>("server.path")?.globalValue;
  return value?.trim() ?? "";
}

function resolve(configured: string): string[] {
  const expanded = configured.replace(/^~(?=[/\\])/, os.homedir());
  if (path.isAbsolute(expanded)) {
    return [expanded];
  }
  if (path.basename(expanded) === expanded) {
    return onPath(expanded);
  }
  const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
  return folders.map((folder) => path.resolve(folder.uri.fsPath, expanded));
}

/** An editor that was started from the desktop often lacks cargo's folder in its PATH. */
function onPath(name: string): string[] {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return [...folders, path.join(os.homedir(), ".cargo", "bin")]
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, name));
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

async function complain(configured: string): Promise<void> {
  const message = configured
    ? `whnf.server.path is "${configured}", which is not a program. Correct it, or clear it to use PATH.`
    : 'The whnf server was not found. Run "cargo install --locked --path ." in a checkout of whnf, or set whnf.server.path.';
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "whnf.server.path");
  }
}
