// The side view that explains a function, and follows it as its file is edited.

import { randomUUID } from "node:crypto";
import MarkdownIt from "markdown-it";
import * as vscode from "vscode";

/** Asks the server for a page in Markdown. There is none where no function is. */
export type Explain = (document: vscode.TextDocument, at: vscode.Position) => Promise<string | undefined>;

const REFRESH_DELAY_MS = 150;

const markdown = new MarkdownIt();
markdown.validateLink = (url: string): boolean => /^(file|untitled):/.test(url);

export class ExplanationView implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private subject?: { document: vscode.TextDocument; offset: number };
  private timer?: NodeJS.Timeout;
  private generation = 0;
  private readonly listeners = [
    vscode.workspace.onDidChangeTextDocument((event) => this.follow(event)),
    vscode.workspace.onDidChangeConfiguration(() => this.schedule()),
  ];

  constructor(private readonly explain: Explain) {}

  async show(document: vscode.TextDocument, at: vscode.Position): Promise<void> {
    const page = await this.explain(document, at);
    if (page === undefined) {
      void vscode.window.showInformationMessage("whnf: there is no function at the cursor.");
      return;
    }
    this.generation++;
    this.subject = { document, offset: document.offsetAt(at) };
    this.panel ??= this.createPanel();
    this.panel.webview.html = render(page);
    this.panel.reveal(undefined, true);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.panel?.dispose();
    this.listeners.forEach((listener) => listener.dispose());
  }

  private createPanel(): vscode.WebviewPanel {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: true, localResourceRoots: [] };
    const panel = vscode.window.createWebviewPanel("whnf.explanation", "whnf: explanation", place, options);
    panel.webview.onDidReceiveMessage(openLink);
    panel.onDidDispose(() => (this.panel = this.subject = undefined));
    return panel;
  }

  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (this.subject?.document === document) {
      for (const { rangeOffset, rangeLength, text } of contentChanges) {
        const offset: number = this.subject.offset;
        const isBefore = rangeOffset + rangeLength <= offset;
        this.subject.offset = isBefore ? offset + text.length - rangeLength : Math.min(offset, rangeOffset);
      }
    }
    if (document.languageId.includes("haskell")) {
      this.schedule();
    }
  }

  private schedule(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(), REFRESH_DELAY_MS);
  }

  private async refresh(): Promise<void> {
    if (!this.subject) {
      return;
    }
    const { document, offset } = this.subject;
    const generation = ++this.generation;
    // A request that an edit cuts short fails, and that edit has scheduled the next one.
    const page = await this.explain(document, document.positionAt(offset)).catch(() => null);
    if (this.panel && generation === this.generation && page !== null) {
      this.panel.webview.html = render(page ?? "The function is no longer there.");
    }
  }
}

/** The server's links end in a line and a column, as in `#L12,5`. */
async function openLink(link: string): Promise<void> {
  const uri = vscode.Uri.parse(link);
  const [line = 1, column = 1] = uri.fragment.slice(1).split(",").map(Number);
  const at = new vscode.Position(line - 1, column - 1);
  const options = { selection: new vscode.Range(at, at), viewColumn: vscode.ViewColumn.One };
  await vscode.window.showTextDocument(uri.with({ fragment: "" }), options);
}

function render(page: string): string {
  const nonce = randomUUID();
  return `<!DOCTYPE html>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-${nonce}'">
<body>${markdown.render(page)}
<script nonce="${nonce}">
  const editor = acquireVsCodeApi();
  for (const link of document.links) {
    link.onclick = () => editor.postMessage(link.getAttribute("href"));
  }
</script>`;
}
