// The thunk view: tints each expression that is left unevaluated. The server's hover says why.

import * as vscode from "vscode";
import { type Connection, isHaskell } from "./connection";
import { Refresher } from "./refresher";

/** VS Code merges overlapping ranges of one decoration, so each level of nesting has its own. */
const LEVELS = 3;

export class ThunkView implements vscode.Disposable {
  private readonly levels = Array.from({ length: LEVELS }, () =>
    vscode.window.createTextEditorDecorationType({
      backgroundColor: new vscode.ThemeColor("whnf.thunkBackground"),
      borderColor: new vscode.ThemeColor("whnf.thunkBorder"),
      borderStyle: "dashed",
      borderWidth: "0 0 1px 0",
      rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    }),
  );
  private readonly status = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Right);
  private readonly disposables: vscode.Disposable[];

  constructor(private readonly connection: Connection) {
    const refresher = new Refresher(connection, (isCurrent) => this.refresh(isCurrent));
    this.status.command = "whnf.toggleThunks";
    this.status.tooltip = "Turn the thunk view off";
    this.disposables = [
      ...this.levels,
      this.status,
      refresher,
      vscode.window.onDidChangeVisibleTextEditors(() => refresher.schedule()),
      vscode.window.onDidChangeActiveTextEditor(() => refresher.schedule()),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(...this.disposables).dispose();
  }

  private async refresh(isCurrent: () => boolean): Promise<void> {
    const isOn = vscode.workspace.getConfiguration("whnf.thunks").get("enabled") === true;
    let activeCount: number | undefined;
    for (const editor of vscode.window.visibleTextEditors.filter(({ document }) => isHaskell(document))) {
      const thunks = isOn ? await this.connection.thunks(editor.document) : [];
      if (!isCurrent()) {
        return;
      }
      this.decorate(editor, thunks);
      if (editor === vscode.window.activeTextEditor) {
        activeCount = thunks.length;
      }
    }
    if (isOn && activeCount !== undefined) {
      this.status.text = `$(eye) ${activeCount} ${activeCount === 1 ? "thunk" : "thunks"}`;
      this.status.show();
    } else {
      this.status.hide();
    }
  }

  /** The server lists a thunk before those inside it. */
  private decorate(editor: vscode.TextEditor, thunks: vscode.Range[]): void {
    const byLevel: vscode.Range[][] = this.levels.map(() => []);
    let enclosing: vscode.Range[] = [];
    for (const thunk of thunks) {
      enclosing = enclosing.filter((outer) => outer.contains(thunk));
      byLevel[Math.min(enclosing.length, LEVELS - 1)]?.push(thunk);
      enclosing.push(thunk);
    }
    this.levels.forEach((decoration, level) => editor.setDecorations(decoration, byLevel[level] ?? []));
  }
}
