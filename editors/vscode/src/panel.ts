// A page beside the editor, in which a click on a place goes to the source.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

/** What a page posts when it is clicked: a link that ends as `#L12,5` does, or a path with a place. */
type Click = { link: string } | { file: string; line: number; column: number };

/** Runs inside the page. It also keeps the scroll position when the page is replaced. */
const SCRIPT = `
  const editor = acquireVsCodeApi();
  window.scrollTo(0, editor.getState()?.scroll ?? 0);
  window.addEventListener("scroll", () => editor.setState({ scroll: window.scrollY }));
  document.addEventListener("click", (event) => {
    const target = event.target.closest("a[href], [data-file]");
    if (!target) {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
    const link = target.getAttribute("href");
    if (link === null) {
      const { file, line, column } = target.dataset;
      editor.postMessage({ file, line: Number(line), column: Number(column) });
    } else if (link.startsWith("#")) {
      document.getElementById(link.slice(1))?.scrollIntoView();
    } else {
      editor.postMessage({ link });
    }
  }, true);`;

export class Panel implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private page?: string;

  constructor(
    private readonly viewType: string,
    private readonly title: string,
  ) {}

  get isOpen(): boolean {
    return this.panel !== undefined;
  }

  /** `page` is a whole HTML document. No script in it runs, and it can load nothing. */
  open(page: string): void {
    this.panel ??= this.create();
    this.update(page);
    this.panel.reveal(undefined, true);
  }

  /** Does nothing once the user has closed the panel. */
  update(page: string): void {
    if (this.panel === undefined || page === this.page) {
      return;
    }
    this.page = page;
    const nonce = randomUUID();
    const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'nonce-${nonce}'`;
    this.panel.webview.html = page
      .replace("<head>", `<head><meta http-equiv="Content-Security-Policy" content="${policy}">`)
      .replace("</body>", `<script nonce="${nonce}">${SCRIPT}</script></body>`);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private create(): vscode.WebviewPanel {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: true, localResourceRoots: [] };
    const panel = vscode.window.createWebviewPanel(this.viewType, this.title, place, options);
    panel.webview.onDidReceiveMessage(goToSource);
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.page = undefined;
    });
    return panel;
  }
}

async function goToSource(click: Click): Promise<void> {
  if ("file" in click) {
    return reveal(vscode.Uri.file(click.file), click.line, click.column);
  }
  const uri = vscode.Uri.parse(click.link);
  const [line = 1, column = 1] = uri.fragment.slice(1).split(",").map(Number);
  return reveal(uri.with({ fragment: "" }), line, column);
}

/** The line and the column count from 1. */
async function reveal(uri: vscode.Uri, line: number, column: number): Promise<void> {
  const at = new vscode.Position(line - 1, column - 1);
  const showing = vscode.window.visibleTextEditors.find((editor) => editor.document.uri.toString() === uri.toString());
  const viewColumn = showing?.viewColumn ?? vscode.ViewColumn.One;
  await vscode.window.showTextDocument(uri, { selection: new vscode.Range(at, at), viewColumn });
}
