// The side view that explains a function, and follows it as its file is edited.

import * as vscode from "vscode";
import type { TextDocumentPositionParams } from "vscode-languageclient/node";
import type { Connection } from "./connection";
import { explanationPage, messagePage } from "./page/page";
import { Panel } from "./panel";
import { Refresher } from "./refresher";

export class ExplanationView implements vscode.Disposable {
  private readonly panel = new Panel("whnf.explanation", "whnf: explanation");
  /** The place that the user asked about, moved along with the edits before it. */
  private subject?: { document: vscode.TextDocument; offset: number };
  private readonly disposables: vscode.Disposable[];

  constructor(private readonly connection: Connection) {
    this.disposables = [
      this.panel,
      new Refresher(connection, (isCurrent) => this.refresh(isCurrent)),
      vscode.workspace.onDidChangeTextDocument((event) => this.follow(event)),
      connection.onDidRequestExplanation((place) => this.showAt(place)),
    ];
  }

  async show(document: vscode.TextDocument, at: vscode.Position): Promise<void> {
    const explanation = await this.connection.explain(document, at);
    if (explanation === null) {
      void vscode.window.showInformationMessage("whnf: there is no function at the cursor.");
      return;
    }
    this.subject = { document, offset: document.offsetAt(at) };
    this.panel.open(explanationPage(explanation));
  }

  dispose(): void {
    vscode.Disposable.from(...this.disposables).dispose();
  }

  private async showAt({ textDocument, position }: TextDocumentPositionParams): Promise<void> {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(textDocument.uri));
    await this.show(document, new vscode.Position(position.line, position.character));
  }

  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (this.subject?.document !== document) {
      return;
    }
    for (const { rangeOffset, rangeLength, text } of contentChanges) {
      const offset: number = this.subject.offset;
      const isBefore = rangeOffset + rangeLength <= offset;
      this.subject.offset = isBefore ? offset + text.length - rangeLength : Math.min(offset, rangeOffset);
    }
  }

  private async refresh(isCurrent: () => boolean): Promise<void> {
    const subject = this.subject;
    if (subject === undefined || !this.panel.isOpen) {
      return;
    }
    const explanation = await this.connection.explain(subject.document, subject.document.positionAt(subject.offset));
    if (isCurrent() && subject === this.subject) {
      this.panel.update(explanation ? explanationPage(explanation) : messagePage("The function is no longer there."));
    }
  }
}
