// The places where the server may be, in the order in which they are tried.

import * as path from "node:path";

/** What the search depends on. */
export interface Host {
  isWindows: boolean;
  home: string;
  /** The value of PATH. */
  searchPath: string;
  /** The extension's own `server` folder. */
  bundleFolder: string;
  /** The folders that a relative setting may be resolved in. */
  trustedFolders: string[];
}

/** With no setting, the bundled server goes before any on PATH, since it matches the extension. */
export function candidates(configured: string, host: Host): string[] {
  const paths = host.isWindows ? path.win32 : path.posix;
  // An editor that was started from the desktop often lacks cargo's folder in its PATH.
  const searched = [...host.searchPath.split(paths.delimiter), paths.join(host.home, ".cargo", "bin")].filter(paths.isAbsolute);
  const name = configured === "" ? "whnf" : configured.replace(/^~(?=[/\\])/, () => host.home);

  let files: string[];
  if (configured === "") {
    files = [host.bundleFolder, ...searched].map((folder) => paths.join(folder, name));
  } else if (paths.isAbsolute(name)) {
    files = [name];
  } else {
    const folders = paths.basename(name) === name ? searched : host.trustedFolders;
    files = folders.map((folder) => paths.join(folder, name));
  }
  const needsExtension = host.isWindows && !/\.(exe|com|cmd|bat)$/i.test(name);
  return needsExtension ? files.map((file) => `${file}.exe`) : files;
}
