// Finds the whnf binary.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { candidates } from "./candidates";

/** The binary from the setting, else the bundled one, else the one on PATH. Says so if there is none. */
export function findServer(context: vscode.ExtensionContext): string | undefined {
  const configured = configuredPath();
  const bundleFolder = context.asAbsolutePath("server");
  makeExecutable(path.join(bundleFolder, "whnf"));
  const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
  const found = candidates(configured, {
    isWindows: process.platform === "win32",
    home: os.homedir(),
    searchPath: process.env.PATH ?? "",
    bundleFolder,
    trustedFolders: folders.map((folder) => folder.uri.fsPath),
  }).find(isExecutable);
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

/** A .vsix can lose its files' modes on the way. */
function makeExecutable(file: string): void {
  try {
    if (!isExecutable(file)) {
      fs.chmodSync(file, 0o755);
    }
  } catch {
    // No server is bundled, or its folder is read-only. The search goes on to PATH.
  }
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
    : "The whnf server was not found. Install the .vsix of a release, which has it inside, or set whnf.server.path.";
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "whnf.server.path");
  }
}
