// Where the server's binary is.

import { homedir } from "node:os";
import { basename, isAbsolute, resolve } from "node:path";

/** Its place inside the extension, on a platform as Node or VS Code names it. */
export function bundledBinary(platform: string): string {
  return platform.startsWith("win32") ? "bin/descent.exe" : "bin/descent";
}

/**
 * What the setting `serverPath` names, if anything. A bare name is left to the search of PATH.
 * A relative path starts at the workspace's folder, or at home if there is none. It counts only if that folder is trusted.
 */
export function chosenBinary(setting: string, folder: string | undefined, isTrusted: boolean): string | undefined {
  const path = setting.trim().replace(/^~(?=[/\\])/, () => homedir());
  if (path === "") return undefined;
  if (isAbsolute(path) || basename(path) === path) return path;
  return isTrusted ? resolve(folder ?? homedir(), path) : undefined;
}
