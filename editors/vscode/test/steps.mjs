// What a user does in the workbench.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";

/** A new folder with `source` as its Main.hs. */
export function project(source, settings = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "whnf-project-"));
  fs.writeFileSync(path.join(folder, "Main.hs"), source);
  fs.mkdirSync(path.join(folder, ".vscode"));
  fs.writeFileSync(path.join(folder, ".vscode/settings.json"), JSON.stringify(settings));
  return folder;
}

export function line(page, text) {
  return page.locator(".view-line", { hasText: text });
}

export function webview(page) {
  return page.frameLocator("iframe.webview").frameLocator("#active-frame");
}

export async function openMain(page) {
  await page.locator(".explorer-folders-view").getByText("Main.hs").dblclick();
  await line(page, "module Main").waitFor();
}

/** The palette lists the commands as they are when it opens, and the extension's come a moment late. */
export async function runCommand(page, text) {
  const command = page.locator(".quick-input-list .focused", { hasText: text });
  for (let tries = 0; tries < 10; tries++) {
    await page.keyboard.press("F1");
    await page.locator(".quick-input-box input").fill(`>${text}`);
    if (await command.waitFor({ timeout: 3000 }).then(() => true, () => false)) {
      return command.click();
    }
    await page.keyboard.press("Escape");
  }
  throw new Error(`no command is called ${text}`);
}

export async function goTo(page, row, column) {
  await page.keyboard.press("Control+G");
  await page.locator(".quick-input-box input").fill(`:${row}:${column}`);
  await page.locator(".quick-input-list", { hasText: `line ${row}` }).waitFor();
  await page.keyboard.press("Enter");
}

export async function expectCursor(page, row, column) {
  await page.locator(".statusbar-item").getByText(`Ln ${row}, Col ${column}`, { exact: true }).waitFor();
}

/** A hover does not update while it is open, so one that lacks `text` is asked for again. */
export async function showHover(page, row, column, text) {
  const hover = page.locator(".monaco-hover", { hasText: text });
  // A pointer that a click has left over the editor would close the hover as it opens.
  await page.mouse.move(0, 0);
  for (let attempt = 1; ; attempt++) {
    await goTo(page, row, column);
    await page.keyboard.press("Control+K");
    await page.keyboard.press("Control+I");
    try {
      return await hover.waitFor({ timeout: 6000 });
    } catch (error) {
      if (attempt === 5) throw error;
      await page.keyboard.press("Escape");
    }
  }
}

export async function expectHover(page, row, column, text) {
  await showHover(page, row, column, text);
  await page.keyboard.press("Escape");
}
