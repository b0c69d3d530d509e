// Brings a view up to date once the source has been still for a moment.

import * as vscode from "vscode";
import { type Connection, isHaskell } from "./connection";

const DELAY_MS = 150;

export class Refresher implements vscode.Disposable {
  private timer?: NodeJS.Timeout;
  private generation = 0;
  private readonly listeners: vscode.Disposable[];

  /** `refresh` must drop its answer if `isCurrent` says that a later change has overtaken it. */
  constructor(connection: Connection, private readonly refresh: (isCurrent: () => boolean) => Promise<void>) {
    this.listeners = [
      connection.onDidStart(() => this.schedule()),
      connection.onDidRefresh(() => this.schedule()),
      vscode.workspace.onDidChangeTextDocument(({ document }) => isHaskell(document) && this.schedule()),
      vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("whnf") && this.schedule()),
    ];
  }

  schedule(): void {
    const generation = ++this.generation;
    clearTimeout(this.timer);
    // A request that an edit cuts short fails, and that edit has scheduled the next one.
    const run = (): Promise<void> => this.refresh(() => generation === this.generation).catch(() => undefined);
    this.timer = setTimeout(run, DELAY_MS);
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(...this.listeners).dispose();
  }
}
