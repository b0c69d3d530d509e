// Checks the packaged extension in real VS Code.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { test } from "node:test";
import { withWorkbench } from "./workbench.mjs";

const SOURCE = `module Main (main) where

first :: a -> b -> a
first a b = a

area :: Int -> Int -> Int
area side depth = side * side

main :: IO ()
main = print (first (area 1 2) (True || False))
`;

function project(settings = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "whnf-project-"));
  fs.writeFileSync(path.join(folder, "Main.hs"), SOURCE);
  fs.mkdirSync(path.join(folder, ".vscode"));
  fs.writeFileSync(path.join(folder, ".vscode/settings.json"), JSON.stringify(settings));
  return folder;
}

const line = (page, text) => page.locator(".view-line", { hasText: text });

async function openMain(page) {
  await page.locator(".explorer-folders-view").getByText("Main.hs").dblclick();
  await line(page, "module Main").waitFor();
}

async function runCommand(page, text) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(`>${text}`);
  await page.locator(".quick-input-list .focused", { hasText: text }).click();
}

async function goTo(page, row, column) {
  await page.keyboard.press("Control+G");
  await page.locator(".quick-input-box input").fill(`:${row}:${column}`);
  await page.locator(".quick-input-list", { hasText: `line ${row}` }).waitFor();
  await page.keyboard.press("Enter");
}

async function expectHover(page, row, text) {
  await goTo(page, row, 2);
  await page.keyboard.press("Control+K");
  await page.keyboard.press("Control+I");
  await page.locator(".monaco-hover", { hasText: text }).waitFor();
  await page.keyboard.press("Escape");
}

test("hover, hint, warning, quick fix, edit and explanation", () =>
  withWorkbench({ folder: project() }, async (page) => {
    await openMain(page);
    await line(page, /first\sa\s*strict\sb\s*unused/).waitFor();
    await page.keyboard.press("Control+Shift+M");
    await page.locator(".markers-panel").getByText("never uses its argument `depth`").waitFor();
    await line(page, "module Main").click();
    await expectHover(page, 4, "first <S,_><L,_>");

    await goTo(page, 7, 12);
    await page.keyboard.press("Control+Period");
    await page.locator(".action-widget .focused", { hasText: "Remove the parameter" }).waitFor();
    await page.keyboard.press("Enter");
    await line(page, /\(area\s1\)/).waitFor();

    await goTo(page, 4, 2);
    await runCommand(page, "whnf: Explain the Function at the Cursor");
    const view = page.frameLocator("iframe.webview").frameLocator("#active-frame");
    await view.getByText("first <S,_><L,_>").waitFor();

    await goTo(page, 4, 13);
    await page.keyboard.insertText("b `seq` ");
    await view.getByText("first <S,_><S,_>").waitFor();
    await expectHover(page, 4, "first <S,_><S,_>");

    await runCommand(page, "whnf: Toggle Hints");
    await line(page, "strict").first().waitFor({ state: "detached" });
  }));

test("a missing server is explained", () =>
  withWorkbench({ folder: project({ "whnf.server.path": "./no-such-whnf" }) }, async (page) => {
    await openMain(page);
    await page.locator(".notification-toast", { hasText: "is not a program" }).waitFor();
  }));

test("an untrusted workspace cannot choose the server", async () => {
  const folder = project({ "whnf.server.path": "./own-server" });
  fs.writeFileSync(path.join(folder, "own-server"), `#!/bin/sh\ntouch "${folder}/ran"\n`, { mode: 0o755 });
  await withWorkbench({ folder, trusted: false }, async (page) => {
    const refusal = page.getByRole("button", { name: /^No, I don't trust/ });
    await page.addLocatorHandler(refusal, () => refusal.click());
    await openMain(page);
    await page.locator(".squiggly-warning").first().waitFor({ state: "attached" });
  });
  assert.ok(!fs.existsSync(path.join(folder, "ran")));
});
