// Takes the pictures in docs/ anew. It needs what `.ci/vscode` sets up:
//
//   VSCODE=../../target/ci/vscode VSIX=whnf.vsix WHNF=/path/to/whnf node test/screenshots.mjs

import * as path from "node:path";
import { goTo, line, openMain, project, runCommand, showHover, webview } from "./steps.mjs";
import { withWorkbench } from "./workbench.mjs";

const SOURCE = `module Main where

import Data.List (foldl')

score :: Bool -> [Int] -> (Int, a) -> Int -> Int
score exact points (bonus, _) guess
  | sum points < bonus = bonus
  | exact = sum points
  | otherwise = guess

totals :: [Int] -> (Int, Int)
totals = foldl' step (0, 0)
  where
    step :: (Int, Int) -> Int -> (Int, Int)
    step (n, total) x = (n + 1, total + x)

grade :: [Int] -> Maybe Int
grade marks = Just (sum marks \`div\` 10)
`;

const settings = {
  "breadcrumbs.enabled": false,
  "editor.lightbulb.enabled": "off",
  "editor.occurrencesHighlight": "off",
  "editor.stickyScroll.enabled": false,
};

/** `height` cuts the picture off below the content. */
async function save(page, name, height) {
  // Lets animations end.
  await page.waitForTimeout(1000);
  const editor = await page.locator(".part.editor").boundingBox();
  const clip = { ...editor, height: height ?? editor.height };
  await page.screenshot({ clip, path: path.join(import.meta.dirname, `../../../docs/${name}.png`) });
}

await withWorkbench({ folder: project(SOURCE), settings, viewport: { width: 1160, height: 900 } }, async (page) => {
  await openMain(page);
  await line(page, "‹strict›").first().waitFor();
  await runCommand(page, "View: Toggle Primary Side Bar Visibility");
  await runCommand(page, "whnf: Toggle the Thunk View");
  await page.locator(".statusbar-item", { hasText: "thunks" }).waitFor();
  await page.mouse.move(0, 0);
  await showHover(page, 18, 38, "is left as a thunk");
  await save(page, "screenshot-thunks", 400);
  await page.keyboard.press("Escape");

  await goTo(page, 6, 2);
  await runCommand(page, "whnf: Explain the Function at the Cursor");
  await webview(page).locator("table").waitFor();
  await page.mouse.move(0, 0);
  await save(page, "screenshot");

  await runCommand(page, "Preferences: Toggle between Light/Dark Themes");
  await webview(page).locator("body.vscode-dark").waitFor();
  await page.mouse.move(0, 0);
  await save(page, "screenshot-dark");
});
