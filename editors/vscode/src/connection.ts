// The running server, and the requests that the views make of it.

import * as vscode from "vscode";
import { type InitializeParams, LanguageClient, State, type TextDocumentPositionParams } from "vscode-languageclient/node";
import * as protocol from "./protocol";
import { findServer } from "./server";

const LANGUAGES = ["haskell", "literate haskell", "Hsc2Hs"];

export function isHaskell(document: vscode.TextDocument): boolean {
  return LANGUAGES.includes(document.languageId);
}

export class Connection {
  private client?: LanguageClient;
  private restarting = Promise.resolve();
  private readonly started = new vscode.EventEmitter<void>();
  private readonly refreshed = new vscode.EventEmitter<void>();
  private readonly profileChanged = new vscode.EventEmitter<protocol.ProfileReport>();
  private readonly explanationRequested = new vscode.EventEmitter<TextDocumentPositionParams>();

  /** A new server is ready, which knows nothing of what the last one was told. */
  readonly onDidStart = this.started.event;
  /** The server's answers may have changed, though no visible document has. */
  readonly onDidRefresh = this.refreshed.event;
  readonly onDidChangeProfile = this.profileChanged.event;
  /** The user has chosen the code action that explains. */
  readonly onDidRequestExplanation = this.explanationRequested.event;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.OutputChannel,
  ) {}

  /** Restarts take turns, so that two servers never run at once. */
  restart(): Promise<void> {
    this.restarting = this.restarting.then(() => this.start());
    return this.restarting;
  }

  async stop(): Promise<void> {
    const old = this.client;
    this.client = undefined;
    // A server that has already died cannot be stopped, and need not be.
    await old?.dispose().catch(() => undefined);
  }

  async explain(document: vscode.TextDocument, at: vscode.Position): Promise<protocol.Explanation | null> {
    const client = await this.running();
    return client.sendRequest(protocol.explainRequest, client.code2ProtocolConverter.asTextDocumentPositionParams(document, at));
  }

  async thunks(document: vscode.TextDocument): Promise<vscode.Range[]> {
    const client = await this.running();
    const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    const thunks = await client.sendRequest(protocol.thunksRequest, { textDocument });
    return (thunks ?? []).map((thunk) => client.protocol2CodeConverter.asRange(thunk.range));
  }

  /** With no file, the server forgets its profile. */
  async loadProfile(eventlog?: vscode.Uri): Promise<protocol.ProfileReport | null> {
    const client = await this.running();
    return client.sendRequest(protocol.profileRequest, { uri: eventlog?.toString() ?? null });
  }

  private async running(): Promise<LanguageClient> {
    await this.restarting;
    if (!this.client?.isRunning()) {
      throw new Error("The whnf server is not running. The command “whnf: Show the Log” may say why.");
    }
    return this.client;
  }

  private async start(): Promise<void> {
    await this.stop();
    const command = findServer(this.context);
    if (command === undefined) {
      return;
    }
    this.log.appendLine(`Starting ${command}`);
    const client = new Client("whnf", "whnf", { command, args: ["lsp"] }, {
      documentSelector: LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
      // The settings stand apart from `trusted`, so that a workspace cannot set that.
      initializationOptions: () => ({ whnf: vscode.workspace.getConfiguration("whnf"), trusted: vscode.workspace.isTrusted }),
      outputChannel: this.log,
      middleware: {
        // The server's only command is the code action that explains, which has a view of its own here.
        executeCommand: (_, args) => this.explanationRequested.fire(args[0] as TextDocumentPositionParams),
      },
    });
    client.onNotification(protocol.refresh, () => this.refreshed.fire());
    client.onNotification(protocol.profileChanged, (report) => this.profileChanged.fire(report));
    client.onDidChangeState(({ newState }) => newState === State.Running && this.started.fire());
    this.client = client;
    // The client reports a failure itself.
    await client.start().catch(() => undefined);
  }
}

/** A client that asks for `whnf/refresh`. */
class Client extends LanguageClient {
  protected override fillInitializeParams(params: InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { whnfRefresh: true };
  }
}
