// Runs VS Code's web workbench with the extension installed, and opens it in Chromium.
//
// VSCODE is the folder that `.ci/vscode` unpacks, and VSIX the packaged extension. WHNF is the
// server's binary, which is put on PATH. Without it, only a server inside the extension can be found.

import { execFileSync, spawn } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { chromium } from "playwright-core";

const QUIET = {
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "extensions.ignoreRecommendations": true,
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "security.workspace.trust.startupPrompt": "never",
  "editor.minimap.enabled": false,
  "git.enabled": false,
  "files.autoSave": "off",
};

/** Calls `test` with a page that shows `folder`, which may also be a `.code-workspace` file. */
export async function withWorkbench({ folder, settings = {}, trusted = true, viewport = { width: 1200, height: 700 } }, test) {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), "whnf-vscode-"));
  const write = (name, value) => {
    fs.mkdirSync(path.join(home, "data", name), { recursive: true });
    fs.writeFileSync(path.join(home, "data", name, "settings.json"), JSON.stringify(value));
  };
  write("User", { ...QUIET, ...settings });
  write("Machine", { ...QUIET, ...settings });
  const env = { ...process.env, EXTENSIONS_GALLERY: "{}", PATH: searchPath(), HOME: home, WHNF_CACHE_DIR: home };
  const code = [path.join(process.env.VSCODE, "out/server-main.js"), "--server-data-dir", home];
  code.push("--user-data-dir", `${home}/data`, "--extensions-dir", `${home}/ext`, "--telemetry-level", "off");
  execFileSync(process.execPath, [...code, "--install-extension", process.env.VSIX], { env, stdio: "ignore" });

  const serving = ["--host", "127.0.0.1", "--port", "0", "--without-connection-token", "--force-disable-user-env"];
  serving.push(...(trusted ? ["--disable-workspace-trust"] : []));
  const server = spawn(process.execPath, [...code, ...serving], { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
  const browser = await launch();
  let page;
  try {
    page = await open(browser, await portOf(server), folder, viewport);
    await test(page);
  } catch (failure) {
    const picture = path.join(home, "failure.png");
    await page?.screenshot({ path: picture }).then(() => console.log(`The window is in ${picture}`), () => undefined);
    throw failure;
  } finally {
    await browser.close();
    process.kill(-server.pid);
  }
}

function searchPath() {
  const folders = process.env.PATH.split(path.delimiter).filter((folder) => !fs.existsSync(path.join(folder, "whnf")));
  return [...(process.env.WHNF ? [path.dirname(process.env.WHNF)] : []), ...folders].join(path.delimiter);
}

function portOf(server) {
  return new Promise((resolve, reject) => {
    server.on("exit", () => reject(new Error("VS Code ended before it listened")));
    server.stdout.on("data", (data) => {
      const port = /listening on (\d+)/.exec(data)?.[1];
      if (port) {
        resolve(port);
      }
    });
  });
}

function launch() {
  const candidates = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic", "--no-first-run"];
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? candidates.find(fs.existsSync), args });
}

async function open(browser, port, folder, viewport) {
  const context = await browser.newContext({ viewport, locale: "en-US" });
  await context.route((url) => url.hostname !== "127.0.0.1", (route) => serveWebview(route));
  const page = await context.newPage();
  page.setDefaultTimeout(30_000);
  const kind = folder.endsWith(".code-workspace") ? "workspace" : "folder";
  await page.goto(`http://127.0.0.1:${port}/?${kind}=${folder}`);
  return page;
}

/** The workbench loads the frame of a webview from a CDN. That is served from disk, and nothing else at all. */
function serveWebview(route) {
  const file = /\/(out\/vs\/workbench\/contrib\/webview\/browser\/pre\/[\w.-]+)/.exec(route.request().url())?.[1];
  return file ? route.fulfill({ path: path.join(process.env.VSCODE, file) }) : route.abort();
}
