// Takes the pictures in docs/ anew. It needs what `.ci/vscode` sets up:
//
//   VSCODE=../../target/ci/vscode VSIX=whnf.vsix WHNF=/path/to/whnf node test/screenshots.mjs

import * as path from "node:path";
import { goTo, line, openMain, project, runCommand, showHover, webview } from "./steps.mjs";
import { withWorkbench } from "./workbench.mjs";

const SOURCE = `module Main (main) where

import Data.List (foldl')

score :: Bool -> [Int] -> (Int, a) -> Int -> Int
score exact points (bonus, _) guess
  | sum points < bonus = bonus
  | exact = sum points
  | otherwise = guess

totals :: [Int] -> (Int, Int)
totals = foldl' step (0, 0)
  where
    step (n, total) x = (n + 1, total + x)

main :: IO ()
main = do
  points <- fmap read getLine
  print (score True points (totals points) 0)
`;

const settings = { "breadcrumbs.enabled": false, "editor.lightbulb.enabled": "off", "editor.stickyScroll.enabled": false };

async function save(page, name) {
  // Lets animations end.
  await page.waitForTimeout(1000);
  await page.locator(".part.editor").screenshot({ path: path.join(import.meta.dirname, `../../../docs/${name}.png`) });
}

await withWorkbench({ folder: project(SOURCE), settings, viewport: { width: 1150, height: 860 } }, async (page) => {
  await openMain(page);
  await line(page, "‹strict›").first().waitFor();
  await runCommand(page, "View: Toggle Primary Side Bar Visibility");
  await runCommand(page, "whnf: Toggle the Thunk View");
  await goTo(page, 6, 2);
  await runCommand(page, "whnf: Explain the Function at the Cursor");
  await webview(page).locator("table").waitFor();
  await showHover(page, 14, 39, "is left as a thunk");
  await save(page, "screenshot");
  await page.keyboard.press("Escape");

  await runCommand(page, "Preferences: Toggle between Light/Dark Themes");
  await webview(page).locator("body.vscode-dark").waitFor();
  await showHover(page, 6, 2, "is strict");
  await save(page, "screenshot-dark");
});
