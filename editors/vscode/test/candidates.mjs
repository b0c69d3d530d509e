// Checks the search for the server, for Windows too.

import assert from "node:assert/strict";
import * as path from "node:path";
import { test } from "node:test";
import { build } from "esbuild";

const entryPoints = [path.join(import.meta.dirname, "../src/candidates.ts")];
const { outputFiles } = await build({ entryPoints, format: "esm", write: false });
const { candidates } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

const UNIX = { isWindows: false, home: "/home/me", searchPath: "/bin:.", bundleFolder: "/ext/server", trustedFolders: ["/work"] };
const WINDOWS = { isWindows: true, home: "C:\\me", searchPath: "C:\\bin", bundleFolder: "C:\\ext", trustedFolders: ["C:\\work"] };

test("the bundled server goes first, and a relative folder on PATH is ignored", () => {
  assert.deepEqual(candidates("", UNIX), ["/ext/server/whnf", "/bin/whnf", "/home/me/.cargo/bin/whnf"]);
  assert.equal(candidates("", WINDOWS)[0], "C:\\ext\\whnf.exe");
});

test("a configured server gets .exe on Windows", () => {
  assert.deepEqual(candidates("C:\\tools\\whnf-0.2", WINDOWS), ["C:\\tools\\whnf-0.2.exe"]);
  assert.deepEqual(candidates("~\\whnf.EXE", WINDOWS), ["C:\\me\\whnf.EXE"]);
  assert.deepEqual(candidates("out/whnf", WINDOWS), ["C:\\work\\out\\whnf.exe"]);
  assert.equal(candidates("whnf", WINDOWS)[0], "C:\\bin\\whnf.exe");
  assert.deepEqual(candidates("out/whnf", UNIX), ["/work/out/whnf"]);
});
