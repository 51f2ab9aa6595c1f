// The packages of one platform, as `.ci/release-check` names it, unpacked outside the checkout.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

if (!process.env.PLATFORM) throw new Error("Run these tests with .ci/release-check.");
export const platform = process.env.PLATFORM;
export const isWindows = platform.startsWith("windows");
export const { version } = JSON.parse(readFileSync("package.json", "utf8")) as { version: string };
export const repository = resolve("../..");
export const packages = join(repository, "target/packages");
export const archive = `descent-${version}-${platform}.${isWindows || platform === "playground" ? "zip" : "tar.gz"}`;
export const binaryName = isWindows ? "descent.exe" : "descent";

export const scratch = realpathSync(mkdtempSync(join(tmpdir(), "descent-release-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

/** The one folder of an archive, or the extension's folder in a `.vsix`. */
export function unpack(name: string): string {
  const [file, folder] = [join(packages, name), mkdtempSync(join(scratch, "package-"))];
  if (name.endsWith(".tar.gz")) execFileSync("tar", ["-xf", file, "-C", folder]);
  else execFileSync("python3", ["-m", "zipfile", "-e", file, folder]);
  return join(folder, name.endsWith(".vsix") ? "extension" : name.replace(/\.(zip|tar\.gz)$/, ""));
}
