// Starts the language client, and provides the commands.

import * as vscode from "vscode";
import { LanguageClient, type TextDocumentPositionParams } from "vscode-languageclient/node";
import { ExplanationView } from "./explanation";
import { findServer } from "./server";

const LANGUAGES = ["haskell", "literate haskell"];

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("whnf");
  const view = new ExplanationView(explain);
  let restarting = Promise.resolve();
  const restart = (): Promise<void> => (restarting = restarting.then(() => start(context, log, view)));
  const commands: Record<string, () => unknown> = {
    "whnf.showExplanation": () => {
      const editor = vscode.window.activeTextEditor;
      return editor && view.show(editor.document, editor.selection.active);
    },
    "whnf.toggleHints": toggleHints,
    "whnf.index": () => index(context),
    "whnf.restart": restart,
    "whnf.showLog": () => log.show(),
  };
  context.subscriptions.push(
    log,
    view,
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(name, run)),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("whnf.server") && restart()),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  const old = client;
  client = undefined;
  // A server that has already died cannot be stopped, and need not be.
  await old?.dispose().catch(() => undefined);
}

async function start(context: vscode.ExtensionContext, log: vscode.OutputChannel, view: ExplanationView): Promise<void> {
  await deactivate();
  const command = findServer(context);
  if (command === undefined) {
    return;
  }
  log.appendLine(`Starting ${command}`);
  client = new LanguageClient("whnf", "whnf", { command, args: ["lsp"] }, {
    documentSelector: LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
    initializationOptions: vscode.workspace.getConfiguration("whnf"),
    outputChannel: log,
    middleware: {
      // The server's only command is the code action that explains, which has a view of its own here.
      executeCommand: async (_, args) => {
        const { textDocument, position } = args[0] as TextDocumentPositionParams;
        const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(textDocument.uri));
        await view.show(document, new vscode.Position(position.line, position.character));
      },
    },
  });
  // The client reports a failure itself.
  await client.start().catch(() => undefined);
}

async function explain(document: vscode.TextDocument, at: vscode.Position): Promise<string | undefined> {
  const place = client?.code2ProtocolConverter.asTextDocumentPositionParams(document, at);
  const explanation = await client?.sendRequest<{ markdown: string } | null>("whnf/explain", place);
  return explanation?.markdown;
}

async function toggleHints(): Promise<void> {
  const settings = vscode.workspace.getConfiguration("whnf.hints");
  const isGlobal = settings.inspect("enabled")?.workspaceValue === undefined;
  await settings.update("enabled", !settings.get("enabled"), isGlobal);
}

/** The server notices the new index by itself. */
async function index(context: vscode.ExtensionContext): Promise<void> {
  const [command, folder] = [findServer(context), vscode.workspace.workspaceFolders?.[0]];
  if (command === undefined || !vscode.workspace.isTrusted) {
    return;
  }
  const usesStack = folder && (await exists(vscode.Uri.joinPath(folder.uri, ".stack-work")));
  const execution = new vscode.ProcessExecution(command, usesStack ? ["index", "--stack"] : ["index"]);
  const scope = folder ?? vscode.TaskScope.Workspace;
  await vscode.tasks.executeTask(new vscode.Task({ type: "process" }, scope, "index", "whnf", execution));
}

function exists(uri: vscode.Uri): Thenable<boolean> {
  return vscode.workspace.fs.stat(uri).then(() => true, () => false);
}
