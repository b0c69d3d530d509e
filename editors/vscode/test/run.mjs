// Checks the packaged extension in real VS Code.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { eventlog } from "./eventlog.mjs";
import { expectCursor, expectHover, goTo, line, openMain, project, runCommand, webview } from "./steps.mjs";
import { withWorkbench } from "./workbench.mjs";

const SOURCE = `module Main (main) where

first :: a -> b -> a
first a b = a

area :: Int -> Int -> Int
area side depth = side * side

main :: IO ()
main = print (first (area 1 2) (True || False))
`;

const LEAK = `module Main (main) where

total :: Int -> [Int] -> Maybe Int
total acc [] = Just acc
total acc (x : xs) = total (acc + x) xs

pick :: Bool -> [Int] -> Int -> Int -> Int
pick wanted xs yes no = if wanted then sum xs + yes else sum xs - no

main :: IO ()
main = getLine >>= print . total (pick True [] 0 1) . read
`;

test("hover, hint, warning, quick fix, edit and explanation", () =>
  withWorkbench({ folder: project(SOURCE) }, async (page) => {
    await openMain(page);
    await line(page, /first\sa‹strict›\sb‹unused›/).waitFor();
    await page.keyboard.press("Control+Shift+M");
    const warning = page.locator(".markers-panel").getByText("never uses its argument `depth`");
    await warning.waitFor();
    assert.equal(await warning.count(), 1);
    await line(page, "module Main").click();
    await expectHover(page, 4, 2, "first <S,_><L,_>");

    await goTo(page, 7, 12);
    await page.keyboard.press("Control+Period");
    await page.locator(".action-widget .focused", { hasText: "Remove the parameter" }).waitFor();
    await page.keyboard.press("Enter");
    await line(page, /\(area\s1\)/).waitFor();
    await warning.waitFor({ state: "detached" });

    await goTo(page, 4, 2);
    await runCommand(page, "whnf: Explain the Function at the Cursor");
    await webview(page).getByText("first <S,_><L,_>").waitFor();

    await goTo(page, 4, 13);
    await page.keyboard.insertText("b `seq` ");
    await webview(page).getByText("first <S,_><S,_>").waitFor();
    await expectHover(page, 4, 2, "first <S,_><S,_>");

    await runCommand(page, "whnf: Toggle Hints");
    await line(page, "strict").first().waitFor({ state: "detached" });
  }));

test("the explanation has a table, a graph and a picture, and its clicks go to the source", () =>
  withWorkbench({ folder: project(LEAK) }, async (page) => {
    await openMain(page);
    await line(page, "‹strict›").first().waitFor();
    await goTo(page, 8, 2);
    await runCommand(page, "whnf: Explain the Function at the Cursor");
    const view = webview(page);
    await view.locator("table").waitFor();
    assert.deepEqual(await view.locator("table .badge").allTextContents(), ["strict", "strict", "lazy", "lazy"]);
    await view.getByRole("img", { name: "wanted then xs then yes, or wanted then xs then no" }).waitFor();
    const list = view.getByRole("img", { name: "The parts of xs that are forced" });
    assert.equal(await list.locator(".box.forced", { hasText: "Int" }).count(), 3);

    await view.locator("table").getByText("yes", { exact: true }).click();
    await expectCursor(page, 8, 16);
    await view.locator("svg a", { hasText: "wanted" }).click();
    await expectCursor(page, 8, 6);
    await view.locator("tr", { hasText: "walks the whole spine" }).getByText("line 8").click();
    await expectCursor(page, 8, 40);

    const background = () => view.locator(".box.forced rect").first().evaluate((box) => box.ownerDocument.defaultView.getComputedStyle(box).fill);
    const before = await background();
    await runCommand(page, "Preferences: Toggle between Light/Dark Themes");
    await view.locator("body.vscode-dark").waitFor();
    assert.notEqual(await background(), before);
  }));

test("the thunk view is off until it is toggled, and its hover says why", () =>
  withWorkbench({ folder: project(LEAK) }, async (page) => {
    const marks = page.locator(".view-overlays [class*=TextEditorDecorationType]");
    await openMain(page);
    await line(page, "‹strict›").first().waitFor();
    assert.equal(await marks.count(), 0);

    await runCommand(page, "whnf: Toggle the Thunk View");
    await marks.first().waitFor({ state: "attached" });
    await expectHover(page, 5, 33, "keeps acc and x alive");
    const status = page.locator(".statusbar-item", { hasText: /\d thunk/ });
    const count = Number(/\d+/.exec(await status.textContent())[0]);

    await goTo(page, 4, 20);
    await page.keyboard.insertText(" $!");
    await page.locator(".statusbar-item", { hasText: new RegExp(`\\b[0-${count - 1}] thunk`) }).waitFor();
    await status.click();
    await marks.first().waitFor({ state: "detached" });
  }));

test("a profile's leak shows on its line, follows edits, and goes with its fix", () => {
  const folder = project(LEAK);
  const record = (megabytes) => fs.writeFileSync(path.join(folder, "run.eventlog"), eventlog("total", "Main.hs:5:29-35", megabytes));
  record(40);
  fs.writeFileSync(path.join(folder, "text.eventlog"), "This is no eventlog.");
  return withWorkbench({ folder }, async (page) => {
    const load = async (name) => {
      await runCommand(page, "whnf: Load a Heap Profile");
      await page.locator(".quick-input-list").getByText(name).click();
    };
    const problem = (text) => page.locator(".markers-panel .monaco-list-row", { hasText: text });
    await openMain(page);
    await load("text.eventlog");
    await page.locator(".notification-toast", { hasText: "text.eventlog: " }).waitFor();
    await load("run.eventlog");
    await webview(page).locator("svg polygon").first().waitFor();
    await webview(page).locator(".place", { hasText: "Main.hs:5" }).first().click();
    await expectCursor(page, 5, 29);

    await page.keyboard.press("Control+Shift+M");
    await problem(/40 MB.*Ln 5,/).waitFor();
    record(80);
    await problem(/80 MB.*Ln 5,/).waitFor();
    await webview(page).getByText("80 MB").first().waitFor();

    await line(page, "module Main").click();
    await goTo(page, 2, 1);
    await page.keyboard.press("Enter");
    await problem(/80 MB.*Ln 6,/).waitFor();
    await goTo(page, 6, 30);
    await page.keyboard.press("Control+Period");
    await page.locator(".action-widget .focused", { hasText: "acc" }).waitFor();
    await page.keyboard.press("Enter");
    await line(page, "!acc").first().waitFor();
    await problem("80 MB").waitFor({ state: "detached" });
  });
});

// This workbench has no terminal process, so the tasks start but never run.
test("every folder of a workspace gets a task that indexes it", () => {
  const folders = [project(SOURCE), project(SOURCE)];
  fs.rmSync(path.join(folders[1], "Main.hs"));
  const workspace = path.join(folders[0], "both.code-workspace");
  fs.writeFileSync(workspace, JSON.stringify({ folders: folders.map((folder) => ({ path: folder })) }));
  return withWorkbench({ folder: workspace }, async (page) => {
    await openMain(page);
    await line(page, "‹strict›").first().waitFor();
    await runCommand(page, "whnf: Index Dependencies");
    await page.locator(".tabs-list .monaco-list-row").nth(1).waitFor();
    await runCommand(page, "Tasks: Terminate Task");
    for (const folder of folders) {
      await page.locator(".quick-input-list", { hasText: `index ${path.basename(folder)}` }).waitFor();
    }
  });
});

test("a missing server is explained", () =>
  withWorkbench({ folder: project(SOURCE, { "whnf.server.path": "./no-such-whnf" }) }, async (page) => {
    await openMain(page);
    await page.locator(".notification-toast", { hasText: "is not a program" }).waitFor();
  }));

test("an untrusted workspace cannot choose the server", async () => {
  const folder = project(SOURCE, { "whnf.server.path": "./own-server" });
  fs.writeFileSync(path.join(folder, "own-server"), `#!/bin/sh\ntouch "${folder}/ran"\n`, { mode: 0o755 });
  await withWorkbench({ folder, trusted: false }, async (page) => {
    const refusal = page.getByRole("button", { name: /^No, I don't trust/ });
    await page.addLocatorHandler(refusal, () => refusal.click());
    await openMain(page);
    await page.locator(".squiggly-warning").first().waitFor({ state: "attached" });
  });
  assert.ok(!fs.existsSync(path.join(folder, "ran")));
});
